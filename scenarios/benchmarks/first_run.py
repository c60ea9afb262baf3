"""The wait for `simline run` on the paint day with an empty cache, beside an earlier commit.

The search gets 1 s. The second run adds `--cv` and has the cache that the first one left.
"""

import argparse
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from io import BytesIO
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DAY = [
    str(ROOT / "scenarios/paint-day.csv"),
    "--rules",
    str(ROOT / "scenarios/paint-day-rules.csv"),
]


def seconds_of_run(package: Path, folder: Path, *flags: str) -> float:
    """Return how long the command takes with the `simline` in `package` and the folder's cache."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder), "PYTHONPATH": str(package)}
    command = [sys.executable, "-m", "simline", "run", *DAY, "--time-limit", "1", *flags]
    began = time.perf_counter()
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def row(name: str, package: Path) -> str:
    subprocess.run([sys.executable, "-m", "compileall", "-q", package / "simline"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        runs = ([], ["--cv", "0.05"], [])
        waits = [f"{seconds_of_run(package, Path(folder), *flags):.1f} s" for flags in runs]
    return f"| {name} | {' | '.join(waits)} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", default="e98914d", help="a commit; by default version 0.2.0")
    commit = parser.parse_args().baseline
    print("| version | first run | then with `--cv 0.05` | all compiled |\n|---|--:|--:|--:|")
    archive = subprocess.check_output(["git", "archive", commit, "simline"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as old, tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(old)
        print(row(commit, Path(old)), flush=True)
    print(row("this one", ROOT))
