import os
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from pandas.testing import assert_frame_equal

from simline import SimlineWarning, studies
from simline.studies.running import crew
from simline.studies.running.cluster import cluster_at


def study(line, **where):
    """Built-in methods and a lambda, with varying times."""
    candidates = ["current", "level", "AABBAB", lambda line: sorted(line.current_sequence)]
    return studies.compare(line.replace(cv=0.1), candidates, "stop", replications=50, **where)


def with_a_worker(folder, in_worker):
    """A method that holds the caller up until a worker has taken a case."""
    caller, mark = os.getpid(), folder / "worker"

    def method(line):
        if os.getpid() != caller:
            mark.write_text(str(os.getpid()))
            in_worker()
        give_up = time.monotonic() + 120
        while not mark.exists():
            assert time.monotonic() < give_up, "no worker came"
            time.sleep(0.01)
        return "AAABBB"

    return method


@pytest.mark.parametrize(
    "executor",
    [lambda: ThreadPoolExecutor(3), lambda: ProcessPoolExecutor(1, get_context("spawn"))],
)
def test_an_executor_gives_the_same_table(example, executor):
    with executor() as pool:
        assert_frame_equal(study(example, executor=pool), study(example), check_exact=True)


def test_a_dask_cluster_gives_the_same_table(example):
    distributed = pytest.importorskip("distributed")
    on_loopback = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **on_loopback) as cluster,
        cluster_at(cluster.scheduler_address) as executor,
    ):
        assert_frame_equal(study(example, executor=executor), study(example), check_exact=True)
        here = os.getpid()
        only_there = [lambda _: os.getpid() != here and "AAABBB"]
        elsewhere = studies.compare(example, only_there, executor=executor)
    assert elsewhere["cost"][0] == 13


def test_a_step_that_the_executor_loses_fails_alone(example, tmp_path):
    """Each result is saved before the next step is handed in."""
    saved = []

    class Leaky(Executor):
        def submit(self, function, step):
            saved.append(len(list(tmp_path.iterdir())))
            future = Future()
            future.cancel() if len(saved) == 2 else future.set_result(function(step))
            return future

    with pytest.warns(SimlineWarning, match="AABBAB .CancelledError"):
        table = studies.compare(
            example, ["AAABBB", "AABBAB", "ABABAB"], executor=Leaky(), save=tmp_path
        )
    assert table["cost"].dropna().tolist() == [13, 0]
    assert saved == [0, 1, 1]


def test_a_short_study_starts_no_worker(example, monkeypatch):
    monkeypatch.setattr(crew, "_clock", lambda: 0)
    monkeypatch.setattr(crew, "Worker", lambda: pytest.fail("a worker was started"))
    table = studies.compare(example, [lambda _: time.sleep(0.25) or "AAABBB", "level"], workers=4)
    assert table["cost"].tolist() == [13, 0]


def test_a_worker_shares_the_work_passes_on_warnings_and_is_gone_afterwards(example, tmp_path):
    def chatter():
        print("this must not get into the pipe")
        warnings.warn("from afar", SimlineWarning, stacklevel=1)

    grid, method = {"window": [14, 15], "cv": 0.1}, with_a_worker(tmp_path, chatter)
    with pytest.warns(SimlineWarning, match="from afar"):
        table = studies.sweep(example, **grid, method=method, workers=2)
    assert_frame_equal(table, studies.sweep(example, **grid, method=lambda _: "AAABBB", workers=1))
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "worker").read_text()), 0)


def test_a_worker_that_dies_fails_only_its_case_and_what_cannot_travel_stays(example, tmp_path):
    lock, fatal = threading.Lock(), with_a_worker(tmp_path, lambda: os._exit(7))
    candidates = [fatal, lambda _: lock and "AABBAB", fatal, "level"]
    with pytest.warns(SimlineWarning, match="1 of 4 cases failed.*ended with status 7"):
        table = studies.compare(example, candidates, workers=2)
    assert table["cost"].dropna().to_dict() == {0: 13, 1: 6, 3: 0}


SCRIPT = """
import os, pathlib, time
import simline

print("the script runs")
CALLER, MARK = os.getpid(), pathlib.Path("worker")

def wait_for_a_worker():
    if os.getpid() != CALLER:
        MARK.touch()
    while not MARK.exists():
        time.sleep(0.01)

line = simline.Scenario([[13], [6]], [2, 2], cycle_time=10, window=14)
method = lambda line: wait_for_a_worker() or sorted(line.current_sequence)
table = simline.studies.sweep(line, window=[14, 15], method=method, workers=2)
print(table["cost"].tolist())
"""


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert (done.stdout, done.stderr) == ("the script runs\n[2.0, 1.0]\n", "")
