# SPDX-License-Identifier: GPL-2.0-or-later
"""A pytest plugin that fits FRR's topotest library to tools/frr-sandbox."""

import os

from lib import common_config, topogen, topotest
from lib.micronet_compat import Mininet

from tools.lab.sandbox import wait_for

# FRR would change the whole machine's core pattern and buffer limits, for good.
topotest.fix_host_limits = lambda: None
# It wants every daemon built, and has no commands to run here.
topogen.diagnose_env = lambda rundir: True
common_config.generate_support_bundle = lambda: None
if not os.path.exists("/proc/modules"):
    topotest.module_present_linux = lambda module, load: False


def _popen_and_await_namespaces(parent, command, _popen=Mininet.popen, **options):
    """
    munet takes a new router for ready once its namespaces differ from its parent's. On a
    busy machine they also do before it has even entered the parent's.
    """
    process = _popen(parent, command, **options)

    def namespace(pid):
        return os.readlink(f"/proc/{pid}/ns/net")

    if "mutini" in command[0]:
        old = namespace("self"), namespace(parent.pid)
        wait_for(lambda: namespace(process.pid) not in old, 60, "a router's namespaces")
    return process


Mininet.popen = _popen_and_await_namespaces
