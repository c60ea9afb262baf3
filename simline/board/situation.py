"""What a draft comes to: its scenario with the holds and pins, its sequence, and its figures."""

from bisect import bisect
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from simline.analytic.rules import compliance_of
from simline.answer import Answer, Evidence, answer_of
from simline.board.draft import Draft
from simline.board.inputs import Day
from simline.errors import Place
from simline.files.sequences.old_plan import OldPlan
from simline.files.source import Source, files_among
from simline.planning.backlog import with_late_backlog, within_demand, without_units
from simline.planning.changes import HELD, PINNED, Change, Changes, changes_between
from simline.planning.conflicts import Conflict, explain
from simline.planning.disruption import Replanning, prepare
from simline.planning.holds import Hold
from simline.planning.moves import Arrangement
from simline.planning.order_book import changed, selected
from simline.scenario import Scenario
from simline.scenario.rules.rule import Rule
from simline.scenario.sequence import rows_of
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance
from simline.support.notices import Notice


@dataclass(eq=False)
class Situation:
    """A draft, worked out by the library. Making one raises `InputError` if it is not possible."""

    draft: Draft
    day: Day
    released: Draft | None  # the last version

    def __post_init__(self) -> None:
        self.source, self.rule_notes = _with_rule_changes(self.day.source, self.draft)
        self.replanning = self.prepared(moves=None)
        scenario, start, kept = self.scenario, self.replanning.start, self.replanning.kept
        # The plan that the plant knows: the last version, or else the order of its own table.
        known = self.released.sequence if self.released else self.day.sequence
        front = start[:kept]
        self.reference = within_demand([*front, *without_units(known, front), *start], scenario)
        pins = self.draft.pins
        self.arrangement = Arrangement(
            scenario,
            self.day.policy,
            rows_of(scenario, start),
            rows_of(scenario, self.reference),
            kept,
            pinned=[at for at, name in enumerate(start) if name in pins],
        )

    @property
    def scenario(self) -> Scenario:
        return self.replanning.source.scenario

    @property
    def sequence(self) -> list[str]:
        return self.replanning.start

    @cached_property
    def launch_at(self) -> np.ndarray | None:
        return self.replanning.launch_times()

    @cached_property
    def conflicts(self) -> tuple[Conflict, ...]:
        """Those that counting shows, until a search puts its own findings here."""
        if self.compliance(self.arrangement).hard_rules_kept:
            return ()
        return explain(self.scenario, sequence=self.reference, keep=self.replanning.kept)

    @cached_property
    def changes(self) -> Changes | None:
        """What differs from the last version, if there is one."""
        if self.released is None:
            return None
        causes = dict.fromkeys(self.draft.pins, PINNED) | dict.fromkeys(self.replanning.held, HELD)
        changes = changes_between(
            self.released.sequence,
            self.sequence,
            causes=causes,
            deferred={row.order for row in self.replanning.backlog},
            times=(old_plan(self.released).launch_at, self.launch_at),
            launched=self.replanning.launched,
        )
        rows = _out_of_place(changes.rows)
        return Changes(rows) if rows or self.sequence == self.released.sequence else changes

    def compliance(self, arrangement: Arrangement) -> Compliance:
        if arrangement is self.arrangement:
            return self._compliance
        return self._compliance_of(arrangement)

    def answer(self, arrangement: Arrangement) -> Answer:
        """Return what there is to say of an arrangement, beside the plan that the plant knows."""
        changes = self.changes if arrangement is self.arrangement else None
        evidence = Evidence(
            schedule=arrangement.schedule,
            compliance=self.compliance(arrangement),
            current=self._reference_schedule,
            current_name="the last release" if self.released else "the table’s own order",
            changes=None if changes is None else (changes.moved, changes.summary),
            backlog=len(self.replanning.backlog),
        )
        return answer_of(evidence)

    def prepared(self, moves: int | None) -> Replanning:
        """Return the draft as a replan in which so many orders may move, or with `None` any."""
        draft, scenario = self.draft, self.source.scenario
        return prepare(
            self.source,
            old_plan(draft),
            now=draft.now or None,
            launched=draft.launched,
            freeze=draft.freeze or None,
            holds=[_hold(hold, scenario) for hold in draft.holds],
            pins=draft.pins,
            moves=moves,
        )

    def next_draft(self, **changes: Any) -> Draft:
        """Return the plan as it is shown, with these changes."""
        times, launched = self.launch_at, self.arrangement.rows[: self.replanning.launched].tolist()
        shown = {
            "sequence": self.sequence,
            "launch_at": [] if times is None else np.datetime_as_string(times, "s").tolist(),
            "launched_rows": {
                heading: [texts[row] for row in launched]
                for heading, texts in self.scenario.details.items()
            },
            "verdict": "",
        }
        return replace(self.draft, **shown | changes)

    @cached_property
    def _reference_schedule(self) -> Schedule:
        return self.arrangement.with_rows(self.arrangement.reference).schedule

    @cached_property
    def _compliance(self) -> Compliance:
        return self._compliance_of(self.arrangement)

    def _compliance_of(self, arrangement: Arrangement) -> Compliance:
        rows, reference = arrangement.rows, arrangement.reference
        compliance = compliance_of(self.scenario, rows, reference, self.replanning.launched)
        return with_late_backlog(compliance, self.replanning.late)


def old_plan(draft: Draft) -> OldPlan:
    """Return a draft's sequence, with its times and what is known of its launched orders."""
    units = len(draft.sequence)
    details = {
        key: texts + [""] * (units - len(texts)) for key, texts in draft.launched_rows.items()
    }
    times = np.array(draft.launch_at, "datetime64[us]") if draft.launch_at else None
    return OldPlan(draft.sequence, details, times)


def rule_keys(rules: tuple[Rule, ...]) -> list[str]:
    """Return a key for each rule of a table, which stays the same if other rows come or go."""
    seen: Counter[str] = Counter()
    keys = []
    for rule in rules:
        seen[rule.wording] += 1
        keys.append(f"{rule.wording} #{seen[rule.wording]}")
    return keys


def changed_rule(rule: Rule, change: dict[str, int]) -> Rule:
    return replace(rule, count=change.get("count", rule.count), span=change.get("span", rule.span))


def _with_rule_changes(source: Source, draft: Draft) -> tuple[Source, list[str]]:
    """Return the source with the planner's changes to its rules, and a sentence on each."""
    scenario, rules, notes = source.scenario, [], []
    for key, rule in zip(rule_keys(scenario.rules), scenario.rules, strict=True):
        change = draft.rule_changes.get(key, {})
        now = replace(
            changed_rule(rule, change), places={"rule": Place(f"The rule {rule.title!r}")}
        )
        if change.get("off"):
            notes.append(f"The rule {rule.title!r} is switched off, and is not counted.")
            continue
        if now != rule:
            notes.append(f"The rule {rule.wording!r} is changed to {now.wording!r}.")
        rules.append(now)
    if notes:
        warnings = (Notice(note, "warning") for note in notes)
        scenario = changed(scenario, rules=rules)
        source = source._replace(scenario=scenario, notices=(*source.notices, *warnings))
    return source, notes


def _out_of_place(rows: tuple[Change, ...]) -> tuple[Change, ...]:
    """Return the changes without the held and pinned orders that stand between the same others.

    On the board, holds and pins outlive a release, and would be listed for ever.
    """
    old = sorted(row.old_position for row in rows if row.old_position)
    new = sorted(row.new_position for row in rows if row.new_position)

    def is_in_place(row: Change) -> bool:
        was, now = row.old_position, row.new_position
        if not (was and now and row.change in (HELD, PINNED)):
            return False
        return was - bisect(old, was) == now - bisect(new, now)

    return tuple(row for row in rows if not is_in_place(row))


def _hold(saved: dict[str, Any], scenario: Scenario) -> Hold:
    orders = saved["orders"]
    if files_among(orders):  # the library would read that file, but here it is a selection
        orders = selected(scenario, orders)
    return Hold(orders, saved["until"] or None)
