"""What `run` or `simulate` found, and its form as JSON. Keys may be added, but never dropped."""

from typing import TYPE_CHECKING, Any, NamedTuple

from simline.files import OutputFolder
from simline.plan import Plan
from simline.schedule import Schedule
from simline.support.compiling import seconds_compiling

if TYPE_CHECKING:
    from simline.studies import Replications

_OF_THE_SCHEDULE = (
    "sequence",
    "policy",
    "lost_work",
    "cost",
    "idle_time",
    "overloads",
    "stop_time",
    "complete_share",
    "utility_workers",
    "units_per_hour",
    "final_offsets",
)
_OF_THE_PLAN = (
    "method",
    "lower_bound",
    "optimal",
    "gap",
    "current_cost",
    "saving",
    "seconds",
    "interrupted",
    "kept",
)


class Findings(NamedTuple):
    title: str
    notices: tuple[str, ...]
    schedule: Schedule  # as simulated
    operations_checked: int
    plan: Plan | None
    current: Schedule | None  # of the current sequence, to set beside a plan
    replications: "Replications | None"

    def as_json(self, folder: OutputFolder | None) -> dict[str, Any]:
        schedule = self.schedule
        report = {key: getattr(schedule, key) for key in _OF_THE_SCHEDULE}
        report["halts"] = len(schedule.belt_halts.start)
        report["time_unit"] = schedule.scenario.time_unit
        stations = schedule.stations.rename(columns={"station": "name"})
        report["stations"] = stations.to_dict("records")
        report["cross_check"] = {"agrees": True, "operations": self.operations_checked}
        if self.plan is not None:
            report |= {key: getattr(self.plan, key) for key in _OF_THE_PLAN}
            report["planned_cost"] = self.plan.cost
            report["compile_seconds"] = seconds_compiling()
        if self.replications is not None:
            report["replications"] = self.replications.to_dict()
        report["notices"] = list(self.notices)
        report["files"] = [] if folder is None else [str(path) for path in folder.written]
        return report
