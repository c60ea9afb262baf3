"""A launch list that simline wrote, read back as an order book."""

from collections.abc import Collection

from simline.files.grids.grid import Grid
from simline.files.table.name_column import check_sorted
from simline.scenario.rules.selection import plain
from simline.support.notices import notify
from simline.support.wording import listed

RENAMED = " (table)"  # marks a column of the user's that is headed like a result

_CLOCK = {"day", "shift", "launch_at"}
_OF_THE_LINE = {"launch_time", "lost_work", "held", "overloads"}


def result_columns(headings: Collection[str]) -> set[str]:
    """Return the headings that an earlier run wrote, if a table is a launch list read back."""
    present = set(headings)
    found = present & {"broken_rules"}
    found |= _CLOCK if present >= _CLOCK else set()
    found |= _OF_THE_LINE if present >= {"launch_time", "overloads"} else set()
    return found | {"position"} if found else found


def without_results(table: Grid, named: Collection[str]) -> Grid:
    """Return a launch list without its old results, and any other table as it is.

    A result stays if it is `named` by a rule.
    """
    headings = table.headings
    stale = result_columns(headings) if headings[0] == "position" else ()
    if not stale:
        return table
    own = {at: text.removesuffix(RENAMED) for at, text in enumerate(headings)}
    own = {at: text for at, text in own.items() if text != headings[at]}
    needed = {*map(plain, named)}.difference(own.values())
    if "order" not in headings:  # then the positions tell the units apart
        needed.add("position")

    results = [at for at, text in enumerate(headings) if text in stale and text not in needed]
    check_sorted(table, 0, table.body, [0])
    notify(f"Left aside as the results of an earlier run: {listed(table.texts(0, results), 12)}.")
    return table.headed(own).without_columns(results)
