"""What must be said beside a day's figures: the parts of the scenario that they do not show."""

import math
from collections.abc import Iterator

import numpy as np

from simline.scenario.day import unused_settings
from simline.scenario.due_stoppages import log_begins
from simline.schedule.record import DayRecord
from simline.support.notices import Notice
from simline.support.ticks import FINEST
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
    notes += _on_stoppages_left_out(record)
    by_shift = record.simulated_units() if len(record.belt_halts.start) else None
    if by_shift is not None and (late := scenario.units - int(by_shift.sum())):
        period = "shifts" if scenario.shifts else "days"
        notes.append(f"The halts push {counted(late, 'unit')} out of the plan's {period}.")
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


def _on_stoppages_left_out(record: DayRecord) -> Iterator[str]:
    scenario, log = record.scenario, record.scenario.downtime_log
    finer = FINEST // record.day.line.per_unit
    last_entry = [time * finer for time in record.log.entry[-1].tolist()]
    timed = [each for each in scenario.due_stoppages if not each.is_logged]
    if late := sum((each.at or 0) > last_entry[each.entrance] for each in timed):
        stoppages = counted(late, "stoppage")
        yield f"{stoppages} struck no unit: the last one had already entered the station."

    # Per station, when its belt took on the last unit. EVERY_BELT picks the last belt's time.
    first_station = np.searchsorted(scenario.section_of, scenario.section_of)
    last_taken_on = np.array(last_entry, float)[first_station]
    start = np.maximum(log.start, log_begins(scenario.calendar))
    if outside := np.count_nonzero((log.end <= start) | (start > last_taken_on[log.station])):
        plan = "the plan after the units already launched" if scenario.launch_record else "the plan"
        stops = counted(int(outside), "logged stop")
        yield f"This day leaves out {stops} with no working time in {plan}."
