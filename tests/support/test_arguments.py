"""One message, as each front spells its arguments."""

import ast
import re

import pytest
import typer.main

from simline.board.views.words import for_the_page
from simline.cli import app
from simline.support.arguments import argument, as_flag, spelled, spelling
from tests.common import ROOT
from tests.released.surface import names

# Only a command reaches the messages that name these, so no function takes them.
OF_COMMANDS_ONLY = {"out", "port", "scheduler", "verbatim"}


@pytest.mark.parametrize(
    ("name", "value", "python", "terminal"),
    [
        ("until", None, "`until=`", "--until"),
        ("cycle_time", 60, "`cycle_time=60`", "--cycle-time 60"),
        ("force", True, "`force=True`", "--force"),
        ("rules", False, "`rules=False`", "--no-rules"),
        ("now", "2027-01-11 10:40", "`now='2027-01-11 10:40'`", '--now "2027-01-11 10:40"'),
        ("role", {"Name": "order"}, "`role={'Name': 'order'}`", "--role Name=order"),
        ("exclude", "a`b", r"`exclude='a\x60b'`", '--exclude "a`b"'),
    ],
)
def test_python_and_the_terminal(name, value, python, terminal):
    message = f"give {argument(name, value)}."
    assert spelled(message) == message == f"give {python}."
    with spelling(as_flag):
        assert spelled(message) == f"give {terminal}."


def test_the_board_names_its_fields_and_else_the_flag():
    assert for_the_page("`until=` needs `cycle_time=`") == "“Until” needs “Cycle time”"
    assert for_the_page("give `layout='long'`") == "Give “The rows are: long”"
    assert for_the_page("choose another `out=`") == "Choose another --out"


def test_the_users_own_text_stays():
    text = "no order '`a=b c`', and no column '--x'"
    assert spelled(text, as_flag) == text


def texts_of_the_library():
    """Each string outside cli/, docstrings apart, with its place. `argument("x")` is "`x=`"."""
    for path in (ROOT / "simline").rglob("*.py"):
        if path.parent.name == "cli" or path == ROOT / "simline/support/arguments.py":
            continue
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            match node:
                case ast.Constant(str(text)) if node not in docstrings:
                    yield f"{path.name}:{node.lineno}", text
                case ast.Call(ast.Name("argument"), [ast.Constant(name), *_]):
                    yield f"{path.name}:{node.lineno}", f"`{name}=`"


def test_the_library_names_no_flag_and_only_arguments_that_exist():
    texts = list(texts_of_the_library())
    flag = re.compile(r"(?<![-\w])(?<!\{ )--[a-z]|\w --$")  # "{ --colour" is CSS
    assert [(place, text) for place, text in texts if flag.search(text)] == []

    named = {name: place for place, text in texts for name in re.findall(r"`([a-z_]+)=", text)}
    taken = {name for arguments in names().values() for name in arguments}
    assert {name: named[name] for name in named.keys() - taken - OF_COMMANDS_ONLY} == {}

    commands = typer.main.get_command(app).commands.values()
    flags = {flag for command in commands for each in command.params for flag in each.opts}
    assert named.keys() >= OF_COMMANDS_ONLY and set(map(as_flag, OF_COMMANDS_ONLY)) <= flags
