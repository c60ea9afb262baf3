"""Refusing a very large text file early, from an estimate of its size."""

import re
from dataclasses import replace

from simline.errors import InputError
from simline.files.grids.delimited import delimited_grid
from simline.files.options import Options
from simline.files.table.header import locate_table
from simline.files.table.layout import layout_of
from simline.files.table.roles import with_roles
from simline.files.table.settings import names_the_line
from simline.files.table.wide import wide_work
from simline.support.limits import MAX_OPERATIONS
from simline.support.notices import collecting

_SAMPLE = 300_000
_ROWS_OF_SETTINGS = 20  # at the end, where the sample does not see them
_LINE_WITH_NUMBERS = re.compile(r"[0-9][^\r\n]*")


@collecting()  # the full reading will give the notices
def refuse_too_many_operations(text: str, source: str, options: Options) -> None:
    """Raise if the first lines show that there are too many operations.

    The estimate errs low. What passes is counted exactly once it is read.
    """
    if len(text) < 2 * MAX_OPERATIONS:  # each needs a digit and a separator
        return
    sample = text[:_SAMPLE].rpartition("\n")[0]
    try:
        located = locate_table(delimited_grid(sample, source))
        table, options = with_roles(located.table, None, options)
        located = located._replace(table=table)
        layout = layout_of(table, replace(options, line={"window": 1}))
        has_no_stations = options.rules and not names_the_line(located, options)
        if layout.rows in ("long", "tasks") or has_no_stations:
            return
        times = wide_work(located, layout, None, options).times
    except InputError:
        return  # the full reading will say what is wrong
    share = (_lines(sample) + 1) / max(1, _lines(text) - _ROWS_OF_SETTINGS)
    operations = len(times.rows) * len(times.columns) / share
    if operations > MAX_OPERATIONS:
        raise InputError.at(
            source,
            f"about {round(operations, -4):,.0f} operations (units × stations) "
            f"are more than the limit of {MAX_OPERATIONS:,}",
        )


def _lines(text: str) -> int:
    return sum(1 for _ in _LINE_WITH_NUMBERS.finditer(text))
