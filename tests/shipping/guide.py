# SPDX-License-Identifier: GPL-2.0-or-later
"""Follows a page of the manual in a sandbox, and compares its sample outputs with real ones."""

import re
from contextlib import contextmanager

from tools.lab import links
from tools.lab.node import Node, Router
from tools.lab.sandbox import TOP, LabError, Sandbox, wait_for
from tools.lab.wire import Bottleneck, Medium, Wire

PATIENCE = 120
EVENT = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d (.*)")
SAMPLE = re.compile(r"(?m)^(\w+)# (.*)\n((?:(?!\w+# ).*\n)*)")


def blocks(text):
    """The language and the text of each fenced block."""
    return re.findall(r"(?ms)^```(\w*)\n(.*?)^```", text)


def shapes(line):
    """What stays the same from run to run: an event's clauses without their figures,
    the number of cells in a row of figures, and every word of a heading."""
    if event := EVENT.match(line):
        text = re.sub(r"\b\d[\d.]*( [kM]bit/s)?", "N", event[1])
        return [clause.strip() for clause in re.split("[:;,(]", text)]
    cells = tuple(re.split(r"  +", line.strip()))
    return [len(cells) if re.search(r"\b\d", line) else cells]


def unmatched(sample, output):
    """Of events, only the subject and the first news of the last are sure to come again."""
    real = {shape for line in output.splitlines() for shape in shapes(line)}
    lines = [line for line in sample.splitlines() if line]
    wanted = lines[-1:] if EVENT.match(lines[-1]) else lines
    return [line for line in wanted if not real.issuperset(shapes(line)[:2])]


class Guide:
    def __init__(self, sandbox, page):
        self.sandbox = sandbox
        self.blocks = blocks((TOP / "doc" / page).read_text())
        self.unchecked = [text for kind, text in self.blocks if kind == "console"]
        self.nodes = {}

    def shell(self, script, node=None):
        """The output goes to a file, since a daemon would keep a pipe open."""
        inside = self.nodes[node].command() if node else []
        log = "/run/script.log"
        try:
            self.sandbox.run(*inside, "bash", "-ec", f"exec >{log} 2>&1\n{script}")
        except LabError as error:
            raise LabError(f"{error}\n{self.sandbox.path(log).read_text()}") from None

    def add(self, routers, others):
        """Routers have the hashing that the package sets up, and the rest is the page's job."""
        for seed, name in enumerate([*routers, *others], 1):
            node = (Router if name in routers else Node)(self.sandbox, name, "")
            self.nodes[name] = node
            self.sandbox.run("ip", "netns", "add", name)
            settings = links.router_sysctls(seed)
            if name in routers:
                settings = [x for x in settings if re.search("hash|dad", x)]
                settings.append("net.ipv4.ip_forward=0")
            self.shell(f"ip link set lo up; sysctl -qew {' '.join(settings)}", name)

    def cable(self, one, other):
        """Each end is a node and an interface, as in "r1 eth0"."""
        (a, a_link), (b, b_link) = one.split(), other.split()
        self.shell(f"ip link add {a_link} type veth peer {b_link} netns {b}", a)

    def line(self, router, link, mbit, delay_ms, far_link=None):
        """A provider's line to the node `internet`, with a modem's long buffer."""
        ends = [f"{link}-near", f"{link}-far"]
        Wire(self.sandbox, ends, Medium(delay_ms, bottleneck=Bottleneck(mbit, 200)))
        for end, node, name in zip(
            ends, [router, "internet"], [link, far_link or link]
        ):
            self.shell(f"ip link set {end} netns {node} name {name}")

    def attach(self, end, address, gateway=None):
        """Set up an interface of a node that the page does not configure."""
        node, link = end.split()
        self.shell(f"ip link set {link} up; ip address add {address} dev {link}", node)
        if gateway:
            self.shell(f"ip route add default via {gateway}", node)

    def limit(self, end, mbit):
        node, link = end.split()
        self.shell(f"tc {links.shaper(link, mbit)}", node)

    def titled(self, title):
        """The blocks whose first line is this comment."""
        found = [x for x in self.blocks if re.match(f"[#!] {title}\n", x[1])]
        assert found, f"no block begins with the comment '{title}'"
        return found

    def enter(self, name, title):
        router = self.nodes[name]
        for language, text in self.titled(title):
            if language == "frr":
                router.load(text)
            elif language == "nft":
                router.run("nft", "-f", "-", stdin=text)
            else:
                self.shell(text, name)

    def start(self, name, *daemons):
        for daemon in "mgmtd", "zebra", "antd", *daemons:
            self.nodes[name].start(daemon)
        self.enter(name, f"On {name}")

    def ping(self, node, address):
        self.shell(
            f"for try in $(seq {PATIENCE}); do"
            f" ping -c 1 -W 1 {address} >/dev/null && exit; sleep 0.5; done; false",
            node,
        )

    def download(self, client, server, address, flows):
        self.ping(client, address)
        self.shell("iperf3 --server --daemon", server)
        wait_for(lambda: self.nodes[server].run("ss", "-Hlt"), PATIENCE, "iperf3")
        self.shell(f"iperf3 -c {address} -R -P {flows} -C cubic -t 600 &", client)

    def ask(self, router, command):
        return self.sandbox.run("vtysh", "-N", router, "-c", command)

    def wait_for_text(self, router, command, pattern):
        wait_for(
            lambda: re.search(pattern, self.ask(router, command)),
            PATIENCE,
            f"'{pattern}' in `{command}` on {router}",
        )

    def check_samples(self):
        """Wait until each command of the next console block prints what the page shows."""
        samples = SAMPLE.findall(self.unchecked.pop(0))
        assert samples
        for router, command, sample in samples:
            assert sample.strip(), f"`{command}` has no output on the page"
            try:
                wait_for(
                    lambda: not unmatched(sample, self.ask(router, command)),
                    PATIENCE,
                    "the sample",
                )
            except LabError:
                output = self.ask(router, command)
                assert not unmatched(sample, output), f"`{command}` prints:\n{output}"


@contextmanager
def following(page):
    sandbox = Sandbox()
    try:
        guide = Guide(sandbox, page)
        yield guide
        assert guide.unchecked == []
    finally:
        sandbox.close()
