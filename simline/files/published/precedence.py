"""The precedence graphs of line balancing: Scholl's `.IN2`, and Otto, Otto and Scholl's `.alb`.

An .IN2 file has the number of tasks, a time on each line, and pairs `before,after` up to `-1,-1`.
An .alb file has these and a cycle time, in sections with titles such as `<task times>`.
"""

import re
from collections.abc import Iterator

from simline.errors import InputError, Place
from simline.files.assembly import Assembled
from simline.files.line_settings import line_without_stations
from simline.files.options import Options
from simline.files.published.lines import Lines
from simline.scenario import Scenario
from simline.scenario.tasks import Cells, Task, TaskList
from simline.support.limits import MAX_TASKS, MAX_TIME
from simline.support.notices import notify, warn
from simline.support.wording import counted, quoted

_END_MARK = r"-1[ \t]*,[ \t]*-1"
_IN2 = rf"\s*\d+[ \t]*[\r\n][\d\s.,]*+{_END_MARK}"
_PAIR = re.compile(r"([0-9]{1,9})\s*[,\s]\s*([0-9]{1,9})\s*")
_TITLE = re.compile(r"<([^<>]*)>\s*")
_NEEDED = ("task times", "precedence relations", "end")


def without_remarks(data: bytes) -> bytes:
    """Return a file's bytes, but for the remarks after an .IN2 file's end mark.

    Those are in code pages that cannot be told from a few words.
    """
    found = re.match(_IN2.encode(), data)
    return found[0] if found else data


def is_graph(text: str, source: str) -> bool:
    """Whether a text is an .IN2 or an .alb file: by its beginning, or by its name."""
    is_named = source.lower().endswith((".in2", ".alb"))
    return is_named or _is_alb(text) or bool(re.match(_IN2, text))


def graph_day(text: str, source: str, options: Options) -> Assembled:
    """Return one unit of one product, whose tasks have no stations yet."""
    if options.exclude:  # which is never `None`
        options.refuse(source, "a precedence graph", "exclude")
    is_alb = _is_alb(text) or source.lower().endswith(".alb")
    graph = _Graph(text, source, ".alb" if is_alb else ".IN2")
    line = dict(graph.read_alb() if is_alb else graph.read_in2(), **options.line)
    notify(f"This is a precedence graph in the {graph.format_name} format.")
    tasks = graph.tasks()
    settings = line_without_stations(line, sum(task.longest_time for task in tasks), Place(source))
    scenario = Scenario(tasks=tasks, **settings, **options.for_scenario)
    return Assembled(scenario, has_cycle_time="cycle_time" in line)


def _is_alb(text: str) -> bool:
    return Lines(text[:2000], "").upcoming.lower().startswith("<number of tasks>")


class _Graph:
    """The tasks of a file, by their numbers, with the lines in which they stand."""

    def __init__(self, text: str, source: str, format_name: str) -> None:
        self.format_name = format_name
        self._lines, self._source = Lines(text, source, format_name), source
        self._count = 0
        self._times: dict[int, float] = {}
        self._after: dict[int, dict[int, None]] = {}
        self._line_of_time: dict[int, int] = {}
        self._line_of_pair: dict[int, int] = {}  # the first that names a predecessor

    def read_in2(self) -> dict[str, float]:
        """Read the file, and return the line's settings, of which it has none."""
        lines = self._lines
        self._read_count()
        for task in range(1, self._count + 1):
            self._add_time(task, *lines.decimals(1, f"the time of task {task} of {self._count}"))
        while lines.upcoming and not re.match(_END_MARK, lines.upcoming):
            self._read_pair()
        if not lines.upcoming:
            warn(f"{self._source} does not end in -1,-1. Check that it is complete.")
        return {}

    def read_alb(self) -> dict[str, float]:
        """Read the file, and return the line's settings."""
        lines, line, titles = self._lines, {}, ["number of tasks"]
        if self._title() != titles[0]:
            raise lines.error("an .alb file begins with <number of tasks>")
        self._read_count()
        while lines.upcoming and titles[-1] != "end":
            if (title := self._title()) in titles:
                raise lines.error(f"the section <{title}> comes twice")
            titles.append(title)
            if title == "cycle time":
                (line["cycle_time"],) = lines.decimals(1, "the cycle time")
            elif title == "task times":
                for _ in self._section():
                    task, time = lines.decimals(2, "a task and its time")
                    self._add_time(self._task(task), time)
            elif title == "precedence relations":
                for _ in self._section():
                    self._read_pair()
            elif title != "end":
                if title != "order strength":
                    warn(f"Left aside: the section {quoted(title)}.")
                for _ in self._section():
                    lines.advance()
        for title in (title for title in _NEEDED if title not in titles):
            raise lines.error(f"the file ends without the section <{title}>")
        return line

    def tasks(self) -> TaskList:
        numbers = range(1, self._count + 1)
        for task in (task for task in numbers if task not in self._times):
            raise InputError.at(self._source, f"task {task} of {self._count} has no time")
        tasks = (
            Task(str(n), "", self._times[n], after=tuple(map(str, self._after.get(n, ()))))
            for n in numbers
        )
        origin, pairs = Place(self._source, cell="line {}"), self._line_of_time | self._line_of_pair
        columns = {
            field: Cells(origin, tuple(lines[n] for n in numbers))
            for field, lines in (("time", self._line_of_time), ("after", pairs))
        }
        return TaskList(tasks, columns=columns)

    def _title(self) -> str:
        if not (found := _TITLE.fullmatch(line := self._lines.advance())):
            what = quoted(line) if line else "the end of the file"
            raise self._lines.error(f"an .alb file has a title in < and > here, not {what}")
        return " ".join(found[1].lower().split())

    def _section(self) -> Iterator[None]:
        """Yield for as long as the next line belongs to the section."""
        while self._lines.upcoming and not self._lines.upcoming.startswith("<"):
            yield

    def _read_count(self) -> None:
        (self._count,) = self._lines.numbers(1, "the number of tasks")
        if not 0 < self._count <= MAX_TASKS:
            raise self._lines.error(f"there must be 1 to {MAX_TASKS:,} tasks, not {self._count:,}")

    def _add_time(self, task: int, time: float) -> None:
        if task in self._times:
            raise self._lines.error(f"task {task} is also in line {self._line_of_time[task]}")
        if time > MAX_TIME:
            raise self._lines.error(f"the time of task {task} is above the limit of {MAX_TIME:,}")
        self._times[task], self._line_of_time[task] = time, self._lines.number

    def _read_pair(self) -> None:
        if not (found := _PAIR.fullmatch(line := self._lines.advance())):
            wanted = "a task and a later one here, such as 1,2"
            raise self._lines.error(f"an {self.format_name} file has {wanted}, not {quoted(line)}")
        before, after = (self._task(int(number)) for number in found.groups())
        self._after.setdefault(after, {})[before] = None
        self._line_of_pair.setdefault(after, self._lines.number)

    def _task(self, number: float) -> int:
        if number % 1 or not 1 <= number <= self._count:
            tasks = counted(self._count, "task")
            raise self._lines.error(f"there is no task {number:.10g}: the file has {tasks}")
        return int(number)
