# SPDX-License-Identifier: GPL-2.0-or-later
import json
import socket
import subprocess
import threading

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.shipping.browser import EXPORTER
from tools.exporter import antd_exporter as exporter
from tools.lab.sandbox import TOP, LabError, wait_for

FETCH = """import urllib.request as u
print(u.build_opener(u.ProxyHandler({})).open("http://127.0.0.1:9199/metrics").read().decode())
"""


def parse(text):
    families = text_string_to_metric_families(text)
    return [sample for family in families for sample in family.samples]


def values(samples, name, **labels):
    return [
        sample.value
        for sample in samples
        if sample.name == f"antd_{name}" and labels.items() <= sample.labels.items()
    ]


def once(*arguments):
    command = [EXPORTER, "--once", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def scrape(network, router, *arguments):
    folder = network.sandbox.path("/run/frr")
    return parse(once("--run-folder", folder, "--pathspace", router, *arguments).stdout)


def test_it_serves_a_routers_state_on_loopback_only(network):
    r1, samples = network.routers["r1"], []
    command = r1.command(EXPORTER, "--pathspace", "r1")
    network.sandbox.spawn(*command, output=subprocess.DEVNULL)
    wait_for(lambda: ":9199" in r1.run("ss", "-Hltn"), 60, "the exporter")

    def sees_the_network():
        samples[:] = parse(r1.run("/usr/bin/python3", "-c", FETCH))
        shares = values(samples, "next_hop_share_ratio", neighbor="198.18.0.2")
        up = values(samples, "neighbor_up", interface="to-r2", neighbor="198.18.0.2")
        return up == [1] and shares[:2] == [1, 1] and values(samples, "routers") == [2]

    wait_for(sees_the_network, 60, "r2 and r3 in the metrics")
    assert [row.split()[3] for row in r1.run("ss", "-Hltn").splitlines()] == [
        "127.0.0.1:9199"
    ]
    assert values(samples, "up") == [1]
    assert values(samples, "info", router_id="198.18.0.1", vrf="default") == [1]
    assert values(samples, "interface_rate_bytes_per_second") == [10e6 / 8]
    assert values(samples, "packets_sent_total")[0] > 0
    with pytest.raises(LabError, match="cannot listen on 127.0.0.1 port 9199"):
        r1.run(EXPORTER)


def test_every_gauge_has_its_key_in_the_daemon_and_a_line_in_the_manual(network):
    gauges = exporter.SUMMARY + exporter.INTERFACE + exporter.NEIGHBOR
    wanted = {f"antd_{gauge.name}" for gauge in gauges + exporter.DESTINATION}
    names = set()

    def has_them_all():
        # Loss of data is known only while there is some.
        network.routers["r2"].run(
            "sh", "-c", "ping -qc50 -i0.01 -s1000 198.18.0.3 || :"
        )
        names.update(sample.name for sample in scrape(network, "r2"))
        return wanted <= names

    wait_for(has_them_all, 60, "every gauge")
    manual = (TOP / "doc/monitoring.md").read_text()
    assert [
        n for n in names if not n.endswith("_total") and f"`{n}`" not in manual
    ] == []


def test_an_interfaces_name_stays_text(network):
    name = 'a"}\\n{b=<é>'
    network.routers["r3"].run("ip", "link", "add", name, "type", "bridge")
    network.routers["r3"].vtysh("configure", f"interface {name}", "ant-routing enable")

    samples = scrape(
        network, "r3", "--no-destinations", "--vrf", "default", "--vrf", "red"
    )

    assert values(samples, "interface_up", interface=name) == [0]
    assert values(samples, "running", vrf="red") == [0]
    assert values(samples, "next_hop_share_ratio") == []


def mock_antd(folder, answer):
    """Answers the exporter's six commands with what answer(command) returns."""
    server = socket.socket(socket.AF_UNIX)
    server.bind(str(folder / "antd.vty"))
    server.listen()

    def serve():
        for _ in range(6):
            with server.accept()[0] as client:
                client.sendall(answer(client.recv(1000)))

    threading.Thread(target=serve, daemon=True).start()
    return once("--run-folder", folder)


def test_a_name_that_is_not_utf8_is_escaped(tmp_path):
    def answer(command):
        state = {"interfaces": [{"name": "caf?\n", "up": True}]}
        text = json.dumps(state if b"interface" in command else {})
        return text.encode().replace(b"?", b"\xe9") + bytes(4)

    samples = parse(mock_antd(tmp_path, answer).stdout)
    assert values(samples, "interface_up", interface="caf\\xe9\n") == [1]


@pytest.mark.parametrize(
    "answer, cause",
    [(b'{"vrf":', "closed the connection"), (b"% Unknown\0\0\0\2", "% Unknown")],
)
def test_a_failing_daemon_gives_only_up_0(tmp_path, answer, cause):
    done = mock_antd(tmp_path, lambda command: answer)
    assert [(each.name, each.value) for each in parse(done.stdout)] == [("antd_up", 0)]
    assert done.returncode == 1 and cause in done.stderr


@pytest.mark.parametrize("option", ["--port=70000", "--vrf=red\nclear"])
def test_bad_options_are_refused(option):
    done = once(option)
    assert done.returncode == 2 and "is not" in done.stderr
