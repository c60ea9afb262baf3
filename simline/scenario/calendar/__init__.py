"""The calendar: shifts, and the mapping between working time and the clock."""

from typing import Any

from simline.scenario.calendar.calendar import Anchor, Calendar, Timetable
from simline.scenario.calendar.shifts import Shift

__all__ = ["Anchor", "Calendar", "Shift", "Timetable"]


def time_to(scenario: Any, place: str) -> float:
    return scenario.time_to(place)
