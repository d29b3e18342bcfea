# SPDX-License-Identifier: GPL-2.0-or-later
"""What antd's topotests share, on top of FRR's topotest library."""

from testbed.network import Link, network
from testbed.polling import eventually, throughout
from testbed.traffic import load

ROUTER = "router ant-routing"

__all__ = ["ROUTER", "Link", "eventually", "load", "network", "throughout"]
