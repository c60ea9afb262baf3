"""How flags are declared: once, alone or in a group, under a heading of `--help`.

A group is a `TypedDict` with a flag on each key. A command that takes one gets all its flags, and
receives only those that were given, ready to pass on with `**`. So defaults live in the library.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import wraps
from typing import Annotated, Any, NamedTuple, TypedDict, cast, get_type_hints, is_typeddict

import typer
from typer.core import TyperCommand

from simline.errors import InputError

HEADINGS = (
    REPLANNING := "Replanning",
    BALANCING := "Balancing",
    EXPORTING := "The list",
    READING := "Reading the table",
    RULES := "Plant rules",
    CALENDAR := "The calendar",
    LINE := "The line",
    WHAT_IF := "Another mix or speed",
    SOLVING := "Sequencing",
    VARYING := "Varying times and breakdowns",
    STUDYING := "Running the study",
    WRITING := "Results",
    OTHER := "Other",
)


def option(flag: str, metavar: str, help: str, heading: str = OTHER) -> Any:
    """Return a Typer option. One without a `help` works, but `--help` leaves it out."""
    return typer.Option(
        flag,
        metavar=metavar or None,
        help=help,
        hidden=not help,
        show_default=False,
        rich_help_panel=heading,
    )


class Parsed(NamedTuple):
    """A flag whose words become the value through `parse(words, flag)`."""

    option: Any
    parse: Callable[[Any, str], Any] = lambda words, _: words
    words: Any = str  # or list[str], if it may be repeated; or bool, for a switch


def flag_group(name: str, flags: Mapping[str, Sequence[Parsed]]) -> Any:
    """Return a group that is made from a table, with one or more flags for each key."""
    hints = {key: Annotated[Any, *each] for key, each in flags.items()}
    return cast(Any, TypedDict)(name, hints, total=False)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command as Typer must see it, with a parameter for each flag of its groups."""
    own = dict(inspect.signature(command).parameters)
    groups = {name: own.pop(name).annotation for name in list(own) if _is_group(own[name])}
    flags = {
        f"{name}_{key}_{place}": (name, key, flag)
        for name, group in groups.items()
        for key, place, flag in _flags(group)
    }

    @wraps(command)
    def gathering(**given: Any) -> None:
        given |= {name: {} for name in groups}
        for parameter, (name, key, flag) in flags.items():
            if (words := given.pop(parameter)) not in (None, []):
                spelled = flag.option.default
                if key in given[name]:
                    raise InputError(f"{spelled} cannot go with --{key}")
                given[name][key] = flag.parse(words, spelled)
        command(**given)

    kind = inspect.Parameter.KEYWORD_ONLY
    parameters = [parameter.replace(kind=kind) for parameter in own.values()] + [
        inspect.Parameter(name, kind, default=None, annotation=Annotated[f.words | None, f.option])
        for name, (_, _, f) in flags.items()
    ]
    vars(gathering)["__signature__"] = inspect.Signature(parameters)
    gathering.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gathering


def _is_group(parameter: inspect.Parameter) -> bool:
    return is_typeddict(parameter.annotation)


def _flags(group: type) -> Iterator[tuple[str, int, Parsed]]:
    for key, hint in get_type_hints(group, include_extras=True).items():
        for place, flag in enumerate(hint.__metadata__):
            is_parsed = isinstance(flag, Parsed)
            yield key, place, flag if is_parsed else Parsed(flag, words=hint.__origin__)


class GroupedHelp(TyperCommand):
    """A command whose help has headings. Typer has them only in its Rich help, which is slow."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[Any]] = {heading: [] for heading in ("Arguments", *HEADINGS)}
        for parameter in self.get_params(ctx):
            heading = getattr(parameter, "rich_help_panel", None) or OTHER
            is_argument = parameter.param_type_name == "argument"
            if row := parameter.get_help_record(ctx):
                sections["Arguments" if is_argument else heading].append(row)
        for heading, rows in sections.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)
