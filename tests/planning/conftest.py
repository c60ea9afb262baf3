import json

import pytest

from simline.cli import main
from simline.plots import overview
from tests.planning import small_week


@pytest.fixture
def no_plots(monkeypatch):
    for name in ("overview", "background"):
        monkeypatch.setattr(overview, name, lambda *_, **__: {})


@pytest.fixture
def command(tmp_path, monkeypatch, capsys, no_plots):
    """Run a command among the small week's files. The rows' order is released in monday/."""
    monkeypatch.chdir(tmp_path)
    small_week.write_files()

    def run(line, *more, status=0):
        name, _, flags = line.partition(" ")
        with pytest.raises(SystemExit) as stop:
            main([name, *small_week.FLAGS.split(), *flags.split(), *more])
        printed = capsys.readouterr()
        assert stop.value.code == status, printed.err
        if "--json" in line and not status:
            return json.loads(printed.out)
        return " ".join((printed.out + printed.err).split())

    run("simulate --out monday")
    return run
