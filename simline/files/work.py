"""The work: what a table says about stations and times, whichever layout it has."""

from collections.abc import Mapping
from typing import NamedTuple

from simline.files.orders.rows import Orders
from simline.files.table.blocks import CellBlock
from simline.files.tasks.listed import ListedTasks
from simline.files.tasks.sheet import TaskSheet
from simline.scenario.tasks import WHOLE_LINE
from simline.support.ticks import Floats


class ProductTimes(NamedTuple):
    """A table of products, which tells the times of any order of one of them."""

    names: list[str]
    times: Floats
    heading: str  # over the products in the order book, or "" if the orders' names are those


class Work(NamedTuple):
    """The stations, times and settings of one table, as cells that are not yet numbers."""

    stations: list[str]
    times: CellBlock  # a column per station, or per task. Row 0 of its grid names their stations
    own: Orders | None  # the products that it names, with their demand if it has one
    settings: list[CellBlock]
    units: list[str]  # the time units that its headings mention
    tasks: ListedTasks | None = None
    windowed: frozenset[str] = frozenset()  # the stations that have a window of their own
    warned_of: frozenset[str] = frozenset()  # the rows that have had a warning already
    stations_by_role: frozenset[str] = frozenset()  # the columns that the user says are stations
    roles: Mapping[int, str] = {}  # of the columns, by their numbers in the file
    has_marks: bool = False  # whether its products head columns of marks in a task list
    sheet: TaskSheet | None = None  # of a task list

    @property
    def awaits_stations(self) -> bool:
        return self.stations == [WHOLE_LINE]
