# SPDX-License-Identifier: GPL-2.0-or-later
"""Servers on free ports of the loopback address, and a headless Chromium to look at them."""

import os
import shutil
import socket
import subprocess
from contextlib import contextmanager

import psutil
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.select import Select

from tools.lab.sandbox import TOP, wait_for

EXPORTER = str(TOP / "tools/exporter/antd_exporter.py")
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update --no-proxy-server
    --disable-dev-shm-usage""".split()


@contextmanager
def serving(command, port_option, **options):
    """Yields a server's process, with its `url`. `port_option` has {} for the port."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with subprocess.Popen([*command, port_option.format(port)], **options) as process:
        try:
            wait_for(psutil.Process(process.pid).connections, 60, str(command[0]))
            process.url = f"http://127.0.0.1:{port}/"
            yield process
        finally:
            process.terminate()


def exporter_at(folder, *arguments, **options):
    return serving(
        [EXPORTER, "--run-folder", folder, *arguments], "--port={}", **options
    )


class Browser(webdriver.Chrome):
    def __init__(self):
        options = webdriver.ChromeOptions()
        for flag in FLAGS:
            options.add_argument(flag)
        options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        if os.geteuid() == 0:  # Chromium refuses to start as root otherwise
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        driver = shutil.which("chromedriver")
        assert driver, "chromedriver is missing: install the package chromium-driver"
        super().__init__(options=options, service=Service(driver))

    def resize(self, width, height, scale=1):
        """A headless window cannot be as narrow as a phone, but its page can."""
        size = {"width": width, "height": height, "deviceScaleFactor": scale}
        self.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride", size | {"mobile": False}
        )

    def each(self, selector, expression):
        """The value of a JavaScript expression for each element `x`, all at one instant."""
        script = f"return [...document.querySelectorAll(arguments[0])].map(x => {expression})"
        return self.execute_script(script, selector)

    def texts(self, selector):
        return [text for text in self.each(selector, "x.textContent") if text]

    def boxes(self, selector):
        boxes = self.each(selector, "x.getBoundingClientRect().toJSON()")
        return [box for box in boxes if box["width"]]

    def one(self, selector):
        return self.find_element("css selector", selector)

    def pick(self, selector, text):
        Select(self.one(selector)).select_by_visible_text(text)

    def wait_for_text(self, selector, text):
        def is_there():
            return any(text in each for each in self.texts(selector))

        wait_for(is_there, 60, f"{text!r} in {selector}")
