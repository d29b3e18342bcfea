# SPDX-License-Identifier: GPL-2.0-or-later
"""
What an operator learns of the past and of other routers.

    r1 ---20--- r2 ---20--- r4
      \\-10- r3 -10-/
"""

import json
import re
import subprocess
from datetime import datetime, timezone
from pathlib import Path

import pytest
from testbed import ROUTER, Link, eventually, load, network, throughout

from tools.lab import links

pytestmark = [pytest.mark.antd]

ODD_NAME = 'a<b>&amp;"\\%s|'


@pytest.fixture(scope="module")
def net():
    all_links = [
        Link("r1 r2", 20),
        Link("r1 r3", 10),
        Link("r3 r2", 10),
        Link("r2 r4", 20),
    ]
    with network(__name__, all_links) as built:
        built.r2.configure("hostname mill")
        built.wait_until_reachable()
        yield built


def events(router, after=0):
    return [x for x in router.show("events")["events"] if x["number"] > after]


def latest(router):
    return max(x["number"] for x in events(router))


def wait_for_event(router, after, pattern):
    def matching():
        return [x for x in events(router, after) if re.search(pattern, x["text"])]

    return eventually(matching, seconds=90)[0]


def set_rate(router, interface, mbit):
    router.run(f"tc {links.shaper(interface, mbit)}")


def name_of(router, other):
    return router.show(f"route {other.address}")["routes"][0].get("destinationName")


def test_a_fade_and_a_recovery_are_told_in_a_few_lines(net):
    wait_for_event(net.r1, 0, "to-r2 to .*neighbor is up")
    with load(net.r1, net.r2, mbit=12):
        net.r1.wait_for_share(net.r2.address, "to-r2", 0.6)
        eventually(lambda: net.r1.neighbor("to-r2")["loadPercent"] > 30)
        # A move is told against the shares that the traffic had before.
        throughout(lambda: net.r1.neighbor("to-r2")["loadPercent"] > 10, seconds=3)
        before, began = latest(net.r1), datetime.now(timezone.utc)
        set_rate(net.r1, "to-r2", 6)
        fade = wait_for_event(net.r1, before, "to-r2 to mill: capacity fell")
        set_rate(net.r1, "to-r2", 20)
        recovery = wait_for_event(
            net.r1, fade["number"], "to-r2 to mill: capacity rose"
        )
    assert re.search(
        r"from (19|20) to [5-6].*Mbit/s; \d+% of its traffic moved to to-r3",
        fade["text"],
    )
    assert fade["kind"] == "capacity" and len(events(net.r1, before)) < 10
    assert (datetime.fromisoformat(fade["time"]) - began).total_seconds() > -3
    for event in fade, recovery:
        line = rf"^\d{{4}}-\d\d-\d\d \d\d:\d\d:\d\d {re.escape(event['text'])}$"
        assert re.search(line, net.r1.vtysh("show ant-routing events"), re.M)
        eventually(lambda: event["text"] in net.r1.output("antd"))


def test_a_neighbor_that_goes_is_still_named(net):
    before = latest(net.r4)
    with net.r4.link_down("to-r2"):
        wait_for_event(
            net.r4, before, r"^to-r2 to mill: neighbor is down \(link down\)"
        )
    wait_for_event(net.r4, before, "^to-r2 to mill: neighbor is up")
    net.wait_until_reachable()


def test_a_warning_is_told_when_it_begins_and_when_it_ends(net):
    before = latest(net.r4)
    with net.r4.configured(ROUTER, "redistribute ipv4 static route-map missing"):
        wait_for_event(net.r4, before, "^warning: Route-map missing")
        nodes = {x["routerId"]: x for x in net.r1.show("topology")["nodes"]}
        assert nodes[net.r4.address]["warningCount"] >= 1
    wait_for_event(net.r4, before, "^warning ended: Route-map missing")


def test_the_history_outlasts_a_shutdown(net):
    before = latest(net.r3)
    with net.r3.configured(ROUTER, "shutdown"):
        wait_for_event(net.r3, before, "stopped: shut down")
    wait_for_event(net.r3, before, "started")
    assert events(net.r3)[0]["number"] == 1
    net.wait_until_reachable()


def test_a_far_routers_name_stands_beside_its_id_and_stays_text(net):
    path = Path(net.r4.gear.logdir, "name.conf")
    path.write_text(f"! A comment comes first.\nhostname {ODD_NAME}\n")
    net.r4.run(f"vtysh -f {path}")
    eventually(lambda: name_of(net.r1, net.r4) == ODD_NAME)
    for what in "route", "pheromone", "topology", f"trace {net.r4.address}":
        assert f"{net.r4.address} ({ODD_NAME})" in net.r1.vtysh(
            f"show ant-routing {what}"
        )
    graph = net.r1.vtysh("show ant-routing topology graphviz").encode()
    drawn = json.loads(subprocess.check_output(["dot", "-Tjson"], input=graph))[
        "objects"
    ]
    assert ODD_NAME in [part.get("text") for node in drawn for part in node["_ldraw_"]]


def test_a_neighbors_name_cannot_steer_a_terminal(net):
    """vtysh would not pass such a name on, but the kernel takes any."""
    net.r4.stop("antd")
    script = Path(net.r4.gear.logdir, "named.py")
    script.write_text(
        "import os, socket, sys\n"
        "socket.sethostname('a\\033[2J\\nb')\n"
        "os.execv(sys.argv[1], sys.argv[1:])\n"
    )
    before = latest(net.r2)
    net.r4.start_under(f"unshare --uts /usr/bin/python3 {script}")
    net.r4.run("vtysh -d antd -c 'show version'")
    wait_for_event(net.r2, before, re.escape("to-r4 to a?[2J?b: neighbor"))
    for text in net.r2.output("antd"), net.r2.vtysh("show ant-routing neighbor"):
        assert "a?[2J?b" in text and "\033" not in text
    net.r4.stop("antd")
    net.r4.start("antd")
    net.wait_until_reachable()


def test_a_shared_prefix_is_shown_by_its_origins(net):
    with net.r2.configured(ROUTER, "default-information originate ipv4 always"):
        with net.r3.configured(ROUTER, "default-information originate ipv4 always"):
            eventually(
                lambda: net.r1.vtysh("show ant-routing pheromone"),
                lambda text: "0.0.0.0/0 at mill, r3" in text,
            )
            assert "set-" not in net.r1.vtysh("show ant-routing route 0.0.0.0/0")


@pytest.mark.parametrize("form", ["json", "netjson"])
def test_antsim_reads_the_real_rates_from_the_topology(net, form):
    path = Path(net.r1.gear.logdir, f"topology.{form}")

    def rates():
        path.write_text(net.r1.vtysh(f"show ant-routing topology {form}"))
        answer = json.loads(net.r1.run(f"antsim topology --topology {path} --json"))
        return {
            frozenset((x["from"], x["to"])): round(x["bitsPerSecond"] / 1e7)
            for x in answer["links"]
        }

    eventually(
        rates,
        lambda x: x.get(frozenset(("r3", "mill"))) == 1
        and sorted(x.values()) == [1, 1, 2, 2],
    )
    assert "assum" not in net.r1.run(f"antsim optimum --topology {path}")


def test_netjson_has_the_members_that_the_format_requires(net):
    graph = json.loads(net.r1.vtysh("show ant-routing topology netjson"))
    assert graph["type"] == "NetworkGraph" and graph["router_id"] == net.r1.address
    assert {"protocol", "version", "metric"} <= set(graph)
    ids = {node["id"] for node in graph["nodes"]}
    assert ids == {each.address for each in net.routers}
    assert all(
        {x["source"], x["target"]} <= ids and x["cost"] >= 0 for x in graph["links"]
    )


def test_the_topology_shows_a_far_queue(net):
    def far_link():
        found = net.r1.show("topology")["links"]
        return next(
            (
                x
                for x in found
                if x["fromHostname"] == "mill" and x["interface"] == "to-r4"
            ),
            {},
        )

    with load(net.r2, net.r4, mbit=25):
        link = eventually(
            far_link, lambda x: x.get("queueDelayMs", 0) > 20 and x["lossPercent"] > 1
        )
    assert link["delayMs"] < 10 and link["loadPercent"] > 90


def test_a_flows_protocol_has_a_name(net):
    with load(net.r1, net.r2, mbit=2, flows=1):
        eventually(lambda: " udp " in net.r1.vtysh("show ant-routing flows"))
