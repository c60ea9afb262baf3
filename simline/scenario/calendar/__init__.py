"""The calendar: shifts, and the mapping between working time and the clock."""

from simline.scenario.calendar.calendar import Anchor, Calendar, Timetable
from simline.scenario.calendar.shifts import Shift

__all__ = ["Anchor", "Calendar", "Shift", "Timetable"]
