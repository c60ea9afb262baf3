import os

import pytest
from hypothesis import HealthCheck, settings

from tests.common import worked_example

os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")


@pytest.fixture
def example():
    return worked_example()
