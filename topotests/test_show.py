# SPDX-License-Identifier: GPL-2.0-or-later
"""
What an operator sees on r1 of the chain r1 - r2 - r3.
"""

import json
import subprocess
from pathlib import Path

import pytest
from testbed import ROUTER, Link, eventually, load, network
from testbed.notifications import notifications

pytestmark = [pytest.mark.antd]


@pytest.fixture(scope="module")
def net():
    with network(__name__, [Link("r1 r2", 10), Link("r2 r3", 10)]) as built:
        yield built


def mgmtd_state(router):
    answer = json.loads(router.vtysh("show mgmt get-data /frr-antd:antd"))
    return answer["frr-antd:antd"]["instance"][0]["state"]


@pytest.mark.parametrize(
    "what, fact",
    [
        ("", "198.18.0.1"),
        ("interface", "to-r2"),
        ("neighbor", "198.18.0.2"),
        ("route", "2001:db8::3/128"),
        ("route 198.18.0.3 detail", "to-r2"),
        ("pheromone 198.18.0.3", "198.18.0.2"),
        ("topology", "198.18.0.2"),
    ],
)
def test_text_and_json_give_the_same_fact(net, what, fact):
    assert fact in net.r1.vtysh(f"show ant-routing {what}")
    assert fact in json.dumps(net.r1.show(what))


def test_a_trace_follows_the_ants(net):
    with load(net.r1, net.r3, mbit=1):
        paths = eventually(lambda: net.r1.show(f"trace {net.r3.address}").get("paths"))
    assert [hop["routerId"] for hop in paths[0]["hops"]][-2:] == [
        net.r2.address,
        net.r3.address,
    ]


def test_a_trace_counts_the_ants_that_took_the_same_path(net):
    def paths():
        return net.r1.show(f"trace {net.r3.address}")["paths"]

    eventually(paths, lambda x: len(x) == 1 and x[0].get("count", 0) > 1, seconds=15)


@pytest.mark.parametrize(
    "what", ["interface eth9", "neighbor eth9", "pheromone 198.18.0.99"]
)
def test_an_unknown_name_is_called_so(net, what):
    answer = net.r1.vtysh(f"show ant-routing {what}")
    assert answer.startswith("% No ") and what.split()[1] in answer


def test_the_pheromone_table_explains_its_columns(net):
    legend, _, table = net.r1.vtysh("show ant-routing pheromone").partition("\n\n")
    for column in "Destination", "Traffic", "Pheromone", "Weight", "Share", "Price":
        assert column in legend and column in table
    assert "100.00" in table


def test_the_graph_has_each_link_with_its_load(net):
    def labels():
        text = net.r1.vtysh("show ant-routing topology graphviz")
        graph = json.loads(
            subprocess.check_output(["dot", "-Tjson0"], input=text.encode())
        )
        name = [node["name"] for node in graph["objects"]]
        return {(name[x["tail"]], name[x["head"]]): x["label"] for x in graph["edges"]}

    def percent(edges, first, second):
        return int(edges[first.address, second.address].partition("%")[0])

    with load(net.r1, net.r3, mbit=5):
        eventually(
            labels,
            lambda edges: len(edges) == 4
            and percent(edges, net.r2, net.r3) > 20 > percent(edges, net.r3, net.r2),
        )


def test_an_odd_interface_name_stays_text(net):
    name = r"$(a)<b>\&|"  # FRR itself cannot take quotation marks
    for router, other in (net.r1, net.r2), (net.r2, net.r1):
        router.configure(f"interface {name}", "ant-routing enable")
    far = ["peer", "name", name, "netns", str(net.r2.gear.net.pid)]
    net.r1.run(["ip", "link", "add", name, "up", "type", "veth", *far])
    net.r2.run(["ip", "link", "set", name, "up"])
    eventually(lambda: (net.r2.address, name) in net.r1.neighbors())
    for what in "interface", "neighbor", f"route {net.r2.address} detail":
        assert name in net.r1.vtysh(f"show ant-routing {what}")
    assert name in [each["interface"] for each in mgmtd_state(net.r1)["neighbors"]]
    net.r1.run(["ip", "link", "del", name])
    eventually(lambda: len(net.r1.neighbors()) == 1)


def test_a_filter_applies_to_an_answer_that_comes_later(net):
    lines = net.r1.vtysh("show ant-routing topology | include ^198.18.0.2").splitlines()
    assert len(lines) == 2 and all(x.startswith(net.r2.address) for x in lines)


def test_a_reader_that_stalls_sees_one_instant_and_holds_up_nothing(net):
    """The listing is larger than a pipe and vtysh's socket together."""
    prefixes = {f"10.{i // 256}.{i % 256}.0/24" for i in range(4000)}
    batch = "".join(f"route add blackhole {each}\n" for each in prefixes)
    path = Path(net.r2.gear.logdir, "routes")
    path.write_text(batch)
    net.r2.run(f"ip -batch {path}")
    with net.r2.configured(ROUTER, "redistribute ipv4 kernel"):
        eventually(lambda: prefixes <= net.r1.ant_routes())
        assert prefixes <= set(net.r1.vtysh("show ant-routing route").split())
        command = net.r1.vtysh_command("show ant-routing route detail json")
        readers = [net.r1.gear.popen(command) for _ in range(2)]
        start = [each.stdout.read(1) for each in readers]
    eventually(lambda: not prefixes & net.r1.ant_routes())
    readers[1].kill()
    routes = json.loads(start[0] + readers[0].stdout.read())["routes"]
    assert {x["prefix"] for x in routes if x["status"] == "installed"} >= prefixes
    eventually(lambda: net.r1.attempt(f"pgrep -P {net.r1.pid('antd')}")[0])


def test_traffic_is_sampled_for_each_destination(net):
    def traffic():
        rows = net.r1.show("pheromone")["destinations"]
        return {row["destination"]: row["trafficBps"] for row in rows}

    with load(net.r1, net.r3, mbit=4):
        eventually(traffic, lambda x: x[net.r3.address] > 1e6 > x[net.r2.address])


def test_clear_neighbor_starts_the_adjacency_again(net):
    before = net.r2.counter("neighborsLost")
    net.r1.vtysh("clear ant-routing neighbor")
    eventually(lambda: net.r2.counter("neighborsLost") > before)
    eventually(lambda: net.r1.reaches(net.r3))


def test_clear_statistics(net):
    before = eventually(lambda: net.r1.counter("packetsSent"), lambda sent: sent > 50)
    net.r1.vtysh("clear ant-routing statistics")
    assert net.r1.counter("packetsSent") < before


def test_the_warning_about_hashing_names_a_command_that_ends_it(net):
    eventually(lambda: net.r1.show()["warnings"], [].__eq__)
    net.r1.run("sysctl -w net.ipv4.fib_multipath_hash_policy=0")
    (warning,) = net.r1.show()["warnings"]
    eventually(lambda: warning in net.r1.output("antd"), seconds=90)
    net.r1.run(warning[warning.index("sysctl -w") :])
    assert net.r1.show()["warnings"] == []


def test_state_is_readable_through_mgmtd(net):
    neighbors = mgmtd_state(net.r1)["neighbors"]
    assert [each["router-id"] for each in neighbors] == [net.r2.address]


def test_neighbor_changes_are_yang_notifications(net):
    with notifications(net.r1) as arriving:
        changes = (each["frr-antd:neighbor-change"] for each in arriving)
        with net.r1.link_down("to-r2"):
            down = next(each for each in changes if each["state"] == "down")
        up = next(each for each in changes if each["state"] == "up")
    assert (down["router-id"], down["reason"]) == (net.r2.address, "link down")
    assert (up["vrf"], up["interface"]) == ("default", "to-r2")


def test_debug_logs_packets(net):
    net.r1.vtysh("debug ant-routing packets")
    eventually(lambda: "to-r2: " in net.r1.output("antd"))
    net.r1.vtysh("no debug ant-routing packets")
