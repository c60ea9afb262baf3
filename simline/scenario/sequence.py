"""A sequence of names, checked against a scenario's demand."""

import csv
from collections.abc import Iterable
from typing import Protocol

import numpy as np

from simline.errors import InputError
from simline.scenario.scenario import Scenario
from simline.support.ticks import Ints
from simline.support.wording import counted, some


class HasSequence(Protocol):
    """A plan or a result."""

    @property
    def sequence(self) -> list[str]: ...


Sequenced = Iterable[str] | HasSequence


def rows_of(scenario: Scenario, sequence: Sequenced | None) -> Ints:
    """Return the table row of each unit of a sequence or a plan. `None` is the current sequence.

    A shorter sequence that divides the demand exactly is a pattern, and is repeated.
    """
    scenario.check_has_stations()
    if sequence is None:
        return scenario.current_rows
    row_of = {name: row for row, name in enumerate(scenario.products)}
    names = _names(sequence, row_of)

    strangers = list(dict.fromkeys(name for name in names if name not in row_of))
    if strangers:
        raise InputError(
            f"the sequence has {counted(len(strangers), 'unknown name')}: "
            f"{some(map(repr, strangers))} (first at position {names.index(strangers[0]) + 1}); "
            f"the table has {some(map(repr, scenario.products))}"
        )

    rows = np.array([row_of[name] for name in names], dtype=np.int64)
    counts = np.bincount(rows, minlength=len(row_of))
    repeats = scenario.units // max(1, len(rows))
    if repeats > 1 and (counts * repeats == scenario.demand).all():
        return np.tile(rows, repeats)
    differences = [
        f"{name!r} has {count} but needs {needed} "
        f"({abs(count - needed)} too {'many' if count > needed else 'few'})"
        for name, count, needed in zip(scenario.products, counts, scenario.demand, strict=True)
        if count != needed
    ]
    if differences:
        raise InputError(f"the sequence does not match the demand: {some(differences)}")
    return rows


def _names(sequence: Sequenced, known: dict[str, int]) -> list[str]:
    if not isinstance(sequence, Iterable):
        if hasattr(sequence, "sequence"):
            return sequence.sequence
        raise InputError(f"a sequence is a list of names, not {type(sequence).__name__}")
    if not isinstance(sequence, str):
        return [str(name) for name in sequence]
    if sequence not in known and all(letter in known for letter in sequence):
        return list(sequence)  # "ABAB"
    try:
        lines = list(csv.reader(sequence.splitlines(), skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"the sequence cannot be read as names with commas: {error}") from None
    return [name.strip() for line in lines for name in line if name.strip()]
