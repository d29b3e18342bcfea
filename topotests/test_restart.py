# SPDX-License-Identifier: GPL-2.0-or-later
r"""
Daemons that restart, and planned work that must lose no packet.

      r1 --- r2 --- r3
       \            /
        +--- r4 ---+       dearer, so that traffic from r1 to r3 crosses r2
"""

import signal
from contextlib import contextmanager
from pathlib import Path
from subprocess import DEVNULL

import pytest
from testbed import ROUTER, Link, eventually, load, network, throughout

pytestmark = [pytest.mark.antd]

LINKS = [Link("r1 r2"), Link("r2 r3"), Link("r3 r4"), Link("r4 r1")]


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        built.r1.configure("interface to-r4", "ant-routing cost 20000")
        for router in built.routers:
            # A daemon that a busy test machine holds up must not be taken for dead.
            router.configure(ROUTER, "timers probe-interval 0")
            router.vtysh("write memory")
        yield built


@contextmanager
def lossless_traffic(net):
    net.r1.wait_for_share(net.r3, "to-r2", 0.9)
    eventually(lambda: net.r1.reaches(net.r3))
    with load(net.r1, net.r3, mbit=4) as count:
        yield
    assert count.sent > 0 and count.lost == 0


def test_a_change_of_weights_loses_nothing(net):
    with lossless_traffic(net):
        with net.r1.configured("interface to-r2", "ant-routing cost 200000"):
            net.r1.wait_for_share(net.r3, "to-r4", 0.9)
        net.r1.wait_for_share(net.r3, "to-r2", 0.9)


def test_a_drained_router_carries_no_transit_and_stays_reachable(net):
    with lossless_traffic(net), net.r2.configured(ROUTER, "drain"):
        net.r1.wait_for_route(net.r3, "to-r4")
        assert net.r1.reaches(net.r2)


def test_shutdown_of_a_router_loses_nothing(net):
    with lossless_traffic(net), net.r2.configured(ROUTER, "shutdown"):
        net.r1.wait_for_route(net.r2)
        eventually(lambda: not net.r2.ant_routes())


def test_shutdown_of_a_link_loses_nothing(net):
    with lossless_traffic(net):
        with net.r2.configured("interface to-r3", "ant-routing shutdown"):
            eventually(lambda: net.r2.interface("to-r3")["status"] == "shut down")
            net.r1.wait_for_route(net.r3, "to-r4")


@pytest.mark.parametrize("name", ["r2", "r1"])
def test_a_graceful_restart_loses_nothing(net, name):
    router = getattr(net, name)
    with lossless_traffic(net):
        with router.ending("antd"):
            router.vtysh("graceful-restart ant-routing")
        throughout(lambda: net.r1.shares(net.r3).get("to-r2"), seconds=4)
        router.start("antd")
        eventually(lambda: router.show().get("status") == "running")
        # Long enough for zebra to sweep away what the last run left.
        throughout(lambda: net.r3.address in router.ant_routes(), seconds=4)


@pytest.fixture
def patient_r1(net):
    """Its neighbours keep their sessions while it is paused."""
    with net.r1.configured(ROUTER, "timers hold-time 60000"):
        # The route comes after the hello with the hold time.
        with net.r1.configured(ROUTER, "network 198.18.11.0/24"):
            net.r2.wait_for_route("198.18.11.1", "to-r1")
            yield net.r1


def ask_for_graceful_restart(router):
    """It is refused until the last one is over."""
    command = "vtysh -c 'graceful-restart ant-routing'"
    eventually(lambda: router.attempt(command)[0] == 0)


def test_a_graceful_restart_that_gets_no_answer_is_called_off(patient_r1, net):
    with lossless_traffic(net), patient_r1.paused("antd"):
        ask_for_graceful_restart(net.r2)
        eventually(lambda: "have not answered" in net.r2.output("antd"))
        assert net.r2.show()["status"] == "running"


def test_a_signal_waits_for_the_answer(patient_r1, net):
    with lossless_traffic(net):
        with net.r2.ending("antd") as pid, patient_r1.paused("antd"):
            ask_for_graceful_restart(net.r2)
            net.r2.run(f"kill {pid}")
        assert net.r3.address in net.r2.ant_routes()
        net.r2.start("antd")
        eventually(lambda: net.r2.show().get("status") == "running")


@contextmanager
def watchfrr(router):
    """With its usual back-off. The value gives the process ids that it has started."""
    script = Path(router.gear.gearlogdir, "restart-antd")
    started = script.with_name("started")
    started.write_text("")
    script.write_text(
        "while kill -0 $(cat /var/run/frr/antd.pid); do sleep 0.1; done\n"
        f"/usr/lib/frr/antd -d --log file:{script.with_name('antd.log')}\n"
        f"cat /var/run/frr/antd.pid >>{started}\n"
    )
    command = ["/usr/lib/frr/watchfrr", "-r", f"sh {script} %s", "zebra", "antd"]
    command += ["--log", f"file:{script.with_name('watchfrr.log')}"]
    process = router.gear.popen(command, stdout=DEVNULL, stderr=DEVNULL)
    show = "vtysh -d watchfrr -c 'show watchfrr'"
    try:
        eventually(lambda: router.attempt(show)[1].count(" Up") == 2)
        yield lambda: started.read_text().split()
    finally:
        router.run(f"kill {router.pid('watchfrr')}")
        process.wait()


def test_watchfrr_backs_off_after_a_crash_but_not_after_a_graceful_restart(net):
    with watchfrr(net.r2) as started:
        with lossless_traffic(net):
            for count in 1, 2:
                ask_for_graceful_restart(net.r2)
                eventually(started, lambda pids: len(pids) == count, seconds=30)
                eventually(lambda: net.r2.show().get("status") == "running")
        net.r2.stop("antd", signal.SIGKILL)
        throughout(started, lambda pids: len(pids) == 2, seconds=6)
    net.r2.start("antd")


@pytest.mark.parametrize("compat_mode", [0, 1])
def test_nothing_outlives_a_crash_of_zebra(net, compat_mode):
    net.r2.run(f"sysctl -w net.ipv4.nexthop_compat_mode={compat_mode}")
    prefixes = {"198.18.33.0/24", "2001:db8:33::/48"}

    with net.r3.configured(ROUTER, *(f"network {x}" for x in prefixes)):
        eventually(net.r2.ant_routes, prefixes.issubset)
        group = net.r2.ip("route", "show", "198.18.33.0/24")[0]["nhid"]
        for daemon in "zebra", "antd":
            net.r2.stop(daemon, signal.SIGKILL)
    net.r2.start("zebra", "antd")
    eventually(net.r2.ant_routes, prefixes.isdisjoint, seconds=20)
    # zebra keeps a group for three minutes after its last use.
    show = f"show nexthop-group rib {group}"
    eventually(
        lambda: net.r2.vtysh(show), lambda x: "Time to Deletion" in x, seconds=20
    )
    eventually(lambda: net.r2.reaches(net.r3))


@pytest.mark.parametrize("daemon", ["antd", "zebra", "mgmtd"])
def test_routing_resumes_after_a_daemon_is_killed(net, daemon):
    before = net.r2.running_config()
    net.r2.stop(daemon, signal.SIGKILL)
    net.r2.start(daemon)
    eventually(net.r2.running_config, before.__eq__)
    # A prefix that is new shows that r2's routes are live, not left over.
    with net.r3.configured(ROUTER, "network 198.18.33.0/24"):
        net.r2.wait_for_share("198.18.33.1", "to-r3", 0.5)
    net.r2.wait_for_route("198.18.33.1")
    net.r1.wait_for_share(net.r3, "to-r2", 0.9)
    eventually(lambda: net.r1.reaches(net.r3))


@pytest.fixture
def patient_r2(net):
    """With this hold time, no test outlasts the wait after a restart."""
    with net.r2.configured(ROUTER, "timers hold-time 60000"):
        net.r2.vtysh("write memory")
        yield net.r2
    net.r2.vtysh("write memory")


def test_a_plain_restart_waits_for_nobody(patient_r2, net):
    patient_r2.stop("antd")
    with patient_r2.deaf("to-r1"):
        patient_r2.start("antd")
        patient_r2.wait_for_route(net.r3, "to-r3")


def test_without_its_state_a_router_waits_for_every_neighbor(patient_r2, net):
    patient_r2.stop("antd")
    patient_r2.run("rm /var/run/frr/antd-*.json")
    with patient_r2.deaf("to-r1"):
        patient_r2.start("antd")
        eventually(patient_r2.neighbors)
        throughout(lambda: not patient_r2.ant_routes(), seconds=1)
        assert patient_r2.show()["status"] == "listening"
    patient_r2.wait_for_route(net.r3, "to-r3")


def test_only_on_links_for_two_do_the_neighbors_end_the_wait(patient_r2, net):
    def crash():
        patient_r2.vtysh("write memory")
        patient_r2.stop("antd", signal.SIGKILL)
        patient_r2.start("antd")

    with patient_r2.configured(ROUTER, "timers hello-interval 60000"):
        crash()
        eventually(lambda: len(patient_r2.neighbors()) == 2)
        throughout(lambda: patient_r2.show()["status"] == "listening", seconds=3)
        with patient_r2.configured("interface to-r1", "ip address 198.18.12.1/30"):
            with patient_r2.configured("interface to-r3", "ip address 198.18.23.0/31"):
                crash()
                patient_r2.wait_for_route(net.r3, "to-r3")
