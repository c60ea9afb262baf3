"""The command in other people's shells, code pages and Matplotlib settings."""

import io
import os
import subprocess
import sys

import pytest
from numba.core import event

from simline.cli import main, terminal
from simline.cli.paper import _LEGEND
from simline.cli.template import quoted
from tests.common import DAY, ROOT


@pytest.mark.slow
def test_a_notebooks_backend_and_latex_do_not_reach_the_pictures(tmp_path):
    (tmp_path / "day.csv").write_text(DAY)
    (tmp_path / "matplotlibrc").write_text("text.usetex: True  # café", "cp1252")
    theirs = {"MPLBACKEND": "module://matplotlib_inline.backend_inline", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "simline", "simulate", "day.csv"]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | theirs, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "simline-out" / "gantt.png").exists()


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_signs_are_spelled_where_the_code_page_lacks_them(monkeypatch, encoding):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    terminal.say(_LEGEND)
    terminal.print_table({"δ 1": ["3 ± 1"]})
    stream.seek(0)
    assert "?" not in (said := stream.read())
    assert "(lost work - bound C)" in said


def test_a_path_is_quoted_for_the_users_shell():
    assert quoted(r"C:\plans\day.xlsx", windows=True) == r"C:\plans\day.xlsx"
    assert quoted("my day.xlsx", windows=True) == '"my day.xlsx"'
    assert quoted("my day.xlsx", windows=False) == "'my day.xlsx'"


def test_compiling_is_announced_once_also_into_a_pipe(monkeypatch, capsys):
    monkeypatch.setattr(terminal, "_complain_once", terminal._once(terminal.complain))
    for _ in range(2):
        with terminal.progress("Sequencing"), event.trigger_event("numba:compile"):
            pass
    assert capsys.readouterr() == ("", "Compiling for this machine; later runs skip this.\n")


def test_the_help_has_each_flag_under_its_heading(capsys):
    with pytest.raises(SystemExit):
        main(["run", "--help"])
    sections = {part.split(":")[0]: part for part in capsys.readouterr().out.split("\n\n")}
    assert "--sheet" in sections["Reading the table"]
    assert "--time-limit" in sections["Sequencing"]
    assert sections["Other"].count("--") == 1


def test_the_help_leaves_out_the_papers_variants_which_still_work(capsys):
    for arguments in (["--help"], ["--method", "ud1-ex", "--idle-weight", "2", "--json"]):
        with pytest.raises(SystemExit) as stop:
            main(["run", *arguments])
        assert stop.value.code == 0
        assert "--idle" not in capsys.readouterr().out


def test_a_name_with_brackets_is_no_pattern_on_windows(monkeypatch):
    settings = {}
    monkeypatch.setattr("simline.cli.app", lambda _, **given: settings.update(given))
    main(["check", "day[1].csv"])
    assert settings["windows_expand_args"] is False
