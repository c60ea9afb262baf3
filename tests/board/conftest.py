import pytest

from simline.plots import overview
from tests.board.boards import serving, write_day


@pytest.fixture
def board(tmp_path):
    with serving(tmp_path / "out", *write_day(tmp_path)) as client:
        yield client


@pytest.fixture
def empty_board(tmp_path):
    with serving(tmp_path / "out") as client:
        yield client


@pytest.fixture
def no_plots(monkeypatch):
    """Leave the plots out of each release, as they take most of its time."""
    for name in ("overview", "background"):
        monkeypatch.setattr(overview, name, lambda *_, **__: {})
