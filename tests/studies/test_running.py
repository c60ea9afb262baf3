import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, contextmanager
from importlib import import_module
from multiprocessing import get_context

import pytest
from pandas.testing import assert_frame_equal

from simline import SimlineWarning, studies
from simline.studies.running import local_pool
from simline.studies.running.cluster import cluster_at
from tests.common import Unanswering

pytestmark = pytest.mark.slow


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


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        yield pool


@contextmanager
def local_cluster(workers):
    distributed = pytest.importorskip("distributed")
    on_loopback = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=workers, threads_per_worker=2, **on_loopback
    ) as cluster:
        yield cluster


@pytest.fixture(scope="module")
def dask():
    with local_cluster(1) as cluster, cluster_at(cluster.scheduler_address) as executor:
        yield executor


@pytest.fixture(params=["pool", pytest.param("dask", marks=pytest.mark.slow)])
def elsewhere(request):
    return request.getfixturevalue(request.param)


def test_threads_give_the_same_table(example):
    with ThreadPoolExecutor(3) as threads:
        assert_frame_equal(study(example, executor=threads), study(example), check_exact=True)


def test_other_processes_give_the_same_table(example, elsewhere):
    assert_frame_equal(study(example, executor=elsewhere), study(example), check_exact=True)


def test_a_reused_executor_gets_a_class_as_it_is_now(example, elsewhere, tmp_path):
    class Method:
        def __call__(self, _):
            return getattr(self, "order", "ABABAB")

    def cost():
        return studies.compare(example, [Method()], executor=elsewhere, save=tmp_path)["cost"][0]

    costs = []
    for Method.order in ("AAABBB", "AABBAB"):
        costs.append(cost())
    del Method.order
    assert [*costs, cost()] == [13, 6, 0]


BESIDE = """
import functools, os

@functools.cache
def order():
    return "AAABBB"

def method(line):
    return os.getpid() != {} and order()
"""


def test_a_method_from_a_file_beside_the_script_travels(example, elsewhere, tmp_path, monkeypatch):
    (tmp_path / "beside.py").write_text(BESIDE.format(os.getpid()))
    monkeypatch.syspath_prepend(tmp_path)
    try:
        table = studies.compare(example, [import_module("beside").method], executor=elsewhere)
    finally:
        del sys.modules["beside"]
    assert table["cost"][0] == 13


def test_warnings_come_back_every_time(example, elsewhere):
    def cautious(_):
        warnings.warn("from afar", SimlineWarning, stacklevel=1)
        return "AAABBB"

    for _ in range(2):
        with pytest.warns(SimlineWarning, match="from afar"):
            studies.compare(example, [cautious], executor=elsewhere)


def test_milp_starts_its_own_process_there(example, elsewhere):
    """Dask's workers are daemons, and a pool's process waits for its children at the end."""
    table = studies.compare(example.replace(window=12), ["milp"], executor=elsewhere, time_limit=99)
    assert table["optimal"][0]


def test_what_cannot_travel_runs_here_and_says_so(example, elsewhere):
    lock = threading.Lock()
    with pytest.warns(SimlineWarning, match="runs here: .*lock"):
        table = studies.compare(example, [lambda _: lock and "AABBAB"], executor=elsewhere)
    assert table["cost"][0] == 6


def test_a_lost_scheduler_is_named(example):
    with (
        local_cluster(0) as cluster,
        pytest.warns(SimlineWarning) as caught,
        cluster_at(cluster.scheduler_address) as executor,
    ):
        threading.Timer(0.3, cluster.close).start()
        table = studies.compare(example, ["level", "AAABBB"], executor=executor)
    assert "no workers yet" in str(caught[0].message)
    assert table["error"].str.contains("scheduler is lost").all()


def test_a_step_that_the_executor_loses_fails_alone(example, tmp_path):
    """Each result is saved before the next step is handed in."""
    saved = []

    class Leaky(Executor):
        def submit(self, function, step):
            saved.append(len(list(tmp_path.iterdir())))
            future = Future()
            future.cancel() if len(saved) == 2 else future.set_result(function(step))
            return future

    with pytest.warns(SimlineWarning, match="AABBAB .the executor dropped it"):
        table = studies.compare(
            example, ["AAABBB", "AABBAB", "ABABAB"], executor=Leaky(), save=tmp_path
        )
    assert table["cost"].dropna().tolist() == [13, 0]
    assert saved == [0, 1, 1]


def test_ctrl_c_as_on_windows_reaches_the_wait_for_an_executor(example):
    with closing(Unanswering()) as executor, pytest.raises(KeyboardInterrupt):
        studies.compare(example, ["AAABBB"], executor=executor)
    assert not executor.gave_up


def test_a_short_study_starts_no_worker(example, monkeypatch):
    monkeypatch.setattr(local_pool, "working_clock", lambda: 0)
    monkeypatch.setattr(local_pool, "Worker", lambda: pytest.fail("a worker was started"))
    table = studies.compare(example, [lambda _: time.sleep(0.25) or "AAABBB", "level"], workers=4)
    assert table["cost"].tolist() == [13, 0]


def test_a_worker_shares_the_work_passes_on_warnings_and_is_gone_afterwards(example, tmp_path):
    def chatter():
        print("this must not get into the output")
        warnings.warn("from afar", SimlineWarning, stacklevel=1)

    grid, method = {"window": [14, 15], "cv": 0.1}, with_a_worker(tmp_path, chatter)
    with pytest.warns(SimlineWarning, match="from afar"):
        table = studies.sweep(example, **grid, method=method, workers=2)
    assert_frame_equal(table, studies.sweep(example, **grid, method=lambda _: "AAABBB", workers=1))
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "worker").read_text()), 0)


@pytest.mark.filterwarnings("ignore:what cannot go")
def test_a_worker_that_dies_fails_only_its_case_and_what_cannot_travel_stays(example, tmp_path):
    lock, fatal = threading.Lock(), with_a_worker(tmp_path, lambda: os._exit(7))
    candidates = [fatal, lambda _: lock and "AABBAB", fatal, "level"]
    with pytest.warns(SimlineWarning, match="1 of 4 cases failed.*its process crashed"):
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


STUCK = """
import os, time
import simline

CALLER = os.getpid()

def method(line):
    if os.getpid() != CALLER:
        os.write(2, b"at work\\n")
    time.sleep(600)

try:
    line = simline.Scenario([[13], [6]], cycle_time=10, window=14)
    simline.studies.sweep(line, window=[14, 15], method=method, workers=2)
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.skipif(os.name != "posix", reason="it signals a process group")
@pytest.mark.parametrize("ctrl_c", [True, False], ids=["Ctrl-C", "caller killed"])
def test_a_busy_worker_ends_with_its_caller(ctrl_c):
    """The pipes close only once every process that holds them has gone."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", STUCK], **pipes, process_group=0) as caller:
        assert caller.stderr.readline() == "at work\n"
        os.killpg(caller.pid, signal.SIGINT) if ctrl_c else caller.kill()
        said = caller.communicate(timeout=60)
    assert said == ("interrupted\n", "") if ctrl_c else caller.returncode < 0


def test_a_worker_imports_nothing_from_the_current_folder(tmp_path):
    (tmp_path / "random.py").write_text("raise SystemExit('random.py was imported')")
    script = (
        "import os\nfrom simline.support.workers import Worker\n"
        "worker = Worker()\nprint(worker.submit(abs, -3).result(), os.getenv('PYTHONSAFEPATH'))\n"
        "worker.close()"
    )
    done = subprocess.run(
        [sys.executable, "-c", f"import sys\nsys.path.remove('')\n{script}"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (done.stdout, done.stderr) == ("3 None\n", "")
