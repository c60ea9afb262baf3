"""One task, and the list of a line's tasks."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from simline.errors import InputError, Place
from simline.support.wording import quoted

# Tasks that have no stations yet are on a line of this one station, which holds its settings.
WHOLE_LINE = "(whole line)"
ONE_PRODUCT = "product"  # what is built where nothing names a product


class Task(NamedTuple):
    """A piece of work that is done at one station, and where else it may be done."""

    name: str
    station: str
    time: float | Mapping[str, float]  # or a time for each product that needs it
    when: str = ""  # a selection of the orders that need it
    products: tuple[str, ...] = ()  # if there are any, only these need it
    after: tuple[str, ...] = ()  # the tasks that must be done first
    allowed: tuple[str, ...] = ()  # if there are any, its only stations, or ranges of them
    fixed: bool = False
    side: str = ""  # "L" or "R", if it can be done from only one side
    group: str = ""  # the tasks of one group stay at one station

    @property
    def is_common(self) -> bool:
        """Whether every product needs it, for the same time. It may still have a condition."""
        return not self.products and not isinstance(self.time, Mapping)

    @property
    def has_own_times(self) -> bool:
        """Whether it has a time for each product."""
        return isinstance(self.time, Mapping)

    @property
    def longest_time(self) -> float:
        return max(self.time.values(), default=0) if isinstance(self.time, Mapping) else self.time

    @property
    def time_by_product(self) -> Mapping[str, float]:
        """The time of each product that needs it, unless it `is_common`."""
        if isinstance(self.time, Mapping):
            return self.time
        return dict.fromkeys(self.products, self.time)


class Cells(NamedTuple):
    """Where one field of each task stands in a file."""

    origin: Place  # its cell has {} for the row, as in "C{}" or "line {}"
    rows: tuple[int, ...]

    def place(self, at: int) -> Place:
        return self.origin._replace(cell=self.origin.cell.format(self.rows[at]))


class TaskList(tuple[Task, ...]):
    """A line's tasks. It is a tuple that also knows its table, and how the order book is headed.

    name_heading: the heading over the orders' names, which a condition may use.
    product_heading: that over their products; empty if their names are those.
    columns: the fields that its table has, each with its cells if that is in a file.
    """

    name_heading: str
    product_heading: str
    columns: Mapping[str, Cells | None]

    def __new__(
        cls,
        tasks: Iterable[Task] = (),
        name_heading: str = "",
        product_heading: str = "",
        columns: Mapping[str, Cells | None] | None = None,
    ) -> "TaskList":
        listed = super().__new__(cls, tasks)
        listed.name_heading, listed.product_heading = name_heading, product_heading
        listed.columns = columns or {}
        return listed

    def with_tasks(self, tasks: Iterable[Task], fields: Iterable[str] = ()) -> "TaskList":
        """Return other tasks for the same order book, from a table that has these `fields`.

        If their names and their order are the same, they keep their cells.
        """
        tasks = tuple(tasks)
        are_same = [task.name for task in tasks] == [task.name for task in self]
        columns = {**dict.fromkeys(fields), **(self.columns if are_same else {})}
        return TaskList(tasks, self.name_heading, self.product_heading, columns)

    @property
    def has_stations(self) -> bool:
        """Whether the tasks are at stations. If not, each has the station ""."""
        return any(task.station for task in self)

    @property
    def has_precedence(self) -> bool:
        """Whether the list says which tasks come first, even if it says that none do."""
        return "after" in self.columns or any(task.after for task in self)

    @property
    def products(self) -> list[str]:
        """The products that the tasks name."""
        own = (task.time_by_product for task in self if not task.is_common)
        return list(dict.fromkeys(name for times in own for name in times))

    def error(self, at: int, field: str, cause: str) -> InputError:
        """Return an error about a field of the task with this index, naming its cell if any."""
        for name in (field, "name", "time"):
            if cells := self.columns.get(name):
                return InputError.at(cells.place(at), cause)
        task = quoted(self[at].name) if self[at].name else f"number {at + 1}"
        return InputError(f"task {task}: {cause}")


NO_TASKS = TaskList()
