"""A plan that was made earlier. Unlike a sequence file, it need not match today's order book."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from simline.errors import InputError
from simline.files.grids.grid import Grid
from simline.files.grids.sources import SURE, as_path, grid_of
from simline.files.orders.launch_list import RENAMED
from simline.files.output.csv_out import unguard
from simline.files.output.launch_list import LAUNCH_AT
from simline.files.sequences.reader import read_listing
from simline.files.vocabulary import meaning
from simline.plan import Plan
from simline.scenario import Scenario
from simline.scenario.rules.selection import plain
from simline.support.dates import midnight, order_shown_by, read_moment
from simline.support.notices import collecting, warn
from simline.support.wording import quoted

if TYPE_CHECKING:
    from pandas import DataFrame

PlanOrigin: TypeAlias = "str | os.PathLike[str] | DataFrame | Iterable[str] | Plan | OldPlan"

_SECOND, _MINUTE = np.timedelta64(1, "s"), np.timedelta64(1, "m")
_HAS_SECONDS = re.compile(r":\d\d:\d\d")


class OldPlan(NamedTuple):
    """The names of a plan in launch order, and what else its table says of each unit."""

    names: list[str]
    details: Mapping[str, list[str]] = {}  # its other columns, by their headings in the book
    launch_at: np.ndarray | None = None  # datetime64[us]
    day: np.ndarray | None = None  # the production day of each launch, and the name of its shift
    shift: np.ndarray | None = None
    resolution: np.timedelta64 = _SECOND  # of the launch times, as they are written


def read_old_plan(
    given: PlanOrigin, scenario: Scenario, dates: str | None = None, *, repeats: bool = False
) -> OldPlan:
    """Return the plan in a file, a DataFrame or a list of names.

    Names that the scenario has are spelled as it spells them. The others are kept as they are.
    An order that is listed twice is refused, unless `repeats` allows it.
    """
    if isinstance(given, OldPlan):
        return given
    are_unique = scenario.is_order_list and not repeats
    if isinstance(given, str | os.PathLike):
        given = as_path(given, "the path of a plan")
    elif not hasattr(given, "iloc"):
        return _from_names(given, are_unique)
    (grid, cells, known, header), matcher = read_listing(given, scenario)
    matcher.warn_of_loose_match(grid, cells)
    names = [name or unguard(grid.text(*cell)) for name, cell in zip(known, cells, strict=True)]
    if are_unique and (twice := _first_repeat(names)) is not None:
        raise grid.error(*cells[twice], f"the order {quoted(names[twice])} is in the plan twice")
    if header is None or cells[0][0] == header:
        if grid.width > 1 and grid.height > 1 and not any(known):
            cause = "a plan needs a header, with 'order' or 'product' over the names"
            raise grid.error(0, 0, cause)
        return OldPlan(names)

    columns = {unguard(grid.text(header, at)): at for at in grid.filled(header)}
    del columns[unguard(grid.text(header, cells[0][1]))]
    order = _launch_order(grid, [row for row, _ in cells], columns)
    rows = [cells[at][0] for at in order]
    guarded = unguard if isinstance(given, Path) else str
    details = {
        heading.removesuffix(RENAMED): list(map(guarded, grid.texts(rows, column)))
        for heading, column in columns.items()
    }
    plan = OldPlan([names[at] for at in order], details)
    clock = _column(grid, LAUNCH_AT, header)
    if clock is None:
        return plan
    texts = grid.texts(rows, clock)
    launch_at = _launch_times(grid, rows, clock, dates)
    if len(rows) > 1 and (launch_at == launch_at.astype("datetime64[D]")).all():
        warn(f"{grid.source} has only dates under {LAUNCH_AT!r}, so the calendar gives its times.")
        return plan
    resolution = _SECOND if any(map(_HAS_SECONDS.search, texts)) else _MINUTE
    plan = plan._replace(launch_at=launch_at, resolution=resolution)
    day, shift = (_column(grid, heading, header) for heading in ("day", "shift"))
    if day is not None:
        plan = plan._replace(day=_production_days(grid.texts(rows, day), launch_at, dates))
    if shift is not None and plan.day is not None:
        plan = plan._replace(shift=np.array([guarded(text) for text in grid.texts(rows, shift)]))
    return plan


def first_launch(given: PlanOrigin, dates: str | None = None) -> datetime | None:
    """Return the time of a plan's first launch, if it is a table that has launch times."""
    if isinstance(given, OldPlan):
        return None if given.launch_at is None else given.launch_at[0].item()
    if isinstance(given, Plan):
        return None if given.timetable is None else given.timetable.clock[0].item()
    with suppress(InputError), collecting():  # what is wrong is said when the plan is read
        grid = grid_of(
            given, "sequence", lambda grid: SURE * (_column(grid, LAUNCH_AT) is not None), None
        )
        if grid.height and (column := _column(grid, LAUNCH_AT)) is not None:
            texts = grid.texts(slice(1, None), column)
            dates = dates or order_shown_by(texts)
            return min((_launch_time(text, dates) for text in texts if text), default=None)
    return None


def _from_names(given: object, are_unique: bool) -> OldPlan:
    if isinstance(given, Plan) and (times := given.timetable) is not None:
        return OldPlan(list(given.sequence), {}, times.clock, times.day, times.shift)
    given = getattr(given, "sequence", given)
    if not isinstance(given, Iterable):
        wanted = "a path, a DataFrame or a list of names"
        raise InputError(f"a plan is {wanted}, not {type(given).__name__}")
    if not (names := [str(name) for name in given]):
        raise InputError("the plan is empty")
    if are_unique and (twice := _first_repeat(names)) is not None:
        raise InputError(f"the order {quoted(names[twice])} is in the plan twice")
    return OldPlan(names)


def _first_repeat(names: list[str]) -> int | None:
    first: dict[str, int] = {}
    return next((at for at, name in enumerate(names) if first.setdefault(name, at) != at), None)


def _launch_order(grid: Grid, rows: list[int], columns: Mapping[str, int]) -> list[int]:
    """Return the rows' order by position, since a list may have been sorted in a spreadsheet."""
    for heading, column in columns.items():
        if meaning(heading) == "position" and (np.diff(grid.numbers_at(rows, column)) < 0).any():
            warn(f"{grid.source} is not sorted by {quoted(heading)}, so it was read in that order.")
            return np.argsort(grid.numbers_at(rows, column), kind="stable").tolist()
    return list(range(len(rows)))


def _column(grid: Grid, heading: str, header: int = 0) -> int | None:
    """Return the first column with this heading, whatever its case and spacing."""
    headings = [plain(text).replace(" ", "_") for text in grid.texts(header, slice(None))]
    return headings.index(heading) if heading in headings else None


def _production_days(
    texts: list[str], launch_at: np.ndarray, dates: str | None
) -> np.ndarray | None:
    """Return the dates in a column `day`, unless they cannot be the days of these launches."""
    try:
        dates = dates or order_shown_by(set(texts))
        day_of = {text: np.datetime64(_launch_time(text, dates), "D") for text in set(texts)}
    except InputError:
        return None
    days = np.array([day_of[text] for text in texts])
    one_day = np.timedelta64(1, "D")
    behind = (launch_at.astype("datetime64[D]") - days) / one_day
    steps = np.diff(days, prepend=days[0] - one_day) / one_day
    # A night shift runs into the next date. A unit recorded in a pause keeps the day before it.
    fits = (behind >= 0) & (steps >= 0) & ((behind <= 2) | (steps == 0))
    return days if fits.all() else None


def _launch_times(grid: Grid, rows: list[int], column: int, dates: str | None) -> np.ndarray:
    texts = grid.texts(rows, column)
    dates = dates or order_shown_by(texts)
    moments: list[datetime] = []
    for row, text in zip(rows, texts, strict=True):
        try:
            moments.append(_launch_time(text, dates))
        except InputError as error:
            raise grid.error(row, column, str(error), error.choices) from None
        if len(moments) > 1 and moments[-1] < moments[-2]:
            cause = f"this unit is launched before the one above; delete {LAUNCH_AT!r}, or mend it"
            raise grid.error(row, column, cause)
    return np.array(moments, dtype="datetime64[us]")


def _launch_time(text: str, dates: str | None) -> datetime:
    with suppress(ValueError):  # as simline writes it, which is far quicker to read
        if len(text) == len("2027-01-11 06:00:00"):
            return datetime.fromisoformat(text)
    moment = read_moment(text, dates)
    if isinstance(moment, datetime):
        return moment
    if isinstance(moment, date):
        return midnight(moment)
    raise InputError(f"{LAUNCH_AT!r} needs a date and a time, not {quoted(text)}")
