"""Another mix: whole orders are repeated or left out until some selections have given shares."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from simline.errors import InputError
from simline.scenario.data import ScenarioData
from simline.scenario.order_book import Changes, selected_rows, with_units
from simline.support.limits import whole_number
from simline.support.notices import notify
from simline.support.ticks import Floats, Ints
from simline.support.wording import number, quoted, some


class _Wish(NamedTuple):
    """A selection, the share that it should have, and whether it picks each class of units."""

    selection: str
    share: float
    picks: np.ndarray


def checked_share(selection: str, given: object) -> float:
    """Return a share that is given as 0.4 or as "40%"."""
    text = str(given).strip()
    try:
        share = float(text.removesuffix("%").replace(",", ".")) / (100 if "%" in text else 1)
    except ValueError:
        share = math.nan
    if not (isinstance(given, Real | str) and 0 <= share <= 1):
        wanted = "from 0% to 100%, such as 40% or 0.4"
        raise InputError(f"the share of {quoted(selection)} must be {wanted}, not {text[:60]}")
    return round(share, 12)


def picked_rows(scenario: ScenarioData, selection: str) -> np.ndarray:
    """Return whether a selection, whose share is to change, picks each row of the table."""
    try:
        return selected_rows(scenario, selection)
    except InputError as error:
        raise InputError(f"the share of {quoted(selection)}: {error}") from None


def with_shares(scenario: ScenarioData, shares: Mapping[str, Any], seed: int) -> Changes:
    """Return the changes that give each selection its share, with the fewest units replaced."""
    if not isinstance(shares, Mapping):
        raise InputError("shares are a mapping from selections, such as {'engine=EV': 0.4}")
    rng, rows = np.random.default_rng(whole_number(seed, "`seed=`")), scenario.current_rows.copy()
    if not shares:
        return {}
    # Units that all selections treat alike form a class, in which any is as good as another.
    picked = np.array([picked_rows(scenario, selection)[rows] for selection in shares])
    classes, class_of = np.unique(picked, axis=1, return_inverse=True)
    class_of, asked = class_of.ravel(), zip(shares.items(), classes, strict=True)
    wishes = [_Wish(name, checked_share(name, share), picks) for (name, share), picks in asked]
    have = np.bincount(class_of)
    wanted = _nearest_counts(have, wishes)
    if wanted is None:
        raise InputError(_why_impossible(have, wishes))

    left_out, repeated = [], []
    for at, more in enumerate((wanted - have).tolist()):
        members = rng.permutation(np.flatnonzero(class_of == at))
        left_out.append(members[: max(0, -more)])
        repeated.append(np.resize(members, max(0, more)))  # none twice before each once
    places = np.sort(np.concatenate(left_out))
    rows[places] = rows[rng.permutation(np.concatenate(repeated))]
    reached = (
        f"{_percent(wanted @ wish.picks / len(rows))} for {wish.selection}" for wish in wishes
    )
    notify(
        f"Repeated orders take the places of {len(places):,} of the {len(rows):,} units, "
        f"which gives a share of {some(reached)}."
    )
    if not scenario.is_order_list:
        return with_units(scenario, rows)
    return with_units(scenario, rows, _with_copies(scenario, rows, places))


def _with_copies(scenario: ScenarioData, rows: Ints, places: Ints) -> list[str]:
    """Return the units' names, with 0401#2, 0401#3 and so on for the copies at these places."""
    names, taken, copies = scenario.names_of(rows), set(scenario.products), Counter[str]()
    for at in places.tolist():
        original = names[at]
        while names[at] in taken:
            copies[original] += 1
            names[at] = f"{original}#{copies[original] + 1}"
    return names


def _nearest_counts(have: Ints, wishes: Sequence[_Wish]) -> Ints | None:
    """Return the units of each class that meet the wishes with the fewest changes, if any do."""
    classes = len(have)
    return _solved(have, wishes, np.append(np.ones(classes), np.zeros(classes)))


def _solved(have: Ints, wishes: Sequence[_Wish], costs: Floats) -> Ints | None:
    """Return the cheapest counts. `costs` are of adding a unit to each class, then of removing."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    sums = np.array([np.ones(len(have)), *(wish.picks for wish in wishes)], float)
    units = (np.array([1, *(wish.share for wish in wishes)]) * have.sum()).round(6)
    so_far = sums @ have
    found = milp(
        costs,
        constraints=LinearConstraint(
            np.hstack([sums, -sums]), np.floor(units) - so_far, np.ceil(units) - so_far
        ),
        integrality=np.ones(len(costs)),
        bounds=Bounds(0, np.append(np.full(len(have), have.sum()), have)),
        options={"mip_rel_gap": 0},
    )
    if found.x is None:
        return None
    added, removed = np.split(np.rint(found.x).astype(np.int64), 2)
    return have + added - removed


def _why_impossible(have: Ints, wishes: list[_Wish]) -> str:
    """Return the message for the fewest wishes that contradict each other."""
    for wish in wishes[::-1]:
        others = [each for each in wishes if each is not wish]
        if _nearest_counts(have, others) is None:
            wishes = others
    *others, (selection, share, picks) = wishes
    asked = f"{quoted(selection)} cannot have a share of {_percent(share)}"
    if not others:
        cause = "every order has it" if picks.any() else "no order has it"
        return f"{asked}: {cause}, and only the book's own orders are repeated"
    grows = np.append(picks, -picks.astype(float))
    least, most = (_solved(have, others, sign * grows) for sign in (1, -1))
    assert least is not None and most is not None
    ends = [_percent(counts @ picks / have.sum()) for counts in (least, most)]
    given = " and ".join(f"{quoted(each.selection)} at {_percent(each.share)}" for each in others)
    reach = f"only {ends[0]}" if ends[0] == ends[1] else f"from {ends[0]} to {ends[1]}"
    return f"{asked}: with {given}, the way in which the orders combine them allows {reach}"


def _percent(share: float) -> str:
    return f"{number(100 * share, 1)}%"
