# SPDX-License-Identifier: GPL-2.0-or-later
"""The alert rules and the dashboard, against a real Prometheus that scrapes a lab network."""

import json
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import ProxyHandler, build_opener

import pytest
import yaml

from tests.shipping.browser import exporter_at, serving
from tools.lab import transfers
from tools.lab.network import built
from tools.lab.providers import INTERNET, SITE, Site
from tools.lab.sandbox import BUILD, TOP, LabError, wait_for
from tools.lab.topology import Link
from tools.lab.wire import Bottleneck, Medium

ALERTS = TOP / "tools/exporter/alerts.yml"
CASES = Path(__file__).with_name("alert_cases.yml")
RULES = yaml.safe_load(ALERTS.read_text())["groups"][0]["rules"]
DASHBOARD = json.loads((TOP / "tools/exporter/dashboard.json").read_text())
VARIABLES = [x for x in DASHBOARD["templating"]["list"] if x["type"] == "query"]
GATEWAY = "r3"


@pytest.fixture(scope="module")
def programs():
    """Debian's Prometheus is only unpacked, because installing it would start a service."""
    folder = BUILD.resolve() / "prometheus"
    if not folder.exists():
        with tempfile.TemporaryDirectory(dir=BUILD) as work:
            # From Debian 13 on, promtool is a package of its own.
            download = "apt-get", "-qq", "download", "~n^prometheus$|~n^promtool$"
            subprocess.run(download, cwd=work, check=True)
            packages = list(Path(work).glob("*.deb"))
            assert packages, "apt does not know prometheus: run apt-get update"
            for package in packages:
                subprocess.run(["dpkg-deb", "-x", package, work], check=True)
            Path(work, "usr/bin").rename(folder)
    return folder


@pytest.fixture(scope="module")
def site():
    """h2 - r2 - r3 - r1 - h1, where r3 has the uplink and r2 has a warning."""
    line = Link(INTERNET, SITE, medium=Medium(5, bottleneck=Bottleneck(5, 100)))
    site = Site.of([line], gateways=True)
    with built(site.topology()) as network:
        site.start_antd(network)
        # A link has a load only once it has a rate.
        network.routers[GATEWAY].vtysh("configure", "interface to-r2", "bandwidth 100")
        network.routers[SITE].run("sysctl", "net.ipv4.fib_multipath_hash_policy=0")
        yield network


@pytest.fixture(scope="module")
def prometheus(programs, site, tmp_path_factory):
    """A function that calls its API."""
    folder, sockets = tmp_path_factory.mktemp("data"), site.sandbox.path("/run/frr")
    with ExitStack() as stack:
        exporters = [exporter_at(sockets, "--pathspace", x) for x in (SITE, GATEWAY)]
        targets = [urlsplit(stack.enter_context(x).url).netloc for x in exporters]
        job = {"job_name": "routers", "static_configs": [{"targets": targets}]}
        settings = {
            "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
            "rule_files": [str(ALERTS)],
            "scrape_configs": [job],
        }
        (folder / "prometheus.yml").write_text(yaml.safe_dump(settings))
        command = [programs / "prometheus", "--log.level=warn"]
        command += ["--config.file=prometheus.yml", "--storage.tsdb.path=data"]
        listen = "--web.listen-address=127.0.0.1:{}"
        url = stack.enter_context(serving(command, listen, cwd=folder)).url

        def call(path, **fields):
            address = f"{url}api/v1/{path}?{urlencode(fields)}"
            try:
                with build_opener(ProxyHandler({})).open(address) as reply:
                    return json.load(reply)["data"]
            except HTTPError as error:
                assert error.code == 503, f"{fields}: {error.read().decode()}"
                return None  # it is still starting

        wait_for(lambda: call("query", query="up"), 60, "Prometheus")
        yield call


def expanded(query):
    """As Grafana sends it while each variable is set to All."""
    for variable in VARIABLES:
        query = query.replace(f"${variable['name']}", variable["allValue"])
    return query.replace("$__rate_interval", "1m")


def wanted_labels():
    """Each query of the dashboard, and the labels that Grafana takes from its results."""
    for variable in VARIABLES:
        query, label = re.fullmatch(
            r"label_values\((.*), (\w+)\)", variable["query"]
        ).groups()
        yield query, {label}
    for panel in DASHBOARD["panels"]:
        assert panel["type"] == "row" or panel["targets"]
        for target in panel.get("targets", []):
            legend = target.get("legendFormat", "")
            yield target["expr"], set(re.findall(r"{{(\w+)}}", legend))


def assert_all_answered(prometheus, site, wanted):
    """Some figures exist only under load, so downloads run until each query has had a result."""
    pending = list(wanted)
    ends = site.hosts[INTERNET], site.hosts[SITE]

    def is_answered(query, labels):
        results = prometheus("query", query=expanded(query))["result"]
        return results and all(labels <= each["metric"].keys() for each in results)

    def all_are_answered():
        pending[:] = [each for each in pending if not is_answered(*each)]
        return not pending

    with ThreadPoolExecutor(1) as pool:
        download = None

        def load_and_check():
            nonlocal download
            if not download or (download.done() and download.result()):
                download = pool.submit(
                    transfers.bulk, *ends, "cubic", 4, sink_opens=True
                )
            return all_are_answered()

        try:
            all_are_answered() or wait_for(load_and_check, 90, "results")
        except LabError:
            pytest.fail(f"no result, or one without its labels: {pending}")


def test_each_alert_fires_when_it_should_and_not_before(programs):
    subprocess.run([programs / "promtool", "test", "rules", CASES], check=True)
    tests = yaml.safe_load(CASES.read_text())["tests"]
    checks = [check for test in tests for check in test["alert_rule_test"]]
    assert {(x["alertname"], "exp_alerts" in x) for x in checks} == {
        (rule["alert"], fires) for rule in RULES for fires in (True, False)
    }


def test_every_query_of_the_dashboard_has_a_result(prometheus, site):
    wanted = list(wanted_labels())
    assert len(wanted) > 25
    assert_all_answered(prometheus, site, wanted)


def test_the_alerts_name_real_metrics_and_labels(prometheus, site):
    wanted = []
    for rule in RULES:
        labels = set(re.findall(r"\$labels\.(\w+)", rule["annotations"]["summary"]))
        first, *others = re.findall(r"antd_\w+", rule["expr"])
        wanted += [(first, labels), *((name, set()) for name in others)]
    # The lab's warning must reach its alert.
    wanted.append(('ALERTS{alertname="AntdWarning"}', {"instance"}))
    assert_all_answered(prometheus, site, wanted)
