# SPDX-License-Identifier: GPL-2.0-or-later
"""Benchmarks that run in antsim."""
