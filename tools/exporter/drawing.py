# SPDX-License-Identifier: GPL-2.0-or-later
"""Turns each survey of a network into the nodes and lanes that the page draws."""

from typing import Iterator

from tools.exporter.layout import Layout
from tools.exporter.vty import Json

# What a survey no longer reports stays on the map for this long, marked as missing.
MISSING_SECONDS = 600
# These keys say what a node or a lane is. The others are figures, which a missing one lacks.
IDENTITY = "id", "kind", "name", "from", "to", "interface"


def _uplink(router: str, uplink: Json) -> Iterator[Json]:
    """An uplink is drawn as a node of its own, with a lane in each direction."""
    name, state = uplink["name"], uplink.get("state")
    node = f"{router} {name}"
    yield {"id": node, "kind": "uplink", "name": name, "state": state}
    for direction, a, b in ("upload", router, node), ("download", node, router):
        figures = uplink.get(direction, {})
        lane = {"id": f"{node} {direction}", "kind": "lane", "from": a, "to": b}
        sent = {"sentBps": figures.get("rateBps")}
        yield figures | sent | lane | {"interface": direction, "state": state}


def _parts(topology: Json) -> Iterator[Json]:
    links = topology.get("links", [])
    # A link may still lead to a router that can no longer be reached, and so has no node.
    routers = {
        link[end]: {"hostname": link.get(f"{end}Hostname")}
        for link in links
        for end in ("from", "to")
    }
    routers |= {node["routerId"]: node for node in topology.get("nodes", [])}
    for router, node in routers.items():
        figures = {key: node.get(key) for key in ("warningCount", "ageSeconds")}
        yield {"id": router, "kind": "router", "name": node.get("hostname")} | figures
        for uplink in node.get("uplinks", []):
            yield from _uplink(router, uplink)
    for link in links:
        lane = f"{link['from']}>{link['to']} {link.get('interface', '')}"
        yield link | {"id": lane, "kind": "lane"}


class Drawing:
    """The map of one VRF. A lane is one direction of a link."""

    def __init__(self) -> None:
        self._layout = Layout()
        self._seen: dict[str, tuple[float, Json]] = {}

    def update(self, topology: Json, now: float) -> Json:
        present: dict[str, Json] = {}
        for part in _parts(topology):
            # Parallel links look alike if their interfaces are not known.
            while part["id"] in present:
                part["id"] += "+"
            present[part["id"]] = part
        self._seen |= {key: (now, part) for key, part in present.items()}
        self._seen = {
            key: (seen, part)
            for key, (seen, part) in self._seen.items()
            if now - seen < MISSING_SECONDS
        }
        parts = [
            present.get(key)
            or {x: part[x] for x in IDENTITY if x in part} | {"missing": True}
            for key, (_, part) in sorted(self._seen.items())
        ]
        nodes = {part["id"]: part for part in parts if part["kind"] != "lane"}
        lanes = [part for part in parts if part["kind"] == "lane"]
        places = self._layout.place(nodes, ((x["from"], x["to"]) for x in lanes))
        return {
            "nodes": [
                node
                | {"x": round(places[key].real, 3), "y": round(places[key].imag, 3)}
                for key, node in nodes.items()
            ],
            "lanes": lanes,
        }
