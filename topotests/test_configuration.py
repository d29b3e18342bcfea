# SPDX-License-Identifier: GPL-2.0-or-later
"""
The configuration's round trips, on r1. r1 - r2 is the only link.
"""

import random
from pathlib import Path

import pytest
from testbed import ROUTER, Link, commands, eventually, network

pytestmark = [pytest.mark.antd]

UNRELATED = "198.18.250.0/24"


@pytest.fixture(scope="module")
def net():
    with network(__name__, [Link("r1 r2")]) as built:
        built.r1.configure("no log file", "no log commands")
        built.r1.configure(f"ip route {UNRELATED} blackhole")
        built.base = built.r1.running_config()
        yield built


@pytest.fixture(autouse=True)
def back_to_base(net):
    yield
    if net.r1.running_config() != net.base:
        clear(net.r1)
        load_text(net.r1, net.base)
    # After a restart antd listens for a hold time, and a random one may be an hour.
    if net.r1.show()["status"] != "running":
        net.r1.vtysh("write memory")
        net.r1.stop("antd")
        net.r1.start("antd")


def as_file(router, text):
    path = Path(router.gear.gearlogdir, "new.conf")
    path.write_bytes(text.encode())
    return path


def load_text(router, text):
    router.run(f"vtysh -f {as_file(router, text)}")


def clear(router):
    """Remove antd's lines in one go, for frr-reload.py starts a vtysh for each."""
    lines = [x for x in ant_lines(router.running_config()) if x[0] != ROUTER]
    load_text(router, negation(lines) + f"no {ROUTER}\n")


def negation(lines):
    return "".join(f"{header}\n no {line}\nexit\n" for header, line in lines)


def reload(router, text):
    router.run(
        "/usr/bin/python3 /usr/lib/frr/frr-reload.py --reload --stdout"
        f" --bindir $(dirname $(command -v vtysh)) {as_file(router, text)}"
    )
    assert router.running_config() == text


def apply_random(router, seed, share=1.0):
    """Configure that share of all the forms of all commands, and return the result."""
    chooser = random.Random(seed)
    lines = []
    for header, forms in (
        ("interface to-r2", commands.interface_forms(router)),
        (ROUTER, commands.router_forms(router)),
    ):
        assert len(forms) > 10
        chosen = chooser.sample(forms, round(share * len(forms)))
        lines += [header, *(commands.fill(form, chooser) for form in chosen), "exit"]
    load_text(router, "\n".join(lines) + "\n")
    return router.running_config()


def ant_lines(configuration):
    """Each line that antd owns, with the header of its section."""
    header = None
    for line in configuration.splitlines():
        if not line.startswith(" "):
            header = line
        elif header == ROUTER or line.startswith(" ant-routing"):
            yield header, line.strip()


def without_antd(configuration):
    before, _, rest = configuration.partition(f"{ROUTER}\n")
    kept = before + rest.partition("exit\n!\n")[2]
    return "".join(x for x in kept.splitlines(True) if "ant-routing" not in x)


def test_every_command_survives_write_and_restart(net):
    configuration = apply_random(net.r1, seed=1)
    assert len(list(ant_lines(configuration))) > 50
    net.r1.vtysh("write memory")
    net.r1.restart_frr()
    assert net.r1.running_config() == configuration


def test_no_and_the_exact_line_removes_each_line(net):
    lines = ant_lines(apply_random(net.r1, seed=2))
    load_text(net.r1, negation(lines))
    assert list(ant_lines(net.r1.running_config())) == []


def test_reload_goes_between_any_two_configurations(net):
    texts = []
    for seed in 4, 5:
        texts.append(apply_random(net.r1, seed, share=0.3))
        clear(net.r1)
        load_text(net.r1, net.base)
    bare = without_antd(net.base)
    watch = net.r1.gear.popen(["ip", "monitor", "route"])
    for text in bare, *texts, bare:
        reload(net.r1, text)
    eventually(lambda: not net.r1.ant_routes())
    eventually(lambda: not net.r1.ip("nexthop", "show", "groups"))
    watch.terminate()
    assert UNRELATED not in watch.communicate()[0]


def test_reload_removes_an_interface_block_that_has_gone(net):
    net.r1.run("ip link add spare type veth peer name far && ip link set spare up")
    net.r1.configure("interface spare", "ant-routing enable", "ant-routing cost 5")
    reload(net.r1, net.base)
    assert [x["name"] for x in net.r1.show("interface")["interfaces"]] == ["to-r2"]


@pytest.mark.parametrize(
    "old, new", [("\n", "\r\n"), (" ", "\t")], ids=["crlf", "tabs"]
)
def test_a_file_loads_however_it_was_saved(net, old, new):
    lines = ant_lines(configuration := apply_random(net.r1, seed=7, share=0.5))
    text = "".join(f"{header}\n {line}\nexit\n" for header, line in lines)
    clear(net.r1)
    load_text(net.r1, text.replace(old, new))
    assert net.r1.running_config() == configuration


@pytest.mark.parametrize(
    "line, reason",
    [
        ("router-id 0.0.0.0", "must not be 0.0.0.0"),
        ("summary-address 0.0.0.0/0", "default-information originate"),
        ("summary-address ::/0", "default-information originate"),
        ("abira noise 7", "out of the allowed range"),
        ("abira noise much", "much"),
        ("maximum-paths 0", "Unknown command"),
        ("algorithm wasp", "Unknown command"),
    ],
)
def test_a_bad_command_is_refused_with_its_reason(net, line, reason):
    status, output = net.r1.attempt(net.r1.vtysh_command("configure", ROUTER, line))
    assert status != 0 and reason in output
    assert net.r1.running_config() == net.base
    assert net.r2.address in net.r1.ant_routes()
