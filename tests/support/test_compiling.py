"""Kernels are compiled once, into a cache of the user's own and never into the install."""

import ast
import os
import re
import signal
import subprocess
import sys

import pytest

from simline.support.compiling import announced, kernel
from tests.common import ROOT

EVALUATE = """
import simline
from simline.support.compiling import announced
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


def test_kernels_return_plain_numbers_so_that_ctrl_c_cannot_crash_them():
    returned = {
        f"{path.name}: {node.name}": ast.unparse(node.returns)
        for path in (ROOT / "simline").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if any("kernel" in ast.unparse(name) for name in getattr(node, "decorator_list", []))
    }
    assert "problem.py: _run_through" in returned
    plain = re.compile(r"(None|int|float|bool|tuple\[|\]|, )+")
    assert not {name for name, kind in returned.items() if not plain.fullmatch(kind)}


def test_ctrl_c_waits_until_a_kernel_is_compiled(monkeypatch):
    monkeypatch.setattr("simline.support.compiling._cache_root", lambda: None)
    double = kernel(lambda value: 2 * value)
    with pytest.raises(KeyboardInterrupt), announced(lambda: signal.raise_signal(signal.SIGINT)):
        double(1)
    assert len(double.signatures) == 1
