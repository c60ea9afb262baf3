"""The instances and the published results of Bautista, Cano and Pereira (2005)."""

import tomllib
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from simline.scenario import Scenario


class Instance(NamedTuple):
    """One structure with one production program. All are numbered from 1, as in the paper."""

    structure: int
    block: int
    program: int
    scenario: Scenario


def instances() -> Iterator[Instance]:
    """All 225, structure by structure."""
    figures = _figures()
    programs = [(block, mix) for block, mixes in enumerate(figures["blocks"], 1) for mix in mixes]
    for number in range(1, len(figures["structures"]) + 1):
        for program, (block, mix) in enumerate(programs, 1):
            yield Instance(number, block, program, structure(number, mix))


def structure(number: int, demand: Sequence[int]) -> Scenario:
    """A line of Table 5 with this demand for its four products."""
    return Scenario(
        **_figures()["structures"][number - 1],
        demand=demand,
        cycle_time=1,
        products=["P1", "P2", "P3", "P4"],
        stations=["S1", "S2", "S3", "S4"],
        time_unit="cycles",
    )


def published(method: str) -> dict[str, list[Any]]:
    """The figures of Tables 1 to 3 for `ud1-ex` or `yr-ex`."""
    return _figures()["published"][method]


@cache
def _figures() -> dict[str, Any]:
    return tomllib.loads(files("simline.data").joinpath("paper.toml").read_text("utf-8"))
