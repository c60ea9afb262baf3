"""CSPLib's car-sequencing files (problem 001).

The lines are: the numbers of cars, options and classes; the H of each option's rule "at most H of
any N"; the N of each; and per class its number, its demand and a flag per option.
"""

import re
from collections.abc import Iterator

import numpy as np

from simline.errors import InputError
from simline.files.notices import quoted
from simline.files.published.rules import Rule, rule_scenario
from simline.files.table.assembly import Options
from simline.scenario import Scenario
from simline.support.limits import check_size

_CONTENT = re.compile(r"(?:(?<=[\r\n])|\A)[ \t]*([^\s#%][^\r\n]*)")
_SIZES = re.compile(r"\d+[ \t]+\d+[ \t]+\d+\s*")
_WHOLE_NUMBERS = re.compile(r"(?:[0-9]{1,9}(?:\s+|$))+")


def is_csplib(text: str) -> bool:
    first = _CONTENT.search(text)
    return bool(first and _SIZES.fullmatch(first[1]))


def csplib_scenario(text: str, source: str, options: Options, notices: list[str]) -> Scenario:
    lines = _Lines(text, source)
    cars, width, classes = lines.numbers(3, "the numbers of cars, options and classes")
    check_size(max(cars, classes), width)
    most = lines.numbers(width, "how many cars may carry each option")
    among = lines.numbers(width, "the length of each option's rule")
    rules = [Rule(f"option {at + 1}", most[at], among[at]) for at in range(width)]
    for rule in rules:
        if not rule.is_valid:
            raise lines.error(f"{rule.option} has the impossible rule {rule.most} of {rule.among}")

    names, demand = [], []
    carries = np.zeros((classes, width), dtype=bool)
    for row in range(classes):
        name, count, *flags = lines.numbers(2 + width, "a class, its demand and its options")
        if max(flags) > 1:
            raise lines.error(f"an option is 0 or 1, not {max(flags)}")
        names.append(f"class {name}")
        demand.append(count)
        carries[row] = flags
    if lines.advance():
        raise lines.error(f"more follows the {classes} classes; a file holds one instance")
    if sum(demand) != cars:
        raise InputError(
            f"{source}: it has {cars:,} cars, but its classes add up to {sum(demand):,}"
        )
    notices.append("This is a CSPLib car-sequencing file: each option's rule became a station.")
    return rule_scenario(rules, carries, options, products=names, demand=demand)


class _Lines:
    """The lines that are neither empty nor comments."""

    def __init__(self, text: str, source: str) -> None:
        self._text, self._source = text, source
        self._lines: Iterator[re.Match[str]] = _CONTENT.finditer(text)
        self._start = 0

    def advance(self) -> str:
        line = next(self._lines, None)
        self._start = line.start() if line else len(self._text)
        return line[1] if line else ""

    def numbers(self, count: int, what: str) -> list[int]:
        line = self.advance()
        words = line.split(maxsplit=count)
        if len(words) != count or not _WHOLE_NUMBERS.fullmatch(line):
            found = quoted(line) if line else "the end of the file"
            raise self.error(f"a CSPLib file has {count} whole numbers here ({what}), not {found}")
        return [int(word) for word in words]

    def error(self, cause: str) -> InputError:
        ends = (self._text.count(end, 0, self._start) for end in "\r\n")
        return InputError(f"{self._source}, line {max(ends) + 1}: {cause}")
