"""The roles of a table's columns: those that the user gives, and those that the reader took."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from simline.errors import Choice, InputError, Place
from simline.files.grids.grid import Grid, column_letters
from simline.files.options import Options
from simline.files.table.headings import matching, plain_heading
from simline.files.table.shapes import column_words, holds_marks
from simline.files.vocabulary import HAS_TIMES, Heading, list_meaning
from simline.support.arguments import argument
from simline.support.wording import quoted, unknown

_OF_ORDERS = ("order", "product", "ignore")  # the roles that an order book's columns can have


class Column(NamedTuple):
    """A column of the work or of the order book, and what it was read as.

    `role` is one that `--role` takes, or "demand", "condition", "setting",
    "constraint" or "attribute".
    """

    place: Place  # of its heading
    heading: str
    role: str


def columns_of(table: Grid, roles: Mapping[int, str]) -> list[Column]:
    """Return a table's headed columns. `roles` are by their numbers in the file."""
    taken = [roles.get(number, "ignore") for number in table.column_numbers.tolist()]
    headed = [(at, plain_heading(text)) for at, text in enumerate(table.headings) if text]
    return [Column(table.place(0, at), heading, taken[at]) for at, heading in headed]


def roles_by_number(table: Grid, **columns: Iterable[int | None]) -> dict[int, str]:
    """Return the role of each column by its number in the file, given the columns of each role."""
    numbers = table.column_numbers.tolist()
    return {numbers[at]: role for role, found in columns.items() for at in found if at is not None}


def role_choice(label: str, headings: Collection[str], role: str) -> Choice:
    """Return the answer that gives these columns a role."""
    return Choice(label, {"role": dict.fromkeys(map(plain_heading, headings), role)})


def role_argument(heading: str, role: str) -> str:
    """Return the argument that gives a column a role, as a message names it."""
    return argument("role", {plain_heading(heading): role})


def with_roles(work: Grid, book: Grid | None, options: Options) -> tuple[Grid, Options]:
    """Return the work with the user's roles on its headings, and the options that remain.

    A column of the work may also be named by its letter, so that it needs no heading.
    """
    in_book = [] if book is None else book.headings
    letters = {column_letters(number): at for at, number in enumerate(work.column_numbers.tolist())}
    roles, exclude = dict[int, str](), list[str]()
    for name, role in [*(options.role or {}).items(), *((name, "") for name in options.exclude)]:
        name = str(name)
        found, is_elsewhere = matching(name, work.headings), bool(matching(name, in_book))
        if not found and not is_elsewhere and name in letters and name not in work.values.texts:
            roles[letters[name]] = "drop" if role in ("", "ignore") else role
            continue
        if role and not found and not (is_elsewhere and role in _OF_ORDERS):
            known = filter(None, work.headings + in_book * (role in _OF_ORDERS))
            raise InputError.at(work.origin, f"`role=` names an {unknown('column', name, known)}")
        roles |= dict.fromkeys(found if role else (), role)
        exclude += [name] * (role in ("", "ignore"))
    work = _headed(work, roles, options.layout)
    if "drop" in roles.values():
        work = work.without_columns([at for at, role in roles.items() if role == "drop"])
    return work, replace(options, exclude=tuple(exclude))


def with_order_roles(book: Grid, options: Options) -> Grid:
    """Return an order book with the user's roles on its headings."""
    given = {str(name): role for name, role in (options.role or {}).items() if role in _OF_ORDERS}
    roles = {at: role for name, role in given.items() for at in matching(name, book.headings)}
    return _with_headings(book, roles)


def _headed(table: Grid, roles: dict[int, str], layout: str | None) -> Grid:
    """Tell the columns that name stations or products from those that are headed by one."""
    if not roles:
        return table
    words = [roles.get(at, word) for at, word in enumerate(column_words(table))]
    rows = table.body

    def heads_its_times(column: int, role: str) -> bool:
        if role == "product" and column and holds_marks(table, column, rows):
            return True
        if role == "station" and layout == "products":
            return True
        if role not in ("station", "product") or not column or not table.holds_numbers(column):
            return False
        if role == "station":
            return layout is None and not {"time", "task"} & set(words)
        return "time" not in words and ("station" in words or layout in ("stations", "tasks"))

    roles = {at: HAS_TIMES if heads_its_times(at, role) else role for at, role in roles.items()}
    return _with_headings(table, roles)


def _with_headings(table: Grid, roles: dict[int, str]) -> Grid:
    """Return the table with these roles. A column whose heading claims one of them loses it."""
    if not roles:
        return table
    for role in ("station", "task", "product", "order"):
        first, *others = [at for at in roles if roles[at] == role] or [0]
        if others:
            cause = f"only one column can name the {role}s, and {quoted(table.text(0, first))} does"
            raise table.error(0, others[0], cause)
    steps = [at for at, text in enumerate(table.headings) if list_meaning(text) == "step"]
    headings = {}
    for at, word in enumerate(column_words(table)):
        # A 'Process' that is no longer the station is the task.
        is_displaced = word in roles.values() and (word != "station" or at not in steps)
        if at in roles or is_displaced:
            text = table.text(0, at) or column_letters(table.column_numbers[at])
            headings[at] = Heading(text, roles.get(at, "ignore"))
    return table.headed(headings)
