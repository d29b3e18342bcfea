# SPDX-License-Identifier: GPL-2.0-or-later
"""The part of packaging/check-image that runs in its namespaces: ARCHIVE SCRATCH."""

import json
import sys
from contextlib import suppress
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, Callable

from tools.lab.containerlab import Lab
from tools.lab.containers import Container, Image, join, output
from tools.lab.links import router_sysctls
from tools.lab.node import kernel_shares
from tools.lab.sandbox import LabError, wait_for
from tools.lab.udp import inside

H2 = "203.0.113.2"
# Docker and Podman both grant the USUAL capabilities, and the manual asks for the ADDED ones.
USUAL = (
    "chown dac_override fowner fsetid kill net_bind_service setfcap setgid setpcap setuid"
).split()
ADDED = ["net_admin", "net_raw", "sys_admin"]


def check(what: str, condition: Callable[[], object]) -> None:
    """The condition has a minute to hold, and until then its commands may fail."""
    failure = ""

    def holds() -> object:
        nonlocal failure
        try:
            return condition()
        except (LabError, OSError) as error:
            failure = str(error)
            return False

    with suppress(LabError):
        wait_for(holds, 60, what)
        print(f"PASS: {what}", flush=True)
        return
    raise LabError(f"{what}\n{failure}")


def _ip(router: Container, *words: str) -> Any:
    return json.loads(router.run(f"ip -j {' '.join(words)}"))


def _warnings(router: Container) -> list[Any]:
    state = json.loads(router.run("vtysh -d antd -c 'show ant-routing json'"))
    return list(state["warnings"])


def _fetch(node: Container, port: int, path: str) -> str:
    connection = HTTPConnection("127.0.0.1", port, timeout=30)
    inside(node.namespace, connection.connect)
    connection.request("GET", path)
    answer = connection.getresponse()
    if answer.status != 200:
        raise LabError(f"{path} on {node.name} gave the status {answer.status}")
    return answer.read().decode()


def _on_map(router: Container, port: int) -> set[str]:
    survey = json.loads(_fetch(router, port, "/state.json"))["survey"]
    if "answer" not in survey:
        raise LabError(f"the map is empty: {survey['error']}")
    return {node["name"] for node in survey["answer"]["nodes"]}


def _shares_under_load(host: Container, router: Container) -> dict[str, float]:
    report = host.run(f"iperf3 --client {H2} --parallel 16 --time 8 --json")
    rate = json.loads(report)["end"]["sum_received"]["bits_per_second"]
    shares = kernel_shares(partial(_ip, router), H2)
    split = ", ".join(
        f"{share:.0%} by {name}" for name, share in sorted(shares.items())
    )
    print(f"      {rate / 1e6:.1f} Mbit/s: {split}")
    return shares


def check_archive(archive: Path, name: str, image: Image) -> None:
    inspect = "skopeo", "inspect", "--config", f"docker-archive:{archive}:{name}"
    check(
        "Docker's manifest describes the same image",
        lambda: json.loads(output(*inspect)) == image.description,
    )
    traces = "etc/hostname", "etc/resolv.conf", "var/log", "var/lib/apt/lists"
    find = ["find", *(f"{image.root}/{x}" for x in traces), "-type", "f", "!", "-empty"]
    check("it holds no trace of this machine", lambda: not output(*find))


def check_lab(lab: Lab, image: Image) -> None:
    nodes = lab.deploy(image)
    r1, h1 = nodes["r1"], nodes["h1"]
    routers = [nodes[name] for name in nodes if lab.binds(name)]
    check("h1 reaches h2", partial(h1.run, f"ping -c 3 -i 0.1 -w 2 {H2}"))
    check("antd has no warning", lambda: not any(map(_warnings, routers)))
    # Linux before 6.11 has no seed.
    read_seed = "sysctl --ignore --values net.ipv4.fib_multipath_hash_seed"
    seeds = [seed for each in routers if (seed := each.run(read_seed))]
    check("the seeds differ", lambda: len(set(seeds)) == len(seeds))

    check("TCP takes all three paths", lambda: len(_shares_under_load(h1, r1)) == 3)
    r1.run("tc qdisc change dev eth1 root tbf rate 4mbit burst 10k latency 50ms")
    check(
        "it leaves a path that is slowed down",
        lambda: _shares_under_load(h1, r1).get("eth1", 0) < 0.25,
    )
    port = int(lab.nodes["r1"]["ports"][0].rpartition(":")[2])
    check("the exporter serves its page", lambda: "<html" in _fetch(r1, port, "/"))
    check("it has metrics", lambda: "antd_neighbor_up{" in _fetch(r1, port, "/metrics"))
    names = {router.name for router in routers}
    check("its map names every router", lambda: _on_map(r1, port) == names)
    check("antd logs", lambda: "ANT" in r1.run("cat /var/log/frr/frr.log"))
    r1.run("pkill -KILL --exact antd")
    check(
        "watchfrr restarts antd",
        lambda: "eth1" in r1.run("vtysh -d antd -c 'show ant-routing neighbor'"),
    )


def check_unprivileged(image: Image) -> None:
    """Two routers have only the image's own files, and are configured as they run."""
    pair = [
        Container(image, name, sysctls=router_sysctls(seed), capabilities=USUAL + ADDED)
        for seed, name in enumerate(("near", "far"), 1)
    ]
    join([(router, "eth1") for router in pair])
    for number, router in enumerate(pair, 1):
        router.run(f"ip address add 192.0.2.{number}/32 dev lo")
        lines = ["configure", "interface eth1", "ant-routing enable"]
        lines += ["router ant-routing", "redistribute connected"]
        configure = "vtysh" + "".join(f" -c '{line}'" for line in lines)
        check(
            f"{router.name} starts without --privileged",
            lambda: "ant-routing enable"
            in router.run(f"{configure} -c 'do show running-config'"),
        )
    check("the two route", partial(pair[0].run, "ping -c 3 -i 0.1 -w 2 192.0.2.2"))
    check("they have no warning", lambda: not any(map(_warnings, pair)))
    bare = Container(image, "bare", capabilities=USUAL)
    check(
        "a router without its capabilities says so and exits",
        lambda: bare.process.poll() == 1 and "SYS_ADMIN" in bare.log.read_text(),
    )


def main() -> None:
    archive, scratch = map(Path, sys.argv[1:])
    lab = Lab()
    try:
        image = Image(archive, lab.image, scratch)
        check_archive(archive, lab.image, image)
        check_lab(lab, image)
        check_unprivileged(image)
    except LabError as error:
        for log in sorted(scratch.glob("*/log")):
            print(f"==> The output of {log.parent.name}\n{log.read_text()}")
        sys.exit(f"FAIL: {error}")


if __name__ == "__main__":
    main()
