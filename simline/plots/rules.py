"""The rules along the day: a strip for each, with its units in colour and its violations marked."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.patches import Patch

from simline.analytic import count_violations
from simline.errors import InputError
from simline.plots import clock, style
from simline.plots.colours import GRID, INK, MUTED, PALE, RED, value_colours
from simline.plots.selection import Units, check_choice
from simline.plots.shapes import bars
from simline.scenario import Scenario
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.sequence import rows_of
from simline.schedule.violations import RuleCount
from simline.support.ticks import Ints
from simline.support.wording import counted

MOST_RULES = 40
_MOST_COLUMNS = 4000  # more than a picture has pixels
_MOST_NAMED = 16  # values in the legend

_STRIP, _MARKS = (-0.4, 0.17), (0.23, 0.37)  # from top to bottom, around the row's middle
_SELECTED, _UNSELECTED, _FADED = "#52606D", "#E8ECF1", 0.25


def rules(
    scenario: Scenario,
    sequence: Iterable[str] | None = None,
    *,
    current: Iterable[str] | None = None,
    ax: Axes | None = None,
    units: Units = None,
    title: style.Title = True,
    legend: bool = True,
) -> Axes:
    """Draw a strip per rule: its units, faded outside its range, with violations marked.

    sequence, current: as for `count_violations`.
    units: (first, last), counted from 1. By default the whole day.
    """
    if not scenario.applied_rules:
        raise InputError("the scenario has no rules to plot")
    check_choice(scenario, units=units)
    first, last = units or (1, scenario.units)
    rows = rows_of(scenario, current if sequence is None else sequence)
    counts = count_violations(scenario, scenario.names_of(rows), current=current)
    shown = _rules_to_show(counts)
    applied = [scenario.applied_rules[at] for at in shown]
    colour_of = value_colours(rule.values for rule in applied)

    named = len(colour_of) if len(colour_of) <= _MOST_NAMED else 0
    ax = style.axes(ax, max(1.3 + 0.36 * len(shown), 1.6 + 0.21 * named), width=12)
    for lane, rule in enumerate(applied):
        strip = _strip(rule, rows, np.arange(first - 1, last), colour_of)
        box = (first - 0.5, last + 0.5, lane + _STRIP[1], lane + _STRIP[0])
        ax.imshow(strip[np.newaxis], extent=box, aspect="auto", interpolation="antialiased")
    top, bottom = (np.arange(len(shown)) + edge for edge in _STRIP)
    bars(ax, first - 0.5, last + 0.5, top, bottom, facecolor="none", edgecolor=GRID, zorder=2)
    entries = _mark(ax, [counts[at] for at in shown])

    ax.set_xlim(first - 0.5, last + 0.5)
    clock.position_axis(ax, scenario)
    _name_lanes(ax, [counts[at] for at in shown])
    if not all(rule.values for rule in applied):
        entries["selected unit"] = Patch(color=_SELECTED)
    for value in list(colour_of)[:named]:
        entries[style.as_label(value)] = Patch(facecolor=colour_of[value], edgecolor=MUTED, lw=0.4)
    style.legend(ax, legend, entries)
    style.title(
        ax, title, "Rules along the day", _caption(counts, len(shown), first, last, len(rows))
    )
    return ax


def _rules_to_show(counts: Sequence[RuleCount]) -> list[int]:
    """Return the indices of the rules that fit, preferring broken and then important ones."""
    merit = sorted(
        range(len(counts)), key=lambda at: (not counts[at].violations, counts[at].rule.priority)
    )
    return sorted(merit[:MOST_RULES])


def _strip(rule: AppliedRule, rows: Ints, positions: Ints, colour_of: dict[str, str]) -> np.ndarray:
    groups, rows = rule.group[rows[positions]], rows[positions]
    if rule.rule.rule == "within":  # a unit without limits is as good as unselected
        is_free = (rule.earliest[rows] <= 0) & (rule.latest[rows] >= rule.end - 1)
        groups = np.where(is_free, -1, groups)
    colours = [colour_of[value] for value in rule.values] or [_SELECTED]
    strip = to_rgba_array([*colours, _UNSELECTED])[groups]
    if rule.rule.rule not in ("stay", "keep order"):  # their range refers to the current sequence
        strip[(positions < rule.first) | (positions >= rule.end), 3] = _FADED
    # A long day's columns are averaged, because sampling them would show false patterns.
    begins = np.unique(np.arange(_MOST_COLUMNS) * len(strip) // _MOST_COLUMNS)
    return np.add.reduceat(strip, begins) / np.diff(begins, append=len(strip))[:, np.newaxis]


def _mark(ax: Axes, counts: Sequence[RuleCount]) -> dict[str, Artist]:
    """Mark violations in red, and in grey the changes that a rule merely minimises."""
    entries: dict[str, Artist] = {}
    for name, colour, is_minimised in (("violation", RED, False), ("change", PALE, True)):
        boxes = [
            (left, right, lane + _MARKS[0], lane + _MARKS[1])
            for lane, count in enumerate(counts)
            if count.rule.is_minimised == is_minimised
            for left, right in _stretches(count)
        ]
        if boxes:  # the outline keeps a single unit visible on a long day
            bars(ax, *np.transpose(boxes), color=colour, linewidth=0.5, label=name)
            entries[name] = Patch(color=colour)
    return entries


def _stretches(count: RuleCount) -> list[list[float]]:
    """Return the x ranges in which a rule is broken. A change lies between two units."""
    stretches: list[list[float]] = []
    for first, last, _, _ in count.places:
        left, right = first - 0.5, last + 0.5
        if count.rule.rule == "changes":
            left, right = last - 0.6, last - 0.4
        if stretches and left <= stretches[-1][1]:
            stretches[-1][1] = max(stretches[-1][1], right)
        else:
            stretches.append([left, right])
    return stretches


def _name_lanes(ax: Axes, counts: Sequence[RuleCount]) -> None:
    ax.set_ylim(len(counts) - 0.5, -0.5)
    middles = np.arange(len(counts)) + sum(_STRIP) / 2
    letters = max(8, min(52, int(0.8 * style.width_in_ems(ax)) - 12))
    names = [
        f"{style.as_label(rule.title, letters)} [{rule.level}]: {violations:,}"
        for rule, violations, _ in counts
    ]
    ax.set_yticks(middles, names)
    for label, count in zip(ax.get_yticklabels(), counts, strict=True):
        label.set_color(RED if count.violations and count.rule.level == "hard" else INK)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)


def _caption(counts: Sequence[RuleCount], shown: int, first: int, last: int, units: int) -> str:
    which = f"{shown} of " * (shown < len(counts)) + counted(len(counts), "rule")
    is_whole = last - first + 1 == units
    when = counted(units, "unit") if is_whole else f"units {first:,}–{last:,} of {units:,}"
    return f"{which} with [priority] and the day's violations, {when}"
