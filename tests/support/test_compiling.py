"""Kernels are compiled once, into a cache of the user's own and never into the install."""

import ast
import os
import re
import signal
import subprocess
import sys

import numba
import pytest

from simline.support import kernel_cache
from simline.support.compiling import announced, compiled_meanwhile, kernel
from tests.common import ROOT

EVALUATE = """
import simline
from simline.support.compiling import announced
with announced(lambda: print("compiling")):
    print(simline.evaluate(simline.Scenario([[13], [13]], cycle_time=10, window=14)).cost)
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_folder", lambda: tmp_path)
    return tmp_path


def doubled(value):
    """The answer of a kernel that is declared anew, and whether it had to be compiled."""
    double = kernel(lambda value: 2 * value)
    return double(value), bool(double.stats.cache_misses)


def in_a_new_process(code, **variables):
    environment = {k: v for k, v in os.environ.items() if "CACHE" not in k} | variables
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    return done.stdout.split()


@pytest.mark.slow
def test_compilation_is_announced_once_even_without_a_usable_home(tmp_path):
    (tmp_path / "home").write_text("a file, so that nothing can be made under it")
    places = {"HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path)}
    assert in_a_new_process(EVALUATE, **places) == ["compiling", "2.0"]
    assert in_a_new_process(EVALUATE, **places) == ["2.0"]
    assert list(tmp_path.glob("simline-*/*.kernel"))
    assert not list((ROOT / "simline").rglob("*.kernel"))


MEANWHILE = """
import numba, loops
from simline.support.compiling import compiled_meanwhile
with compiled_meanwhile(loops.double, (numba.int64,)):
    pass
loops.double.compile((numba.int64,))
print(loops.double(21), len(loops.double.stats.cache_misses))
"""


@pytest.mark.slow
def test_a_second_process_compiles_a_kernel_for_the_first(tmp_path):
    source = "from simline.support.compiling import kernel\n@kernel\ndef double(n): return 2 * n\n"
    (tmp_path / "loops.py").write_text(source)
    paths = os.pathsep.join([str(tmp_path), str(ROOT)])
    assert in_a_new_process(MEANWHILE, NUMBA_CACHE_DIR=str(tmp_path), PYTHONPATH=paths) == [
        "42",
        "0",
    ]


def test_without_a_second_process_the_first_compiles(folder, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(folder / "no-python"))
    double = kernel(lambda value: 2 * value)
    with compiled_meanwhile(double, (numba.int64,)):
        pass
    assert double(21) == 42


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


def test_ctrl_c_waits_until_a_kernel_is_compiled(folder):
    double = kernel(lambda value: 2 * value)
    with pytest.raises(KeyboardInterrupt), announced(lambda: signal.raise_signal(signal.SIGINT)):
        double(1)
    assert len(double.signatures) == 1


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda whole: whole[:-99], lambda whole: whole[:999] + b"?" + whole[1000:]],
)
def test_a_damaged_file_costs_one_recompilation(folder, damage):
    doubled(1)
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [doubled(2), doubled(3)] == [(4, True), (6, False)]


def test_a_cache_that_cannot_be_written_costs_only_recompilation(folder):
    folder.rmdir()
    assert [doubled(1), doubled(2)] == [(2, True), (4, True)]


def test_each_signature_has_its_own_file_and_accepts_no_other(folder):
    assert [doubled(1), doubled(0.25), doubled(2)] == [(2, True), (0.5, True), (4, False)]
    one, other = folder.iterdir()
    for file, content in {one: other.read_bytes(), other: one.read_bytes()}.items():
        file.write_bytes(content)
    assert [doubled(1), doubled(0.25)] == [(2, True), (0.5, True)]


def test_kernels_from_one_factory_are_told_apart(folder):
    def times(factor):
        return kernel(lambda value: factor * value)

    assert [times(2)(1), times(3)(1)] == [2, 3]


SOURCES = {
    "room/loop.py": "from simline.limits import MOST\nfrom simline.parts import (\n    step,\n)",
    "limits.py": "MOST = 1",
    "parts/__init__.py": "",
    "parts/step.py": "import simline.deep",
    "deep.py": "",
    "room/prices/overloads.py": "from numba.extending import overload\nfrom simline.shape import S",
    "shape.py": "",
    "room/unrelated.py": "",
}


@pytest.mark.parametrize("changed", SOURCES)
def test_the_fingerprint_follows_constants_modules_and_overloads(tmp_path, monkeypatch, changed):
    def fingerprint(package, addition):
        for name, text in SOURCES.items():
            (package / name).parent.mkdir(parents=True, exist_ok=True)
            (package / name).write_text(text + addition * (name == changed))
        monkeypatch.setattr(kernel_cache, "_PACKAGE", package)
        return kernel_cache._fingerprint(package / "room/loop.py")

    same = fingerprint(tmp_path / "old", "") == fingerprint(tmp_path / "new", "\nN = 2")
    assert same == (changed == "room/unrelated.py")
