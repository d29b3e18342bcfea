# SPDX-License-Identifier: GPL-2.0-or-later
"""The exporter's HTTP server: /metrics, and the map's page with its data."""

import json
import socket
import sys
from http import HTTPStatus
from http.server import ThreadingHTTPServer
from ipaddress import ip_address
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from prometheus_client import CollectorRegistry, MetricsHandler

from tools.exporter.live_map import LiveMap

PAGE = Path(__file__).with_name("page")
TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
FILES = {f"/{file.name}": file for file in PAGE.iterdir() if file.suffix in TYPES}
FILES["/"] = PAGE / "index.html"

# With Trusted Types, the browser refuses to parse any text as HTML, such as a router's name.
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
    " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
    " require-trusted-types-for 'script'"
)
HEADERS = {
    "Content-Security-Policy": POLICY,
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def needs_no_dns(host: str) -> bool:
    """Is this Host header an address or localhost, which no stranger's DNS can point here?"""
    try:
        name = urlsplit(f"//{host}").hostname or ""
        return name == "localhost" or bool(ip_address(name))
    except ValueError:
        return False


class Handler(MetricsHandler):
    server: "Server"
    timeout = 60  # for a client that connects and says nothing

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        if path == "/metrics":
            self.registry = self.server.registry
            super().do_GET()
        elif self.server.is_local and not needs_no_dns(self.headers.get("Host", "")):
            self.refuse(HTTPStatus.FORBIDDEN, "open the map as localhost or by address")
        elif path == "/state.json":
            self.send_state(dict(parse_qsl(query)))
        elif file := FILES.get(path):
            self.reply(HTTPStatus.OK, TYPES[file.suffix], file.read_bytes())
        else:
            self.refuse(
                HTTPStatus.NOT_FOUND, "the map is at /, the metrics at /metrics"
            )

    def send_state(self, query: dict[str, str]) -> None:
        try:
            state = self.server.live_map.state(query)
        except ValueError as error:
            self.refuse(HTTPStatus.BAD_REQUEST, str(error))
        else:
            self.reply(HTTPStatus.OK, "application/json", json.dumps(state).encode())

    def refuse(self, status: HTTPStatus, reason: str) -> None:
        self.reply(status, "text/plain", f"{reason}\n".encode())

    def reply(self, status: HTTPStatus, kind: str, body: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        for name, value in HEADERS.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)


class Server(ThreadingHTTPServer):
    request_queue_size = 64  # a browser asks for all of the page's files at once

    def __init__(
        self, address: str, port: int, registry: CollectorRegistry, live_map: LiveMap
    ) -> None:
        self.registry = registry
        self.live_map = live_map
        self.address_family, *_, place = socket.getaddrinfo(address, port)[0]
        self.is_local = ip_address(place[0]).is_loopback
        super().__init__((place[0], port), Handler)

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A viewer who closes the page in the middle of an answer is not worth a traceback."""
        if not isinstance(sys.exc_info()[1], ConnectionError):
            super().handle_error(request, client_address)
