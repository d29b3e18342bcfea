# SPDX-License-Identifier: GPL-2.0-or-later
"""Facts from the YANG module, so that tests cover what is added to it."""

import re

from tools.lab.sandbox import TOP

MODULE = (TOP / "yang/frr-antd.yang").read_text()


def algorithms():
    typedef = MODULE.partition("typedef algorithm")[2].partition("\n  }")[0]
    return re.findall(r"enum ([\w-]+) ", typedef)


def limits(leaf):
    match = re.search(rf'leaf {leaf} {{.*?range "(.+?)\.\.(.+?)"', MODULE, re.DOTALL)
    return float(match[1]), float(match[2])
