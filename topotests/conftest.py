# SPDX-License-Identifier: GPL-2.0-or-later
"""Puts these tests under FRR's own topotest hooks. tools/topotest sets the paths."""

import importlib.util
from pathlib import Path

import pytest
from lib import topotest

pytest.register_assert_rewrite("testbed")

# Routers keep Linux's defaults, as users' do, but for the few that testbed sets.
topotest.fix_netns_limits = lambda namespace: None


def pytest_addoption(parser, pluginmanager):
    parser.addoption(
        "--debian-kernel", action="store_true", help="run the tests with that mark"
    )
    path = Path(topotest.__file__).parents[1] / "conftest.py"
    spec = importlib.util.spec_from_file_location("frr_conftest", path)
    hooks = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(hooks)
    pluginmanager.register(hooks)


def pytest_ignore_collect(collection_path, config):
    """Under emulation, importing a module takes seconds."""
    if config.option.debian_kernel and collection_path.match("test_*.py"):
        return "debian_kernel" not in collection_path.read_text() or None


def pytest_collection_modifyitems(config, items):
    def belongs(item):
        marked = bool(item.get_closest_marker("debian_kernel"))
        return marked == config.option.debian_kernel

    config.hook.pytest_deselected(items=[item for item in items if not belongs(item)])
    items[:] = filter(belongs, items)


@pytest.fixture(autouse=True)
def converged(net):
    """Each module has a fixture `net`, and each test starts with all routes in place."""
    net.wait_until_reachable()
