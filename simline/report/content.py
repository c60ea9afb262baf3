"""What a report shows. A result fills it in, so the report need not know of results."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from simline.answer import Answer
from simline.plan import Plan
from simline.schedule import Schedule
from simline.schedule.compliance import NO_RULES, Compliance

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, kw_only=True)
class Content:
    """The content of one report. A part that is left out gets no place on the page."""

    title: str
    answer: Answer
    schedule: Schedule
    compliance: Compliance = NO_RULES
    plan: Plan | None = None
    notices: Sequence[str] = ()  # how the input was read

    periods: "DataFrame | None" = None  # a row per day or shift
    changes: "DataFrame | None" = None  # as in changes.csv
    backlog: "DataFrame | None" = None  # as in backlog.csv
