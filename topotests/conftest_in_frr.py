# SPDX-License-Identifier: GPL-2.0-or-later
"""What antd's topotests need in FRR's tree."""

import sys
from pathlib import Path

import pytest
from lib import topotest

sys.path.insert(0, str(Path(__file__).parent))
pytest.register_assert_rewrite("testbed")


@pytest.fixture(scope="package", autouse=True)
def linux_defaults():
    """Routers keep them, as users' do, but for the few that testbed sets."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(topotest, "fix_netns_limits", lambda namespace: None)
        yield


@pytest.fixture(autouse=True)
def converged(net):
    """Each module has a fixture `net`, and each test starts with all routes in place."""
    net.wait_until_reachable()
