"""The migration of drafts that were saved in format 1. Their files stay as they are."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from simline.board.draft import Draft, Inputs, LaunchTimes
from simline.board.inputs import Loaded
from simline.board.situation import Situation
from simline.files.sequences.old_plan import OldPlan
from simline.planning.old_times import old_timetable
from simline.support.dates import written


def is_of_format_1(data: dict[str, Any]) -> bool:
    return "launched_rows" in data


def migrated(data: dict[str, Any], read: Callable[[Inputs], Loaded]) -> Draft:
    """Return the draft that shows what this one showed.

    Format 1 kept times without their days and shifts, and none at all for a first step. It kept
    the rows of launched orders by position, and took a later begin for the time now.
    """
    others = dict(data)
    launch_at, launched_rows = others.pop("launch_at"), others.pop("launched_rows")
    draft = Draft.from_json(others | {"times": None})
    loaded = read(draft.inputs)
    scenario = loaded.source.scenario
    known = set(scenario.products)
    former_rows = {
        heading: {name: text for name, text in zip(draft.sequence, texts) if name not in known}  # noqa: B905
        for heading, texts in launched_rows.items()
    }
    draft = replace(draft, former_rows={key: rows for key, rows in former_rows.items() if rows})
    if scenario.calendar is None:
        return draft
    if not launch_at:
        return Situation(draft, loaded).settled()

    plan = OldPlan(draft.sequence, {}, np.array(launch_at, "datetime64[us]"))
    times, begin = old_timetable(scenario, plan), scenario.begin
    first = times.clock[0] if isinstance(begin, datetime) else times.day[0]
    if begin and begin > first.item() and not draft.now and draft.launched is None:
        draft = replace(draft, now=written(begin))
    return replace(draft, times=LaunchTimes.of(times))
