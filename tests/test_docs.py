"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil

import matplotlib.pyplot as plt
import pytest

from simline.cli import main
from simline.scenario.settings import SETTINGS
from tests.common import DAY, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(python|console|csv) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run_console(block, capsys):
    """Run each `$ simline` line. What is shown under it must be printed, but for the seconds."""
    for command, shown in re.findall(
        r"^\$ simline (.*)\n((?:[^$\n].*\n|\n)*)", block, re.MULTILINE
    ):
        with pytest.raises(SystemExit) as stop:
            main(shlex.split(command, comments=True))
        printed = capsys.readouterr()
        assert stop.value.code == (2 if shown.startswith("Error") else 0), printed.err
        said = " ".join((printed.out + printed.err).split())
        for line in shown.splitlines():
            assert " ".join(re.sub(r"\d+\.\d\d s$|…", "", line).split()) in said


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "scenarios", "scenarios")
    (tmp_path / "day.csv").write_text(DAY)
    names = {"__name__": "example"}
    for language, file, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "console":
            run_console(block, capsys)
        elif file:
            (tmp_path / file).write_text(block, encoding="utf-8")
    plt.close("all")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_model_tabulates_every_setting():
    page = (ROOT / "docs/reference/model.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+)` \| (a station|the line) \|", page, re.MULTILINE)
    assert [(name, given_for == "a station") for name, given_for in rows] == [
        (name, setting.per_station) for name, setting in SETTINGS.items()
    ]
