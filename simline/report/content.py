"""What a report shows. A result fills it in, so the report need not know of results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from simline.plan import Objective, Plan
from simline.schedule import Schedule
from simline.schedule.compliance import NO_RULES, Compliance

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, kw_only=True)
class Content:
    """The content of one report. A part that is left out gets no place on the page."""

    title: str
    schedule: Schedule
    compliance: Compliance = NO_RULES
    plan: Plan | None = None
    current: Schedule | None = None  # of the sequence that the plan is compared with
    operations_checked: int | None = None  # `None` if there was no cross-check
    means: Sequence[Objective] = ()  # where times vary; with a pool, unfinished work comes first
    replications: Mapping[str, Any] | None = None  # from `Replications.to_dict`

    alarms: Sequence[str] = ()  # broken hard rules, shown before all else
    conflicts: Sequence[str] = ()  # why hard rules clash, each with its remedies
    findings: Sequence[str] = ()  # further sentences of the answer, such as lateness
    caveats: Sequence[str] = ()  # what the answer does not cover
    notices: Sequence[str] = ()  # how the input was read

    periods: "DataFrame | None" = None  # a row per day or shift
    changes: "DataFrame | None" = None  # as in changes.csv
    backlog: "DataFrame | None" = None  # as in backlog.csv
