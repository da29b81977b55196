from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.known_truth import PEER_DATA

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("peer") and not Path(PEER_DATA).is_dir():
        pytest.skip("other projects' data are not in ../shared/peer-data")
