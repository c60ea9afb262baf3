"""CSPLib's car-sequencing files (problem 001).

The lines are: the numbers of cars, options and classes; the H of each option's rule "at most H of
any N"; the N of each; and per class its number, its demand and a flag per option. CSPLib's own
collection holds many instances, each under a comment such as `# Problem 4/72`, with prose between.
"""

import re
from typing import NamedTuple

import numpy as np

from simline.errors import Choice, InputError
from simline.files.options import Options
from simline.files.published.lines import Lines
from simline.files.published.stations import Cars, Ratio, ratio_scenario
from simline.scenario import Scenario
from simline.support.limits import check_size
from simline.support.notices import notify
from simline.support.wording import some, unknown

_LONGEST_PREFACE = 50_000
_SIZES = re.compile(r"\d+[ \t]+\d+[ \t]+\d+\s*")
_TITLE = re.compile(r"^[ \t#%]*(?:problem|instance)[ \t:#]+(\S*\d[^\s,;:]*)", re.I | re.M)


class _Instance(NamedTuple):
    name: str
    ratios: list[Ratio]
    cars: Cars
    announced: int  # cars


def is_csplib(text: str) -> bool:
    """Whether a text is a CSPLib file. After prose, three lines must fit the sizes."""
    lines = Lines(text[:_LONGEST_PREFACE], "")
    if _SIZES.fullmatch(lines.upcoming):
        return True
    lines.skip_prose()
    if not _SIZES.fullmatch(lines.upcoming):
        return False
    sizes, *below = (lines.advance().split() for _ in range(4))
    widths = len(below[0]), len(below[1]), len(below[2]) - 2
    return set(map(str, widths)) == {sizes[1]}


def csplib_scenario(text: str, source: str, options: Options) -> Scenario:
    instances = _instances(Lines(text, source, "CSPLib"))
    name, ratios, cars, announced = _chosen(instances, options.instance, source)
    if (total := sum(cars.demand or ())) != announced:
        cause = f"it has {announced:,} cars, but its classes add up to {total:,}"
        raise InputError.at(source, cause)
    which = f"instance {name} of " if len(instances) > 1 else ""
    notify(f"This is {which}a CSPLib car-sequencing file. Its stations are derived from its rules.")
    return ratio_scenario(ratios, cars, [ratio.rule() for ratio in ratios], options)


def _instances(lines: Lines) -> list[_Instance]:
    found: list[_Instance] = []
    while True:
        titles = _TITLE.findall(lines.skip_prose()) or [str(len(found) + 1)]
        if not lines.upcoming:
            return found
        if found and not _SIZES.fullmatch(lines.upcoming):
            lines.advance()
            raise lines.error(f"more follows the {len(found[-1].cars.names)} classes")
        found.append(_instance(lines, titles[-1]))


def _instance(lines: Lines, title: str) -> _Instance:
    cars, width, classes = lines.numbers(3, "the numbers of cars, options and classes")
    check_size(max(cars, classes), width)
    most = lines.numbers(width, "how many cars may carry each option")
    among = lines.numbers(width, "the length of each option's rule")
    ratios = [Ratio(f"option {at + 1}", most[at], among[at]) for at in range(width)]
    for ratio in ratios:
        if not ratio.is_valid:
            cause = f"{ratio.option} has the impossible rule {ratio.most} of {ratio.among}"
            raise lines.error(cause)

    names, demand = [], []
    carries = np.zeros((classes, width), dtype=bool)
    for row in range(classes):
        name, count, *flags = lines.numbers(2 + width, "a class, its demand and its options")
        if max(flags) > 1:
            raise lines.error(f"an option is 0 or 1, not {max(flags)}")
        names.append(f"class {name}")
        demand.append(count)
        carries[row] = flags
    return _Instance(title, ratios, Cars(names, carries, {}, demand), cars)


def _chosen(instances: list[_Instance], wanted: str | int | None, source: str) -> _Instance:
    """Return the instance with this name, where 4/72 is also 4-72, or with this number."""
    names = [instance.name for instance in instances]
    if wanted is None and len(instances) > 1:
        raise InputError.at(
            source,
            f"it holds {len(instances)} CSPLib instances; "
            f"pick one with `instance=`, by its number or its name: {some(names, 12)}",
            [Choice(name, {"instance": name}) for name in names],
        )
    key = _key("1" if wanted is None else str(wanted))
    for keys in (map(_key, names), map(str, range(1, len(names) + 1))):
        for instance, candidate in zip(instances, keys, strict=True):
            if candidate == key:
                return instance
    raise InputError.at(source, unknown("instance", wanted, names))


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "-", name.casefold().removeprefix("problem")).strip("-")
