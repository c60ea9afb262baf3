import os
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import cloudpickle
import pytest

from simline.studies.running.pickling import pack, unpack
from simline.studies.running.users_code import _is_installed, digest_of

# Each is a script whose `method` depends on the number in the gap.
SCRIPTS = {
    "constant": "def method(line): return {}",
    "default": "def method(line, n={}): return n",
    "keyword": "def method(line, *, n={}): return n",
    "global": "N = {}\nmethod = lambda line: [N for _ in line]",
    "closure": "method = (lambda n: lambda line: n)({})",
    "helper": "def helper(n): return n and helper(n - {})\ndef method(line): return helper(6)",
    "array": "import numpy as np\nA = np.full(9999, {})\nmethod = lambda line: np.sum(A)",
    "partial": "import functools\nmethod = functools.partial(max, {})",
    "cached": "import functools\n@functools.cache\ndef method(line): return {}",
    "class": "class M:\n  def __call__(self, line): return {}\nmethod = M()",
    "bound": "import dataclasses\n@dataclasses.dataclass\nclass M:\n  n: int\n"
    "  def run(self, line): return self.n\nmethod = M({}).run",
    "wrapped and bound": "import functools\ndef plain(self, line): return self.n\nclass M:\n"
    "  run = functools.wraps(plain)(lambda self, line: plain(self, line))\n"
    "m = M()\nm.n = {}\nmethod = m.run",
    "annotated": "class M:\n  n: int = {}\nmethod = lambda line: M.n",
    "slots": "import dataclasses\n@dataclasses.dataclass(frozen=True, slots=True)\n"
    "class M:\n  n: int = {}\nmethod = lambda line: M()",
    "named tuple": "import typing\nclass M(typing.NamedTuple):\n  n: int\n"
    "  def run(self, line): return self.n\nmethod = M({}).run",
    "protocol": "import typing\nclass P(typing.Protocol):\n  n: int\n"
    "class M(P):\n  n = {}\nmethod = lambda line: M.n",
    "property": "class M:\n  n = property(lambda _: {})\nm = M()\nmethod = lambda line: m.n",
    "set": "S = {{'a', 'b', ('c', {})}}\nmethod = lambda line: S",
    "scenario": "import simline\nS = simline.Scenario([[{}]], cycle_time=5, window=5)\n"
    "method = lambda line: simline.solve(S)",
}


def method_of(script):
    names = {"__name__": "__main__"}
    exec(script, names)
    return names["method"]


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_the_digest_changes_with_all_that_a_callable_refers_to(script):
    """A comment above it changes nothing."""
    texts = (script.format(1), "# moved down\n" + script.format(1), script.format(2))
    first, moved, changed = (digest_of(method_of(text)) for text in texts)
    assert first == moved != changed


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="each Python has its own bytecode")
@pytest.mark.parametrize(
    ("script", "released"),
    [("bound", "ea5e41f03987"), ("cached", "269f7774dec1"), ("annotated", "2710b307007b")],
)
def test_the_digests_are_those_that_release_0_3_0_saved(script, released):
    assert digest_of(method_of(SCRIPTS[script].format(1))).startswith(released)


SETS = """
NAMES = {"red", "green", "blue", "white", frozenset("abcdef")}
def with_sets(line): return method, NAMES, line in {"one", "two", "three", "four"}
"""


def test_the_digest_is_the_same_in_another_process():
    """The order of a set of strings depends on the hash seed."""
    show = f"from {digest_of.__module__} import digest_of\nprint(digest_of(with_sets))"
    command = [sys.executable, "-c", SCRIPTS["bound"].format(1) + SETS + show]
    first, second = (
        subprocess.check_output(command, text=True, env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second != "None\n"


@pytest.fixture
def own_module(tmp_path, monkeypatch):
    (tmp_path / "own_rules.py").write_text("N = 1\ndef rule(line): return N\n")
    monkeypatch.syspath_prepend(tmp_path)
    yield import_module("own_rules")
    del sys.modules["own_rules"]


def test_the_users_own_modules_count_and_travel_as_they_are_now(own_module):
    method = method_of("import own_rules\nmethod = lambda line: own_rules.rule(line)")
    own_module.N = 2
    digest, packed = digest_of(method), pack(method)
    own_module.N = 3
    assert digest_of(method) != digest
    assert pickle.loads(packed)(None) == 2


@pytest.mark.parametrize(
    "script",
    [
        "import own_rules\ndef method(n):\n  own_rules.N = n\n  return own_rules.rule(0)",
        "import own_rules\nfrom own_rules import rule\n"
        "def method(n):\n  setattr(own_rules, 'N', n)\n  return rule(0)",
        "import own_rules\ndef method(n):\n  own_rules.choose(n)\n  return own_rules.N",
    ],
)
@pytest.mark.parametrize("is_registered", [False, True])
def test_a_module_and_its_functions_share_their_variables(own_module, script, is_registered):
    exec("def choose(n):\n  global N\n  N = n", vars(own_module))
    own_module.itself = own_module
    if is_registered:
        cloudpickle.register_pickle_by_value(own_module)
    try:
        assert unpack(pack(method_of(script)))(7) == 7
        assert own_module.N == 1
        assert ("own_rules" in cloudpickle.list_registry_pickle_by_value()) == is_registered
    finally:
        if is_registered:
            cloudpickle.unregister_pickle_by_value(own_module)


def test_a_callable_that_would_import_a_second_copy_of_a_module_is_not_sent(own_module):
    with pytest.raises(pickle.PicklingError, match="method imports own_rules when it runs"):
        pack(method_of("def method(line):\n  import own_rules"))
    assert unpack(pack(method_of("def method(n):\n  import math\n  return math.isqrt(n)")))(9) == 3


def test_a_callable_that_imports_more_of_the_users_code_has_no_digest(own_module):
    assert digest_of(method_of("def method(line):\n  import own_rules")) is None
    assert digest_of(method_of("def method(line):\n  import random")) is not None


@pytest.mark.parametrize(
    ("files", "installed"),
    [
        (["deps/tool/__init__.py", "deps/tool-1.dist-info/RECORD"], True),
        (["deps/tool.py", "deps/tool-1.dist-info/RECORD"], True),
        (["another/site-packages/tool.py"], True),
        (["mine/tool.py"], False),
        (["mine/tool/__init__.py", "mine/tool.egg-info/SOURCES.txt"], False),
    ],
)
def test_a_package_on_the_path_is_installed_if_an_installer_put_it_there(
    tmp_path, monkeypatch, files, installed
):
    for name in files:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("tool/__init__.py,,\ntool.py,,\n")
    folder = tmp_path / files[0].partition("/tool")[0]
    (folder / "script.py").touch()
    monkeypatch.syspath_prepend(folder)
    assert [*map(_is_installed.__wrapped__, ["tool", "script"])] == [
        installed,
        folder.name == "site-packages",
    ]


def test_the_standard_library_is_installed_behind_a_symlink_too(tmp_path, monkeypatch):
    (tmp_path / "link").symlink_to(Path(pickle.__file__).parent)
    monkeypatch.syspath_prepend(tmp_path / "link")
    assert all(map(_is_installed.__wrapped__, ["this", "wsgiref", "json", "math", "os"]))
