# SPDX-License-Identifier: GPL-2.0-or-later
"""What the exporter tells the map's page, to whom, and how often it asks antd."""

import http.client
import json
import os
import queue
import subprocess
import time
from itertools import combinations
from urllib.parse import urlsplit

import pytest

from tests.shipping.browser import exporter_at, serving
from tests.shipping.fake_antd import county, router_id, topology, village
from tools.exporter import live_map, pacing
from tools.exporter.drawing import MISSING_SECONDS, Drawing
from tools.lab.sandbox import TOP, wait_for


def get(exporter, path, method="GET", **headers):
    client = http.client.HTTPConnection(urlsplit(exporter.url).netloc, timeout=60)
    client.request(method, path, headers=headers)
    reply = client.getresponse()
    reply.text = reply.read().decode()
    client.close()
    return reply


def state(exporter, query=""):
    return json.loads(get(exporter, f"/state.json?{query}").text)


def places(drawn):
    return {node["id"]: complex(node["x"], node["y"]) for node in drawn["nodes"]}


def test_metrics_and_the_page_itself_send_no_ants(antd, exporter):
    assert "antd_up 1.0" in get(exporter, "/metrics").text
    page = get(exporter, "/")
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert antd.asked("neighbor") and not antd.asked("topology") + antd.asked("trace")


def test_ten_viewers_share_one_pace(antd, exporter):
    start = time.monotonic()

    def three_are_answered():
        vrfs = "default", "red"
        queries = (f"vrf={vrfs[n % 2]}&to={router_id(n)}" for n in range(10))
        return sum("answer" in state(exporter, x)["trace"] for x in queries) >= 3

    wait_for(three_are_answered, 60, "three viewers' paths")
    traces, surveys = antd.asked("trace"), antd.asked("topology")
    seconds = time.monotonic() - start
    assert len(traces) <= 1 + seconds / live_map.TRACE_PAUSE_SECONDS
    assert 1 <= len(surveys) <= 1 + seconds / live_map.SURVEY_PAUSE_SECONDS


def test_questions_end_when_the_viewers_leave(monkeypatch):
    monkeypatch.setattr(pacing, "PATIENCE_SECONDS", 0.2)
    asked = []
    pacer = pacing.Pacer(lambda question: asked.append(question) or {}, 0.001)
    wait_for(lambda: pacer.read("leaves").answer is not None, 60, "an answer")

    # Questions take turns, so five in a row mean that the other is no longer asked.
    def only_one_is_left():
        pacer.read("stays")
        return asked[-5:] == ["stays"] * 5

    wait_for(only_one_is_left, 60, "the first question to be dropped")


def test_a_slow_survey_holds_nothing_up(antd, exporter):
    antd.may_survey.clear()
    wait_for(lambda: state(exporter) and antd.asked("topology"), 60, "the survey")

    assert "antd_up 1.0" in get(exporter, "/metrics").text
    wait_for(lambda: "answer" in state(exporter)["status"], 60, "the status")
    assert state(exporter)["survey"] == {"error": None}

    antd.may_survey.set()
    wait_for(lambda: "answer" in state(exporter)["survey"], 60, "the survey's end")


def test_an_answer_is_sent_once_and_grows_stale_without_a_successor():
    answers = queue.SimpleQueue()
    answers.put({"a": 1})
    pacer = pacing.Pacer(lambda question: answers.get(), 0.01)

    def report(known_version=None):
        return live_map._report(pacer.read("survey"), known_version)

    wait_for(lambda: report().get("stale"), 60, "a stale answer")
    assert report()["answer"] == {"a": 1}
    assert "answer" not in report(report()["version"])


def test_a_foreign_host_name_gets_only_the_metrics(antd, exporter):
    for host in "example.org", "localhost.example.org:9199", "127.0.0.1.example", "[":
        assert get(exporter, "/", Host=host).status == 403
        assert get(exporter, "/state.json", Host=host).status == 403
        assert get(exporter, "/metrics", Host=host).status == 200
    assert not antd.asked("topology")
    for host in "localhost:8000", "127.0.0.1", "[::1]:9199":
        assert get(exporter, "/", Host=host).status == 200


def test_bad_requests_are_refused_and_reach_no_daemon(antd, exporter):
    for path, status, cause in (
        ("/state.json?to=10.0.0.2%00clear", 400, "10.0.0.2"),
        ("/state.json?vrf=blue", 400, "not started with --vrf blue"),
        ("/../server.py", 404, "/metrics"),
    ):
        reply = get(exporter, path)
        assert reply.status == status and cause in reply.text
        assert reply.headers.get_content_type() == "text/plain"
    assert get(exporter, "/state.json", "POST").status == 501
    assert antd.commands == []


def test_without_graphviz_the_map_says_so(antd):
    with exporter_at(
        antd.folder, env=os.environ | {"PATH": str(antd.folder)}
    ) as exporter:
        wait_for(lambda: state(exporter)["survey"]["error"], 60, "the error")
        assert "needs Graphviz" in state(exporter)["survey"]["error"]


def test_an_answer_of_the_wrong_shape_is_reported(antd, exporter):
    antd.answers["topology"] = {"links": [{}]}
    wait_for(lambda: state(exporter)["survey"]["error"], 60, "the error")
    assert "unexpected answer" in state(exporter)["survey"]["error"]


def test_the_packages_files_are_enough_to_run_it(antd, tmp_path):
    def rows(kind):
        path = TOP / f"packaging/debian/prometheus-antd-exporter.{kind}"
        return [line.split() for line in path.read_text().splitlines()[1:]]

    for pattern, folder in rows("install"):
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        files = TOP.glob(pattern.removeprefix("../antd/"))
        subprocess.run(["cp", "-r", *files, tmp_path / folder], check=True)
    ((target, link),) = rows("links")
    (tmp_path / link).parent.mkdir()
    (tmp_path / link).symlink_to(tmp_path / target)

    command = [tmp_path / link, "--run-folder", antd.folder]
    with serving(command, "--port={}", cwd="/", env={"PATH": "/usr/bin"}) as exporter:
        assert get(exporter, "/").status == get(exporter, "/main.js").status == 200
    assert not list(tmp_path.rglob("*.pyc"))


def test_what_vanishes_keeps_its_place_for_a_while():
    drawing = Drawing()
    whole = drawing.update(village(), 0)
    rest = topology(["office", "mill"], [(0, 1, 20)])

    after = drawing.update(rest, 1)
    assert places(after) == places(whole)
    missing = [x for x in after["nodes"] + after["lanes"] if x.get("missing")]
    assert len(missing) == len(whole["nodes"] + whole["lanes"]) - 4
    assert not any("loadPercent" in each for each in missing)
    assert places(drawing.update(village(), 2)) == places(whole)

    later = drawing.update(rest, 2 + MISSING_SECONDS)
    assert [node["name"] for node in later["nodes"]] == ["office", "mill"]


@pytest.mark.parametrize("size", [10, 200])
def test_a_new_router_moves_the_others_by_less_than_a_link(size):
    drawing = Drawing()
    before = places(drawing.update(county(size), 0))
    after = places(drawing.update(county(size + 1), 1))
    assert max(abs(after[node] - before[node]) for node in before) < 1
    assert min(abs(a - b) for a, b in combinations(after.values(), 2)) > 0.2


def test_parallel_links_without_interfaces_stay_apart():
    link = {"from": "10.0.0.1", "to": "10.0.0.2"}
    drawn = Drawing().update({"links": [link, link]}, 0)
    assert len(drawn["lanes"]) == len(drawn["nodes"]) == 2
