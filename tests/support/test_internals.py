"""A private part of a library that changes costs time, or gets one message. It is never a crash."""

import os
import subprocess
import sys
import tomllib
from importlib.metadata import version
from pathlib import Path

import pytest

from simline.support.internals import NEWEST_TESTED
from tests.common import ROOT

pytestmark = pytest.mark.slow

NUMBA = "numba,llvmlite"
INSTALL_NUMBA = 'Run: pip install "numba=={numba}.*" "llvmlite=={llvmlite}.*"'.format(
    **NEWEST_TESTED
)

# Every kind of kernel, and all that `linking` does, in a few lines. Its answer is 2 × 20 + 2.
KERNELS = """
from typing import NamedTuple
import numpy as np
from simline.support.compiling import compiled_meanwhile, helper, lean_kernel, subroutine
from simline.sequencing.search import linking
from simline.sequencing.search.linking import by_reference, call

class Inner(NamedTuple):
    values: np.ndarray

class Outer(NamedTuple):
    factor: int
    inner: Inner

@helper
def item(inner, index): return inner.values[index]

@subroutine
def product(outer): return outer.factor * item(outer.inner, 1)

@lean_kernel
def by_address(address, outer):
    return call(address, (by_reference(outer),), 0) + item(outer.inner, 0)

def answer():
    outer = Outer(2, Inner(np.array([2, 20])))
    signature = linking.signature_of(0, linking.reference_to(outer))
    with compiled_meanwhile(product, signature):
        linking.in_memory(outer)
    return by_address(linking.address_of(product, signature), outer)
"""
SHOW = """
import simline, sys, warnings
warnings.showwarning = lambda message, *_: print(message, file=sys.stderr)
sys.executable += "-absent"  # a second process would compile with nothing renamed
try:
    import kernels
    print(kernels.answer())
except simline.SimlineError as error:
    sys.exit(str(error))
"""
COMMAND = "from simline.cli import main; main(['run', '--out', 'out'])"


@pytest.fixture
def python(tmp_path):
    """Runs Python with an empty cache of kernels. Returns its status, output and complaints."""
    (tmp_path / "kernels.py").write_text(KERNELS)
    paths = os.pathsep.join([str(tmp_path), str(ROOT)])
    own = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(tmp_path)}

    def run(*arguments, **variables):
        command = [sys.executable, *arguments]
        done = subprocess.run(
            command, cwd=tmp_path, env=own | variables, capture_output=True, text=True
        )
        return done.returncode, done.stdout.strip(), done.stderr.splitlines()

    return run


def renaming(library, names, script):
    return Path(__file__).with_name("renamed.py"), library, names, script


def slow(*names):
    return [pytest.param(name, marks=pytest.mark.slow) for name in names]


@pytest.mark.parametrize("library", NEWEST_TESTED)
def test_each_cap_allows_the_patches_of_the_release_that_the_message_names(library):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    (allowed,) = (each for each in project["dependencies"] if each.startswith(f"{library}>="))
    major, minor = map(int, NEWEST_TESTED[library].split("."))
    assert allowed.endswith(f",<{major}.{minor + 1}")
    assert [*map(int, version(library).split(".")[:2])] <= [major, minor]


@pytest.mark.parametrize("typed_pointers", [*slow("1"), "0"])
def test_the_installed_releases_need_no_fallback(python, typed_pointers):
    """With "0", llvmlite writes every pointer as opaque, as its later releases will."""
    said = python("-c", SHOW, LLVMLITE_ENABLE_IR_LAYER_TYPED_POINTERS=typed_pointers)
    assert said == (0, "42", [])


@pytest.mark.parametrize(
    "name",
    slow(
        *("JITCodeLibrary", "Compiler", "compile_extra", "enable_object_caching", "_codegen"),
        *("_optimize_functions", "_optimize_final_module", "_final_module", "_shared_module"),
        *("_data_layout", "get_call_template", "unliteral", "no_cpython_wrapper"),
        *("no_cfunc_wrapper", "_cache", "load_overload", "save_overload", "refresh", "_reduce"),
        *("CompileResult", "magic_tuple", "has_dynamic_globals", "global_compiler_lock"),
    ),
)
def test_without_a_part_that_saves_time_the_answer_is_the_same(python, name):
    status, answer, (warning,) = python(*renaming(NUMBA, name, SHOW))
    assert (status, answer) == (0, "42")
    assert warning.startswith("simline is slower") and warning.endswith(INSTALL_NUMBA)


@pytest.mark.parametrize(
    "name",
    slow(
        *("Listener", "AttributeTemplate", "generic_resolve", "PrimitiveModel", "_nrt"),
        *("voidptr_t", "alloca_once_value", "unpack_tuple", "get_value_type", "get_abi_sizeof"),
        *("call_conv", "source_etype", "overloads", "llvm_func_name", "get_pointer_to_function"),
    ),
)
def test_without_a_part_that_is_needed_one_message_names_the_version(python, name):
    status, answer, (*_, message) = python(*renaming(NUMBA, name, SHOW))
    assert (status, answer) == (1, "")
    assert message.startswith("simline cannot use") and message.endswith(INSTALL_NUMBA)


STUDY = """
import multiprocessing, simline, sys, warnings
from concurrent.futures import ProcessPoolExecutor
warnings.showwarning = lambda message, *_: print(message, file=sys.stderr)
line = simline.Scenario([[13], [13]], cycle_time=10, window=14)
with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
    print(simline.studies.compare(line, lambda day: day.products, executor=pool).cost.item())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only a fork has the renamed library too")
@pytest.mark.parametrize("name", slow("globals_ref", "_DYNAMIC_CLASS_TRACKER_BY_ID"))
def test_without_a_part_of_cloudpickle_a_study_runs_in_its_own_process(python, name):
    status, cost, said = python(*renaming("cloudpickle", name, STUDY))
    assert (status, cost) == (0, "2.0")
    assert said[-1].endswith(f'Run: pip install "cloudpickle=={NEWEST_TESTED["cloudpickle"]}.*"')


def test_the_command_shows_the_message_and_no_traceback(python):
    status, _, said = python(*renaming(NUMBA, "Listener", COMMAND))
    assert status == 2
    assert " ".join(said).startswith("Error: simline cannot use the installed numba")
    assert " ".join(said).endswith(INSTALL_NUMBA)


def test_the_command_refuses_to_run_without_compiling(python):
    refusal = "Error: simline's inner loops run only when compiled: unset NUMBA_DISABLE_JIT"
    assert python("-c", COMMAND, NUMBA_DISABLE_JIT="1") == (2, "", [refusal])
