# SPDX-License-Identifier: GPL-2.0-or-later
"""The data that neighbours count for each other."""

from testbed.polling import eventually

# antd's own liveness echoes count as data where a link has only IPv4.
ECHO_BYTES = 50


def counts(router, other, way):
    """Packets and bytes over all their links; (None, None) unless each is counted."""
    rows = router.show("neighbor").get("neighbors", [])
    rows = [row for row in rows if row["routerId"] == other.address]
    if not rows or any(f"{way}Packets" not in row for row in rows):
        return None, None
    return tuple(sum(row[way + unit] for row in rows) for unit in ("Packets", "Bytes"))


class Meter:
    """What two neighbours have counted from one to the other since now."""

    def __init__(self, sender, receiver):
        self.ends = (sender, receiver, "sent"), (receiver, sender, "received")
        self.start = self.settled()

    def totals(self):
        return [counts(*end) for end in self.ends]

    def settled(self):
        eventually(self.totals, lambda ends: None not in ends[0] + ends[1])
        return self.totals()

    def read(self):
        pairs = zip(self.totals(), self.start)
        return [(now[0] - then[0], now[1] - then[1]) for now, then in pairs]

    def expect(self, packets, size):
        def is_right(end):
            """The ends are read at different moments, and so may differ in echoes."""
            echoes = end[0] - packets
            return echoes >= 0 and end[1] == packets * size + echoes * ECHO_BYTES

        eventually(self.read, lambda ends: all(map(is_right, ends)), seconds=20)


def ping(source, address, count, options=""):
    own = source.address6 if ":" in address else source.address
    source.run(f"ping -q -c {count} -i 0.002 -W 2 {options} -I {own} {address}")
