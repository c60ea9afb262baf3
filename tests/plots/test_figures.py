import re
import runpy

import pytest

from tests.common import ROOT

pytestmark = pytest.mark.slow


def test_the_script_redraws_exactly_the_pictures_that_are_shipped_and_shown(tmp_path):
    runpy.run_path(str(ROOT / "figures" / "redraw.py"))["redraw"](tmp_path, time_limit=0.1)
    drawn = {path.name for path in tmp_path.iterdir()}
    page = (ROOT / "docs/guides/plots.md").read_text(encoding="utf-8")
    assert drawn == {path.name for path in (ROOT / "figures").glob("*.png")} - {"board.png"}
    assert set(re.findall(r"\.\./figures/(.*?)\)", page)) <= drawn
