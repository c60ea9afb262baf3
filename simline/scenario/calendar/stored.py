"""The launch records that pickles of version 0.3.0 stand for, which had none."""

import numpy as np

from simline.scenario.calendar.calendar import Anchor, Calendar
from simline.scenario.calendar.timetable import LaunchRecord


def record_of_anchor(calendar: Calendar, anchor: Anchor, cycle_time: float) -> LaunchRecord:
    """Return the record for a scenario's anchor. A line that was ahead had shorter cycles."""
    cycle = min(cycle_time, calendar.working_time(anchor.at) / max(1, anchor.launched))
    launches = calendar.at(np.arange(anchor.launched + 1) * cycle)
    return LaunchRecord.of(launches, anchor.launched, anchor.at)


def record_of_times(calendar: Calendar, launch_at: np.ndarray) -> LaunchRecord:
    """Return the record for a result's own launch times, which overruled its scenario's."""
    launches = calendar.locate(launch_at).timetable()
    return LaunchRecord.of(launches, len(launch_at) - 1, launch_at[-1].item())
