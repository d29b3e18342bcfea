# SPDX-License-Identifier: GPL-2.0-or-later
import os
import subprocess

from tools.lab.sandbox import TOP


def run_example(folder, edges, commands=""):
    (folder / "net.edges").write_text(edges)
    return subprocess.run(
        [TOP / "tools/frr-sandbox", TOP / "tools/mininet/antd_mininet.py", "net.edges"],
        input=commands,
        cwd=folder,
        env={**os.environ, "HOME": str(folder)},  # for Mininet's history file
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=180,
    )


def test_an_edges_file_becomes_a_network_that_routes(tmp_path):
    edges = "# a comment\nSão-Paulo $(id) 5e6 0.001\n$(id) far;away 40e9 0.001\n"
    commands = (
        "r1 ping -c 3 -i 0.1 -w 30 r3\nr1 vtysh -c 'show ant-routing interface json'"
        " -c 'show ant-routing route'\n"
    )

    done = run_example(tmp_path, edges, commands)

    assert done.returncode == 0, done.stdout
    assert "r3 198.18.0.3 is far;away" in done.stdout
    assert "bytes from 198.18.0.3" in done.stdout and "ttl=63" in done.stdout
    assert "198.18.0.2/32" in done.stdout and "0.0.0.0/0" not in done.stdout
    assert '"rateBps":5000000' in done.stdout


def test_a_bad_file_is_explained(tmp_path):
    done = run_example(tmp_path, "a b fast 0.001\n")
    assert done.returncode == 1
    assert "net.edges:1" in done.stdout and "Traceback" not in done.stdout
