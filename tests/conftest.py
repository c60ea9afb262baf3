import os
import shutil
from pathlib import Path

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


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    with playwright.sync_playwright() as driver:
        own = driver.chromium.executable_path
        on_path = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
        found = own if Path(own).exists() else next(filter(None, on_path), None)
        if found is None:
            pytest.skip("there is no Chromium: run `playwright install chromium`")
        yield driver.chromium.launch(executable_path=found)
