import dataclasses
import json
import shutil
import threading
from pathlib import Path

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import simline
from simline import InputError, SimlineWarning, studies
from simline.studies import steps

SAVED_BY_FIRST_RELEASE = Path(__file__).with_name("saved-format-1")


def no_step_may_run(monkeypatch):
    for step in (steps.SolveStep, steps.SimulateStep):
        monkeypatch.setattr(step, "run", lambda _: pytest.fail("a saved step was run again"))


@pytest.mark.parametrize(("stop_at", "reused"), [(2, 0), (5, 2)])
def test_an_interrupted_study_resumes_to_the_same_table(example, tmp_path, stop_at, reused):
    """Three searches come first, then six trials."""

    def interrupt(done, total):
        if done == stop_at:
            raise KeyboardInterrupt

    study = {"window": [13, 14, 15], "cv": [0, 0.1], "method": "level", "workers": 1}
    with pytest.raises(KeyboardInterrupt):
        studies.sweep(example, **study, save=tmp_path, progress=interrupt)
    before = {path: path.stat().st_ino for path in tmp_path.iterdir()}
    resumed = studies.sweep(example, **study, save=tmp_path)

    assert_frame_equal(resumed, studies.sweep(example, **study), check_exact=True)
    assert (len(before), resumed.attrs["reused"]) == (stop_at, reused)
    assert before == {path: path.stat().st_ino for path in before}


def test_a_search_that_was_cut_short_is_never_saved(example, tmp_path, monkeypatch):
    cut_short = dataclasses.replace(simline.solve(example, "level"), interrupted=True)
    with pytest.raises(KeyboardInterrupt):
        studies.compare(example, [lambda _: cut_short], save=tmp_path)
    monkeypatch.setattr(steps, "solve", lambda *_, **__: cut_short)
    with pytest.raises(KeyboardInterrupt):
        studies.compare(example, ["level"], save=tmp_path)
    assert not list(tmp_path.iterdir())


def test_what_the_first_release_saved_still_resumes(example, tmp_path, monkeypatch):
    """The sample stands for users' folders. It is never to be written anew."""
    folder = shutil.copytree(SAVED_BY_FIRST_RELEASE, tmp_path / "cases")
    line, study = example.replace(cv=0.1), {"replications": 3, "save": folder, "workers": 1}
    fresh = studies.compare(line, ["level", "AAABBB"], replications=3)
    no_step_may_run(monkeypatch)
    assert_frame_equal(studies.compare(line, ["level", "AAABBB"], **study), fresh)
    swept = studies.sweep(
        line, window={"S1": [19]}, cv=0, sequence="AAABBB", **study | {"replications": None}
    )
    assert swept["cost"].tolist() == [8]


@pytest.mark.parametrize(
    ("changes", "settings"),
    [
        ({"times": [[13, 8], [6, 11]]}, {}),
        ({"demand": {"A": 4}}, {}),
        ({"weight": 1}, {}),
        ({"start": 1}, {}),
        ({"cv": 0.2}, {}),
        ({"distribution": "gamma"}, {}),
        ({}, {"seed": 1}),
        ({}, {"policy": "skip"}),
        ({}, {"replications": 11}),
    ],
)
def test_a_changed_scenario_or_setting_reuses_nothing(example, tmp_path, changes, settings):
    def reused(line, **settings):
        settings = {"replications": 10} | settings
        return studies.compare(line, ["level"], save=tmp_path, **settings).attrs["reused"]

    line = example.replace(cv=0.1)
    assert [reused(line), reused(line.replace(**changes), **settings), reused(line)] == [0, 0, 1]


def test_another_budget_searches_again(example, tmp_path):
    for budget in ({}, {"time_limit": 10}, {"time_limit": 3}, {"iterations": 9}):
        studies.compare(example, ["level"], save=tmp_path, **budget)
    assert len(list(tmp_path.glob("plan-*"))) == 3


def test_callables_of_one_name_do_not_share_results(example, tmp_path):
    def cost(sequence, spread):
        def distribution(rng, cv, size):
            return np.resize([1 - spread, 1 + spread], size)

        line = example.replace(cv=0.1, distribution=distribution)
        table = studies.compare(line, [lambda _: sequence], replications=2, save=tmp_path)
        return table["cost"][0], table.attrs["reused"]

    assert [cost("AAABBB", 0), cost("AABBAB", 0), cost("AAABBB", 0)] == [(13, 0), (6, 0), (13, 1)]
    assert cost("AAABBB", 0.5)[0] > 13


def test_a_callable_that_cannot_be_read_runs_every_time(example, tmp_path):
    lock = threading.Lock()
    table = studies.compare(example, [lambda _: lock and "AAABBB"], save=tmp_path)
    assert table["cost"][0] == 13
    assert not list(tmp_path.glob("plan-*"))


def test_a_failed_case_is_not_saved(example, tmp_path):
    with pytest.warns(SimlineWarning, match="failed"):
        studies.compare(example, [lambda _: None], save=tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "damage",
    [
        lambda record: json.dumps(record)[:50],
        lambda record: "[]",
        lambda record: json.dumps(record | {"result": {}}),
        lambda record: json.dumps(record | {"format": 2}),
        lambda record: json.dumps(record | {"inputs": {}}),
    ],
)
def test_a_damaged_file_is_computed_again(example, tmp_path, damage):
    studies.compare(example, ["AAABBB"], save=tmp_path)
    (path,) = tmp_path.iterdir()
    path.write_text(damage(json.loads(path.read_text())))
    table = studies.compare(example, ["AAABBB"], save=tmp_path)
    assert (table["cost"][0], table.attrs["reused"]) == (13, 0)


def test_a_folder_that_cannot_be_written_is_found_first(example, tmp_path):
    ran = []
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="a folder is needed"):
        studies.compare(example, [ran.append], save=tmp_path / "file")
    assert not ran
