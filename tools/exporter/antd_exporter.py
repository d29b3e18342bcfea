#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Serves antd's state as Prometheus metrics, and a live map of the network."""

import argparse
import re
import signal
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Sequence

from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import Metric
from prometheus_client.registry import Collector

# This file is run by its path, from a checkout or from the package's copy of this folder.
sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
sys.dont_write_bytecode = True

from tools.exporter.live_map import LiveMap  # noqa: E402
from tools.exporter.server import Server  # noqa: E402
from tools.exporter.vty import Json, ask  # noqa: E402

Labels = dict[str, str]


@dataclass(frozen=True)
class Gauge:
    key: str  # in the JSON
    name: str
    help: str
    divisor: int = 1  # to Prometheus's base unit


SUMMARY = (
    Gauge("uptimeSeconds", "uptime_seconds", "Time since the protocol started"),
    Gauge("neighborCount", "neighbors", "Adjacencies"),
    Gauge("routerCount", "routers", "Other routers that can be reached"),
    Gauge("prefixCount", "prefixes", "Prefixes known"),
)
INTERFACE = (
    Gauge("up", "interface_up", "Whether the protocol runs on it"),
    Gauge("rateBps", "interface_rate_bytes_per_second", "Rate of the link", 8),
    Gauge("sentBps", "interface_sent_bytes_per_second", "Traffic sent", 8),
    Gauge("receivedBps", "interface_received_bytes_per_second", "Traffic received", 8),
    Gauge("loadPercent", "interface_load_ratio", "Traffic offered over capacity", 100),
    Gauge("queueDelayMs", "interface_queue_seconds", "Wait in the queue", 1000),
)
NEIGHBOR = (
    Gauge("uptimeSeconds", "neighbor_uptime_seconds", "Age of the adjacency"),
    Gauge("rttMs", "neighbor_rtt_seconds", "Round trip, with queues", 1000),
    Gauge("delayMs", "neighbor_delay_seconds", "One way, without queues", 1000),
    Gauge("lossPercent", "neighbor_loss_ratio", "Loss towards it", 100),
    Gauge("dataLossPercent", "neighbor_data_loss_ratio", "With congestion", 100),
    Gauge("capacityBps", "neighbor_capacity_bytes_per_second", "What gets through", 8),
    Gauge("losesLargePackets", "neighbor_loses_large_packets", "Full-size ants fail"),
    Gauge("forwardsIpv4", "neighbor_forwards_ipv4", "It has not stopped forwarding"),
    Gauge("forwardsIpv6", "neighbor_forwards_ipv6", "It has not stopped forwarding"),
)
UPLINK = (
    Gauge("capacityBps", "uplink_capacity_bytes_per_second", "What gets through", 8),
    Gauge("sentBps", "uplink_sent_bytes_per_second", "Traffic sent", 8),
    Gauge("queueDelayMs", "uplink_queue_seconds", "Wait in the queue", 1000),
    Gauge("rttMs", "uplink_rtt_seconds", "Round trip of its pings", 1000),
)
UPLINK_DIRECTION = (
    Gauge("capacityBps", "uplink_line_capacity_bytes_per_second", "When full", 8),
    Gauge("rateBps", "uplink_line_bytes_per_second", "Traffic", 8),
    Gauge("shaperBps", "uplink_line_shaper_bytes_per_second", "antd's limit", 8),
    Gauge("queueDelayMs", "uplink_line_queue_seconds", "Wait in the queue", 1000),
)
UPLINK_FAMILY = (
    Gauge("sharePercent", "uplink_share_ratio", "Share of the new flows", 100),
    Gauge("lossPercent", "uplink_loss_ratio", "Loss of its pings", 100),
)
DESTINATION = (
    Gauge("distanceMs", "destination_delay_seconds", "Delay without queues", 1000),
    Gauge("trafficBps", "destination_sent_bytes_per_second", "Traffic sent", 8),
)


def as_utf8(name: str) -> str:
    """An interface's name may be any bytes, but one such label would fail the scrape."""
    return name.encode(errors="surrogateescape").decode(errors="backslashreplace")


class Scrape:
    def __init__(self) -> None:
        self.families: dict[str, Metric] = {}

    def add(self, name: str, help: str, labels: Labels, value: float) -> None:
        family = "antd_" + name.removesuffix("_total")
        if family not in self.families:
            kind = "counter" if name.endswith("_total") else "gauge"
            self.families[family] = Metric(family, help, kind)
        text = {label: as_utf8(name) for label, name in labels.items()}
        self.families[family].add_sample(f"antd_{name}", text, value)

    def gauges(self, gauges: Sequence[Gauge], labels: Labels, entry: Json) -> None:
        for gauge in gauges:
            if gauge.key in entry:  # antd leaves out what it has not measured
                value = entry[gauge.key] / gauge.divisor
                self.add(gauge.name, gauge.help, labels, value)

    def summary(self, vrf: Labels, summary: Json) -> None:
        running = "routerId" in summary
        self.add("running", "Whether the protocol runs in the VRF", vrf, running)
        if summary:
            info = {"router_id": summary.get("routerId", "")}
            info |= {key: summary[key] for key in ("algorithm", "status")}
            self.add("info", "Router id, algorithm and status", vrf | info, 1)
            warnings = len(summary["warnings"])
            self.add("warnings", "Warnings in show ant-routing", vrf, warnings)
            for text in dict.fromkeys(summary["warnings"]):
                self.add("warning", "One of those warnings", vrf | {"text": text}, 1)
        self.gauges(SUMMARY, vrf, summary)

    def neighbor(self, vrf: Labels, neighbor: Json) -> None:
        labels = vrf | neighbor_labels(neighbor)
        up = neighbor["state"] == "up"
        self.add("neighbor_up", "Whether its state is up", labels, up)
        sources = {
            f"{figure}_source": neighbor.get(f"{figure}Source", "unknown")
            for figure in ("capacity", "loss")
        }
        self.add("neighbor_info", "Where its figures come from", labels | sources, 1)
        self.gauges(NEIGHBOR, labels, neighbor)

    def uplink(self, vrf: Labels, uplink: Json) -> None:
        labels = vrf | {"interface": uplink["name"]}
        self.gauges(UPLINK, labels, uplink)
        for direction in ("download", "upload"):
            figures = uplink.get(direction, {})
            self.gauges(UPLINK_DIRECTION, labels | {"direction": direction}, figures)
        for access in (uplink, uplink.get("ipv6", {})):
            if "state" not in access:
                continue
            own = labels | {"family": access["family"]}
            works = access["state"] in ("up", "standby")
            self.add("uplink_up", "Whether its state is up or standby", own, works)
            info = {key: access.get(key, "") for key in ("state", "reason")}
            self.add("uplink_info", "Its state, and why", own | info, 1)
            self.gauges(UPLINK_FAMILY, own, access)

    def destination(self, vrf: Labels, destination: Json) -> None:
        labels = vrf | {"destination": destination["destination"]}
        total = sum(hop["weight"] for hop in destination["hops"])
        self.gauges(DESTINATION, labels, destination)
        for hop in destination["hops"]:
            share = hop["weight"] / total if total else 0
            via = labels | neighbor_labels(hop)
            self.add("next_hop_share_ratio", "Share of the flows", via, share)

    def statistics(self, vrf: Labels, counters: Json) -> None:
        for key, value in counters.items():
            name = re.sub("([A-Z])", r"_\1", key).lower()
            self.add(f"{name}_total", f"The counter {key}", vrf, value)


def neighbor_labels(entry: Json) -> Labels:
    return {"interface": entry["interface"], "neighbor": entry["routerId"]}


@dataclass(eq=False)
class AntCollector(Collector):
    path: Path
    vrfs: Sequence[str]
    destinations: bool
    fault: str | None = None  # of the last scrape

    def read_vrf(self, scrape: Scrape, name: str) -> None:
        def show(what: str) -> Json:
            return ask(self.path, f"show ant-routing vrf {name} {what} json")

        vrf = {"vrf": name}
        scrape.summary(vrf, show(""))
        scrape.statistics(vrf, show("statistics"))
        for entry in show("interface").get("interfaces", []):
            scrape.gauges(INTERFACE, vrf | {"interface": entry["name"]}, entry)
        for entry in show("neighbor").get("neighbors", []):
            scrape.neighbor(vrf, entry)
        for entry in show("uplink").get("uplinks", []):
            scrape.uplink(vrf, entry)
        if self.destinations:
            for entry in show("pheromone").get("destinations", []):
                scrape.destination(vrf, entry)

    def collect(self) -> Iterator[Metric]:
        scrape, fault = Scrape(), None
        try:
            for name in self.vrfs:
                self.read_vrf(scrape, name)
        except (OSError, ValueError) as error:
            scrape, fault = Scrape(), f"cannot read antd at {self.path}: {error}"
            if fault != self.fault:
                print(fault, file=sys.stderr)
        self.fault = fault
        scrape.add("up", "Whether antd answered", {}, not fault)
        yield from scrape.families.values()


def port_number(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)


def vrf_name(text: str) -> str:
    if not text.isprintable() or text.split() != [text]:
        raise argparse.ArgumentTypeError(f"{text!r} is not one word")
    return text


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--address", default="127.0.0.1", help="listen here (%(default)s)")
    add("--port", default=9199, type=port_number, help="on this port (%(default)s)")
    add("--vrf", action="append", type=vrf_name, help="may be repeated (default)")
    add("--pathspace", default="", help="the name after antd's -N")
    add("--run-folder", default="/var/run/frr", help="FRR's sockets (%(default)s)")
    add("--no-destinations", action="store_true", help="no series for each router")
    add("--once", action="store_true", help="print the metrics and exit")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    collector = AntCollector(
        Path(arguments.run_folder, arguments.pathspace, "antd.vty"),
        list(dict.fromkeys(arguments.vrf or ["default"])),
        destinations=not arguments.no_destinations,
    )
    registry = CollectorRegistry()
    registry.register(collector)
    if arguments.once:
        sys.stdout.buffer.write(generate_latest(registry))
        sys.exit(1 if collector.fault else 0)
    live_map = LiveMap(collector.path, collector.vrfs)
    try:
        server = Server(arguments.address, arguments.port, registry, live_map)
    except (OSError, UnicodeError) as error:
        sys.exit(f"cannot listen on {arguments.address} port {arguments.port}: {error}")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    server.serve_forever()


if __name__ == "__main__":
    main()
