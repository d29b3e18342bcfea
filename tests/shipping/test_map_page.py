# SPDX-License-Identifier: GPL-2.0-or-later
"""The map's page in headless Chromium."""

from collections import Counter
from itertools import combinations

import pytest
from selenium.webdriver import ActionChains, Keys

from tests.shipping.browser import exporter_at
from tests.shipping.fake_antd import TOWNS, county, router_id, topology
from tools.lab.sandbox import wait_for

WIDE, NARROW = (1280, 760), (360, 740)


@pytest.fixture
def page(browser, exporter):
    """A function that opens the map. The page must log no error, such as a refused request."""

    def open_map(size=WIDE):
        browser.resize(*size)
        browser.get(exporter.url)
        wait_for(lambda: browser.texts(".name"), 60, "the map")
        return browser

    browser.get_log("browser")
    yield open_map
    log = browser.get_log("browser")
    browser.get("about:blank")
    # The exceptions are the requests to an exporter that the test has stopped.
    assert [x for x in log if "net::ERR_" not in x["message"]] == []


def router(number):
    return f'#map [data-choose="{router_id(number)}"]'


def link(a, b):
    return f"""#map [data-choose='["{router_id(a)}","{router_id(b)}"]']"""


def overlap(a, b):
    sides = ("left", "right"), ("top", "bottom")
    return all(
        min(a[end], b[end]) - max(a[start], b[start]) > 1 for start, end in sides
    )


def lies_in(box, frame):
    return all(box[x] >= frame[x] - 1 for x in ("left", "top")) and all(
        box[x] <= frame[x] + 1 for x in ("right", "bottom")
    )


def press(browser, *keys):
    ActionChains(browser).send_keys(*keys).perform()


@pytest.mark.parametrize("size", [WIDE, NARROW], ids=["wide", "narrow"])
@pytest.mark.parametrize("routers", [10, 200])
def test_the_whole_network_fits_and_no_names_overlap(antd, page, routers, size):
    antd.answers["topology"] = network = county(routers)
    browser = page(size)
    browser.wait_for_text(".origin .name", "office-0")

    (frame,), names = browser.boxes("#map"), browser.boxes(".name")
    assert len(browser.boxes(".shape")) == routers
    assert len(browser.boxes(".lane")) == len(network["links"])
    assert all(lies_in(box, frame) for box in names + browser.boxes(".shape"))
    assert len(names) >= 10
    assert not any(overlap(a, b) for a, b in combinations(names, 2))
    assert browser.each("html", "x.scrollWidth <= x.clientWidth") == [True]

    browser.pick("#find", "clinic-9")
    browser.wait_for_text(f"{router(9)}[aria-pressed=true] .name", "clinic-9")


def test_links_uplinks_warnings_and_events_are_shown(antd, page):
    antd.answers["json"]["warnings"] = ["eth0 loses 2%"]
    events = [{"time": "2027-01-02T21:04:07Z", "text": x} for x in ("old", "new")]
    antd.answers["events"] = {"events": events}
    browser = page()
    browser.wait_for_text("#events", "new")

    assert sorted(browser.texts(".name")) == sorted([*TOWNS, "wan0 (lossy)"])
    assert browser.texts("#events li span") == ["new", "old"]
    assert browser.texts("#warnings li") == [
        "office: eth0 loses 2%",
        "school has 2 warnings: see show ant-routing there.",
        "Uplink wan0 of school is lossy.",
    ]
    legend = browser.each(
        "#legend [class^=load]", "getComputedStyle(x, '::before').backgroundColor"
    )
    fills = browser.each(f"{link(0, 1)} .lane", "getComputedStyle(x).fill")
    assert len(set(legend)) == 5
    assert fills == [legend[4], legend[2], legend[0], legend[0]]
    assert len(set(browser.each(f"{link(0, 1)} .lane", "x.getAttribute('d')"))) == 4

    pointer = ActionChains(browser).move_to_element(browser.one(link(0, 1)))
    pointer.perform()
    figures = "97%Traffic7.8 Mbit/sCapacity8 Mbit/sDelay2 msQueue88 msLoss0.1%"
    browser.wait_for_text("#tooltip:not([hidden])", f"office → mill eth0{figures}")
    pointer.click().perform()
    browser.wait_for_text("#details", figures)


def test_a_click_shows_the_paths_and_their_shares(antd, page):
    browser = page()
    browser.one(f"{router(7)} .shape").click()
    browser.wait_for_text(".tag.share", "60%")

    assert antd.asked("trace")[0].endswith("trace 10.0.0.8 json")
    assert browser.texts(".paths tr")[1:] == [
        "60%office → mill → church → harbour6 ms",
        "40%office → clinic → silo → harbour6 ms",
    ]
    assert Counter(browser.texts(".tag.share")) == {"60%": 3, "40%": 3}


def test_a_host_named_script_is_text(antd, page):
    names = "<script>", "<img src=x id=planted>", '"]; a -- b; [c="'
    antd.answers["topology"] = network = topology(names, [(0, 1, 50), (1, 2, 50)])
    network["links"][0]["interface"] = names[1]
    network["nodes"][1]["uplinks"] = [{"name": names[0], "state": "down"}]
    antd.answers["json"] |= {"hostname": names[0], "warnings": [names[1]]}
    antd.answers["events"] = {"events": [{"time": names[1], "text": names[0]}]}
    browser = page()
    browser.wait_for_text("#events", "<script>")
    browser.one(f"{router(1)} .shape").click()
    browser.wait_for_text("#details h2", names[1])

    assert sorted(browser.texts(".name")) == sorted([*names, "<script> (down)"])
    assert browser.texts("h1") == ["antd from <script>"]
    assert browser.texts("#warnings li")[0] == f"<script>: {names[1]}"
    assert browser.texts("#find option")[1:] == sorted(names[1:])
    assert browser.each("body script, img, #planted", "x.tagName") == []


def test_it_pans_zooms_and_works_by_keyboard(page):
    browser = page()
    browser.wait_for_text("#origin", "office")

    def span():
        (a,), (b,) = (browser.boxes(f"{router(n)} .shape") for n in (0, 5))
        return round(a["x"]), round(abs(a["x"] - b["x"]))

    def becomes(condition):
        wait_for(lambda: condition(*span()), 60, "the view to change")

    left, width = span()
    ActionChains(browser).drag_and_drop_by_offset(browser.one("#map"), 50, 0).perform()
    becomes(lambda x, size: (x, size) == (left + 50, width))
    press(browser, Keys.ARROW_LEFT)
    becomes(lambda x, size: x == left + 110)
    press(browser, "+")
    becomes(lambda x, size: size > 1.4 * width)
    press(browser, "0")
    becomes(lambda x, size: (x, size) == (left, width))
    turn = {"type": "mouseWheel", "x": 400, "y": 400, "deltaX": 0, "deltaY": 200}
    browser.execute_cdp_cmd("Input.dispatchMouseEvent", turn)
    becomes(lambda x, size: size < 0.9 * width)

    browser.one("#map").send_keys(Keys.TAB, Keys.ENTER)
    browser.wait_for_text("#details h2", "church")
    browser.one(".lanes button").send_keys(Keys.ENTER)
    browser.wait_for_text("#details h2", "mill – church")
    press(browser, Keys.ESCAPE)
    browser.wait_for_text("#details h2", "Busiest links")


def test_a_finger_picks_a_link_and_two_zoom(page):
    browser = page(NARROW)

    def touch(*moves):
        kinds = "touchStart", *["touchMove"] * (len(moves) - 1), "touchEnd"
        for kind, points in zip(kinds, [*moves, []]):
            fingers = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(points)]
            event = {"type": kind, "touchPoints": fingers}
            browser.execute_cdp_cmd("Input.dispatchTouchEvent", event)

    def target():
        return browser.boxes(f"{link(2, 7)} .target")[0]

    browser.wait_for_text("#origin", "office")
    box = target()
    touch([(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)])
    browser.wait_for_text("#details", "church → harbour eth275%")
    touch([(150, 300), (200, 300)], [(100, 300), (250, 300)])
    wait_for(lambda: target()["width"] > 2 * box["width"], 60, "the zoom")


def test_a_refresh_changes_colours_and_moves_nothing(antd, page):
    browser = page()
    before = browser.boxes(".shape")
    antd.answers["topology"]["links"][0]["loadPercent"] = 83
    del antd.answers["topology"]["links"][-2:]
    browser.wait_for_text(".tag.load3", "83%")
    assert browser.boxes(".shape") == before
    assert len(browser.boxes(".lane.broken")) == 2


def test_each_vrf_has_its_own_map(antd, page):
    antd.answers["red", "json"] = {"status": "waiting for a router id"}
    browser = page()
    browser.pick("#vrf", "red")
    browser.wait_for_text("#notice", "not routing in VRF red: waiting for a router id")
    assert browser.texts(".name") == []


def test_it_says_when_antd_or_the_exporter_is_gone(antd, exporter, page):
    browser = page()
    assert browser.texts("#notice") == []
    antd.stop()
    browser.wait_for_text(".stale #notice", "antd does not answer")
    assert "mill" in browser.texts(".name")
    exporter.terminate()
    browser.wait_for_text(".stale #notice", "The exporter does not answer")


def test_it_draws_a_real_network(network, browser):
    folder = network.sandbox.path("/run/frr")
    with exporter_at(folder, "--pathspace", "r1") as exporter:
        browser.resize(*WIDE)
        browser.get(exporter.url)
        browser.wait_for_text(".name", "mill")
        browser.pick("#find", "mill")
        browser.wait_for_text(".paths", "100%")
        browser.wait_for_text("#events li", "to-r2")
        wait_for(lambda: browser.texts(".tag.share") == ["100%"] * 2, 60, "the shares")
        lanes = ".lane:not(.unknown, .broken)"
        wait_for(lambda: len(browser.boxes(lanes)) == 4, 60, "the load of each lane")
        browser.get("about:blank")
