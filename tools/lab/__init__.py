# SPDX-License-Identifier: GPL-2.0-or-later
"""Networks of real FRR routers in namespaces: the demo and the benchmarks."""
