"""The calendar: shifts, and the mapping between working time and the clock."""

from simline.scenario.calendar.calendar import Calendar
from simline.scenario.calendar.shifts import Shift
from simline.scenario.calendar.timetable import LaunchRecord, Timetable

__all__ = ["Calendar", "LaunchRecord", "Shift", "Timetable"]
