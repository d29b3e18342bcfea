# SPDX-License-Identifier: GPL-2.0-or-later
"""Checks the stand-ins of `--disable-bpf`, without the minutes that a second build takes."""

import subprocess

from tools.lab.sandbox import BUILD, TOP
from tools.layering import symbols

FRR = BUILD / "frr/build"
BPF = "antd/daemon/bpf"


def names(objects, which):
    return {name for compiled in objects for name in symbols(compiled, which)}


def test_the_stand_ins_compile_and_define_all_that_the_daemon_uses():
    targets = [f"{BPF}/antd-{file.stem}.o" for file in (TOP / BPF).glob("*_null.c")]
    make = ["make", "-s", "-C", FRR, "ANTD_DEVEL_CFLAGS=-Werror"]
    subprocess.run(make + targets, check=True)
    stand_ins = {FRR / target for target in targets}
    replaced = set((FRR / BPF).glob("antd-*.o")) - stand_ins
    rest = set((FRR / "antd/daemon").rglob("antd-*.o")) - replaced - stand_ins

    defined = names(stand_ins, "--defined-only")
    needed = names(rest | stand_ins, "--undefined-only")
    assert needed & defined
    assert needed & names(replaced, "--defined-only") <= defined
