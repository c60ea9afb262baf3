"""Kernels are compiled once, into a cache of the user's own and never into the install."""

import os
import subprocess
import sys

from tests.support import ROOT

EVALUATE = """
import simline
from simline.compiling import announced
with announced(lambda: print("compiling")):
    print(simline.evaluate(simline.Scenario([[13], [13]], cycle_time=10, window=14)).cost)
"""


def evaluate_in_a_new_process(**variables):
    environment = {k: v for k, v in os.environ.items() if "CACHE" not in k} | variables
    command = [sys.executable, "-c", EVALUATE]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    return done.stdout.split()


def test_compilation_is_announced_once_even_without_a_usable_home(tmp_path):
    (tmp_path / "home").write_text("a file, so that nothing can be made under it")
    places = {"HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path)}
    assert evaluate_in_a_new_process(**places) == ["compiling", "2.0"]
    assert evaluate_in_a_new_process(**places) == ["2.0"]
    assert list(tmp_path.glob("simline-*/**/*.nbi"))
    assert not list((ROOT / "simline").rglob("*.nbi"))
