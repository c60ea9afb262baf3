import pytest

from tests.board.boards import serving, write_day


@pytest.fixture
def board(tmp_path):
    with serving(tmp_path / "out", *write_day(tmp_path)) as client:
        yield client


@pytest.fixture
def empty_board(tmp_path):
    with serving(tmp_path / "out") as client:
        yield client
