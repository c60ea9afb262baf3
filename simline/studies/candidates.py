"""Candidates, as users write them: methods, callables, sequences and plans."""

from collections.abc import Iterable, Mapping
from itertools import count, islice
from typing import Any, TypeVar

from simline.errors import InputError
from simline.plan import Plan
from simline.scenario import Scenario
from simline.scenario.sequence import rows_of
from simline.sequencing.methods import METHODS
from simline.sequencing.solver import UsersMethod
from simline.studies.steps import name_of
from simline.support.limits import MAX_CASES
from simline.support.wording import unknown

CURRENT = "current"

Candidate = str | UsersMethod | Iterable[str] | Plan
Source = str | UsersMethod | tuple[str, ...] | None  # a method, a sequence, or the current one
Thing = TypeVar("Thing")


def named(candidates: Any) -> dict[str, Candidate]:
    """Return the candidates by name. Unless a mapping names them, each is named for what it is."""
    if isinstance(candidates, Mapping):
        pairs = ((str(name), candidate) for name, candidate in candidates.items())
    else:
        is_one = isinstance(candidates, str) or not isinstance(candidates, Iterable)
        pairs = ((_name(each), each) for each in ([candidates] if is_one else candidates))
    chosen = distinctly_named(islice(pairs, MAX_CASES + 1))
    if not chosen:
        raise InputError("there are no candidates to compare")
    return chosen


def distinctly_named(pairs: Iterable[tuple[str, Thing]]) -> dict[str, Thing]:
    """Return the pairs as a dictionary, numbering repeated names: "auto", "auto 2"."""
    chosen: dict[str, Thing] = {}
    numbers: dict[str, count[int]] = {}
    for wanted, candidate in pairs:
        name = wanted
        while name in chosen:
            name = f"{wanted} {next(numbers.setdefault(wanted, count(2)))}"
        chosen[name] = candidate
    return chosen


def resolve(candidate: Candidate, scenario: Scenario) -> Source:
    """Return a method to run, a checked sequence, or `None` for the current one."""
    if callable(candidate):
        return candidate
    if isinstance(candidate, str):
        if candidate == CURRENT or candidate in METHODS:
            return None if candidate == CURRENT else candidate
        if "," not in candidate and not _spells_products(candidate, scenario):
            raise InputError(unknown("method", candidate, (*METHODS, CURRENT)))
    return checked_sequence(candidate, scenario)


def method_or_sequence(
    scenario: Scenario,
    method: str | UsersMethod | None,
    sequence: Iterable[str] | Plan | None,
    default: str,
    for_line: bool,
) -> Source:
    """Return what `resolve` does, from a study's two arguments, of which one at most is given."""
    if sequence is None:
        source = resolve(default if method is None else method, scenario)
    elif method is None:
        is_current = isinstance(sequence, str) and sequence == CURRENT
        source = None if is_current else checked_sequence(sequence, scenario)
    else:
        raise InputError("give a method or a sequence to keep, not both")
    if for_line and not isinstance(source, str):
        raise InputError("only a built-in method can plan for the line, and none is given")
    return source


def checked_sequence(given: Iterable[str] | Plan, scenario: Scenario) -> tuple[str, ...]:
    if given is None:
        raise InputError(f"None is no sequence; the current one is {CURRENT!r}")
    return tuple(scenario.names_of(rows_of(scenario, given)))


def _spells_products(text: str, scenario: Scenario) -> bool:
    return text in scenario.products or set(text) <= set(scenario.products)


def _name(candidate: Candidate) -> str:
    if isinstance(candidate, Plan):
        return f"{candidate.method} plan"
    if callable(candidate) or (isinstance(candidate, str) and len(candidate) <= 24):
        return name_of(candidate)
    return "sequence"
