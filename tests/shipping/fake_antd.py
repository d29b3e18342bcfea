# SPDX-License-Identifier: GPL-2.0-or-later
"""A vty socket that answers for networks which are too large or too odd for the lab."""

import json
import math
import random
import socketserver
import threading
from itertools import pairwise

TOWNS = "office mill church quarry school ridge farm harbour silo clinic".split()


def router_id(number):
    return f"10.0.0.{number + 1}"


def topology(names, pairs):
    """Each link's load is 5% on the way back. On the way there it is the pair's third item."""
    links = [
        {
            "from": router_id(a),
            "to": router_id(b),
            "interface": f"eth{index}",
            "delayMs": 2.0,
            "queueDelayMs": 88.0 if load > 90 else 0.0,
            "loadPercent": load,
            "capacityBps": 8_000_000,
            "sentBps": 80_000 * load,
            "lossPercent": 0.1,
        }
        for index, (first, second, there) in enumerate(pairs)
        for a, b, load in ((first, second, there), (second, first, 5))
    ]
    nodes = [{"routerId": router_id(n), "hostname": x} for n, x in enumerate(names)]
    return {"routers": [x["routerId"] for x in nodes], "nodes": nodes, "links": links}


def village():
    """A ring of ten with a chord, two links from the office to the mill, and an uplink."""
    ring = [(a, b, 20) for a, b in pairwise([*range(1, 10), 0])]
    network = topology(TOWNS, [(0, 1, 97), (0, 1, 50), (2, 7, 75), *ring])
    download = {"capacityBps": 24e6, "rateBps": 12e6, "loadPercent": 50}
    uplink = {"name": "wan0", "state": "lossy", "download": download}
    network["nodes"][4] |= {"warningCount": 2, "uplinks": [uplink]}
    return network


def county(size):
    """Towers at random places, each linked to the two nearest of those built before it."""
    chooser = random.Random(1)
    places = [(chooser.random() * 1.5, chooser.random()) for _ in range(size)]
    pairs = [
        (a, b, round(100 * chooser.random() ** 4))
        for a in range(size)
        for b in sorted(range(a), key=lambda x: math.dist(places[a], places[x]))[:2]
    ]
    return topology([f"{TOWNS[n % 10]}-{n}" for n in range(size)], pairs)


def path(share, *routers):
    hops = [{"routerId": router_id(number)} for number in routers]
    return {"sharePercent": share, "delayMs": 2.0 * len(hops), "hops": hops}


class FakeAntd(socketserver.ThreadingUnixStreamServer):
    daemon_threads = True

    def __init__(self, folder):
        super().__init__(str(folder / "antd.vty"), None)
        self.folder = folder
        self.commands = []
        self.may_survey = threading.Event()
        self.may_survey.set()
        summary = {"routerId": router_id(0), "hostname": TOWNS[0], "warnings": []}
        # By the word after the VRF's name. A VRF's own answers are under (VRF, word).
        self.answers = {
            "json": summary | {"algorithm": "antnet", "status": "running"},
            "topology": village(),
            "trace": {"paths": [path(40, 9, 8, 7), path(60, 1, 2, 7)]},
        }
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def finish_request(self, request, client_address):
        command = request.recv(1000).decode().rstrip("\0")
        self.commands.append(command)
        vrf, word = command.split()[3:5]
        if word == "topology":
            self.may_survey.wait()
        answer = self.answers.get((vrf, word), self.answers.get(word, {}))
        request.sendall(json.dumps(answer).encode() + bytes(4))

    def asked(self, word):
        return [command for command in self.commands if word in command.split()]

    def stop(self):
        self.may_survey.set()
        self.shutdown()
        self.server_close()
