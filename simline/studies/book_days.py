"""An order book as the days that a study goes through."""

from collections.abc import Mapping
from typing import Any

from simline.errors import InputError
from simline.plan import joined
from simline.scenario import Scenario
from simline.support.notices import collecting, notify
from simline.support.wording import number, quoted


def days_of(
    book: Scenario, days: str | int | None, share: Mapping[str, Any] | None, seed: int
) -> dict[str, Scenario]:
    """Return the days by their names, each with the shares that are asked for."""
    with collecting():
        found = {"1": book} if days is None else book.split(days)
        for name, day in found.items() if share else ():
            try:
                found[name] = day.with_shares(share or {}, seed)
            except InputError as error:
                where = "" if days is None else f"on the day {quoted(name)}, "
                raise InputError(f"{where}{error}") from None
    if share:
        shares = joined([f"{quoted(name)} to {_in_words(part)}" for name, part in share.items()])
        notify(f"On each day, orders are repeated in place of others to bring {shares}.")
    return found


def _in_words(share: float | str) -> str:
    return share if isinstance(share, str) else f"{number(100 * share)}%"
