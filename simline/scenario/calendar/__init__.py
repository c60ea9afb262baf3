"""The calendar: shifts, and the mapping between working time and the clock."""

from simline.scenario.calendar.arguments import calendar_fields, calendar_of, time_to
from simline.scenario.calendar.calendar import Anchor, Calendar, Timetable
from simline.scenario.calendar.shifts import Shift

__all__ = ["Anchor", "Calendar", "Shift", "Timetable", "calendar_fields", "calendar_of", "time_to"]
