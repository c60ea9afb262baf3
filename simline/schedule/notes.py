"""What must be said beside a day's figures: the parts of the scenario that they do not show."""

import math

import numpy as np

from simline.scenario.day import unused_settings
from simline.schedule.record import DayRecord
from simline.support.notices import Notice
from simline.support.wording import counted


def notes_on(record: DayRecord) -> tuple[str, ...]:
    day, scenario = record.day, record.scenario
    notes = list(unused_settings(scenario, record.policy_record))
    if not scenario.stations:
        return tuple(notes)
    undrawn = [word for word in scenario.disturbances if word in ("breakdowns", "drop-outs")]
    if undrawn and day.order is None:
        text = f"This day has no {' or '.join(undrawn)}: they are drawn only with a seed."
        notes.append(Notice(text, topic="not drawn"))
    last_entry = record.log.entry[-1]
    if late := [s for s in day.stoppages if s.at is not None and s.at > last_entry[s.station]]:
        stoppages = counted(len(late), "stoppage")
        notes.append(f"{stoppages} struck no unit: the last one had already entered the station.")
    if scenario.warm_up:
        warm_up = counted(scenario.warm_up, "unit")
        notes.append(f"The stop time and the output leave out a warm-up of {warm_up}.")
        holds = math.ceil(np.round(scenario.time_to_station[-1] / scenario.cycle_time, 6))
        if scenario.warm_up < holds:
            notes.append(f"That does not fill the line, which holds {holds:,}.")
    if record.users_policy:
        late_jobs = (record.log.end > record.exit_times) & (record.log.lost < day.work)
        if late_jobs.any():
            jobs = counted(int(late_jobs.sum()), "job")
            notes.append(f"{jobs} went on after the unit had left: only `self.work` is cut off.")
    if record.is_scripted:
        notes.append("This day was not cross-checked: the evaluator cannot follow a script.")
    return tuple(notes)
