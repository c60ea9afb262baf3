"""The scenario, the sequence and the figures that follow from a draft."""

from bisect import bisect
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from simline.analytic.rules import compliance_of
from simline.answer import Answer, Evidence, answer_of
from simline.board.draft import Draft, LaunchTimes, SavedHold
from simline.board.inputs import Loaded, other_differences
from simline.board.rule_changes import changed_rules, with_rules
from simline.errors import InputError
from simline.files.source import Source, files_among
from simline.planning.backlog import Deferred, with_late_backlog, within_demand, without_units
from simline.planning.changes import HELD, PINNED, Change, Changes, changes_between
from simline.planning.conflicts import Conflict, explain
from simline.planning.disruption import Replanning, prepare
from simline.planning.holds import AppliedHold, Hold
from simline.planning.moves import Arrangement, with_pins
from simline.planning.order_book import demand_of, selected, with_demand
from simline.scenario import Scenario
from simline.scenario.calendar import Timetable
from simline.scenario.sequence import rows_of
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance
from simline.support.wording import counted


@dataclass(eq=False)
class Situation:
    """A draft, worked out by the library. Making one raises `InputError` if it is not possible.

    A hold or a pin that cannot apply stays in the draft, and applies again once it can.
    """

    draft: Draft
    loaded: Loaded
    last_release: "Situation | None" = None

    def __post_init__(self) -> None:
        draft = self.draft
        self.rules = list(changed_rules(self.book, draft.rule_changes))
        self.source = _without_deferred_units(with_rules(self.loaded.source, self.rules), draft)
        self._holds = [_for_the_library(hold, self.book) for hold in draft.holds]
        self.replanning = self.prepared(moves=None)
        self.pins = {name: draft.pins[name] for name in self.replanning.pinned}  # those that apply
        self.sequence = with_pins(self.replanning.start, self.pins)

    @property
    def book(self) -> Scenario:
        """The scenario of the files alone."""
        return self.loaded.source.scenario

    @property
    def scenario(self) -> Scenario:
        return self.replanning.source.scenario

    @property
    def launched(self) -> list[str]:
        return self.sequence[: self.replanning.launched]

    @property
    def planned(self) -> list[str]:
        return self.sequence[self.replanning.launched :]

    @cached_property
    def new(self) -> list[str]:
        """The units that the draft's sequence lacks."""
        is_as_decided = self.sequence == self.draft.sequence
        return [] if is_as_decided else without_units(self.sequence, self.draft.sequence)

    @property
    def unplaced(self) -> set[str]:
        """The orders that a replan may put anywhere, since no move or search has placed them."""
        return set(self.new).difference(self.draft.sequence).union(self.draft.unplaced)

    @cached_property
    def in_backlog(self) -> list[str]:
        """A name for each unit in the backlog."""
        return [row.order for row in self.replanning.backlog for _ in range(row.units)]

    @cached_property
    def dropped(self) -> list[str]:
        """The units of the draft's sequence that are not launched, and that the book lacks."""
        if self.sequence == self.draft.sequence:
            return []
        return without_units(self.draft.sequence, [*self.sequence, *self.in_backlog])

    @property
    def probably_built(self) -> str:
        """The library's warning that the book lacks the very next orders, or ""."""
        remarks = self.replanning.remarks
        return next((r for r in remarks if getattr(r, "topic", "") == "probably built"), "")

    @cached_property
    def holds(self) -> list[tuple[SavedHold, AppliedHold | None]]:
        """Each hold of the draft with what it means here, or `None` if it holds nothing back."""
        applied, found = iter(self.replanning.holds), []
        for saved, given in zip(self.draft.holds, self._holds, strict=True):
            hold = next(applied) if given else None
            if saved.units and any(row.order in saved.orders for row in self.replanning.backlog):
                hold = AppliedHold(tuple(saved.orders), None, f"hold {saved.label}")
            found.append((saved, hold if hold and hold.orders else None))
        return found

    @property
    def rule_notes(self) -> list[str]:
        return [each.note for each in self.rules if each.note]

    @cached_property
    def timetable(self) -> Timetable | None:
        calendar = self.scenario.calendar
        return calendar.timetable(self.scenario.units) if calendar else None

    @property
    def launch_at(self) -> np.ndarray | None:
        return None if self.timetable is None else self.timetable.clock

    @cached_property
    def released(self) -> "Situation | None":
        """The last version, unless that was the plan of other orders altogether."""
        last = self.last_release
        return None if last and set(last.draft.sequence).isdisjoint(self.draft.sequence) else last

    @cached_property
    def reference(self) -> list[str]:
        """The plan that the plant knows: the last version, or else the order of its own table."""
        known = self.released.draft.sequence if self.released else self.loaded.sequence
        front = self.sequence[: self.replanning.kept]
        if self.scenario.is_order_list:  # the same, but far quicker
            in_plan = set(self.sequence)
            candidates = dict.fromkeys([*front, *known, *self.sequence])
            return [name for name in candidates if name in in_plan]
        return within_demand([*front, *without_units(known, front), *self.sequence], self.scenario)

    @property
    def reference_name(self) -> str:
        return "the last release" if self.released else "the table’s own order"

    @cached_property
    def arrangement(self) -> Arrangement:
        return Arrangement(
            self.scenario,
            self.loaded.policy,
            rows_of(self.scenario, self.sequence),
            rows_of(self.scenario, self.reference),
            self.replanning.kept,
            pinned=[at for at, name in enumerate(self.sequence) if name in self.pins],
        )

    @cached_property
    def conflicts(self) -> tuple[Conflict, ...]:
        """Those that counting shows, until a search puts its own findings here."""
        if self.compliance(self.arrangement).hard_rules_kept:
            return ()
        return explain(self.scenario, sequence=self.reference, keep=self.replanning.kept)

    @cached_property
    def changes(self) -> Changes | None:
        """What differs from the last version, if there is one."""
        if (released := self.released) is None:
            return None
        old = released.draft
        old_times = old.times.arrays[0] if old.times else None
        causes = dict.fromkeys(self.pins, PINNED) | dict.fromkeys(self.replanning.held, HELD)
        changes = changes_between(
            old.sequence,
            self.sequence,
            causes=causes,
            deferred={row.order for row in self.replanning.backlog},
            times=(old_times, self.launch_at),
            launched=self.replanning.launched,
        )
        rows = _out_of_place(changes.rows)
        others = _other_times(old_times, self.launch_at)
        others += other_differences(released.loaded, self.loaded)
        if [each.rule for each in released.rules if each.is_on] != [
            each.rule for each in self.rules if each.is_on
        ]:
            others.append("other rules")
        return Changes(rows if rows or self.sequence == old.sequence else changes.rows, (*others,))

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
            current_name=self.reference_name,
            changes=None if changes is None else (changes.moved, changes.summary),
            backlog=len(self.replanning.backlog),
        )
        return answer_of(evidence)

    def prepared(self, moves: int | None) -> Replanning:
        """Return the draft as a replan in which so many orders may move, or with `None` any."""
        draft = self.draft
        now, launched = _state_of_the_line(draft, self.book)
        replanning = prepare(
            self.source,
            draft.old_plan(),
            now=now,
            launched=launched,
            freeze=draft.freeze or None,
            holds=[hold for hold in self._holds if hold],
            pins=draft.pins,
            moves=moves,
            unplaced=draft.unplaced,
            pins_may_lapse=True,
        )
        return _with_deferred_units(replanning, draft, self.book)

    def after(self, **changes: Any) -> "Situation":
        """Return the situation of this draft with some changes."""
        draft = replace(self.draft, **changes, verdict="")
        return self if draft == self.draft else Situation(draft, self.loaded, self.last_release)

    def settled(self, sequence: list[str] | None = None) -> Draft:
        """Return the draft in which the line follows the plan as it is shown, in this order."""
        launched = set(self.launched)
        former_rows = {
            heading: {name: text for name, text in texts.items() if name in launched}
            for heading, texts in self.draft.former_rows.items()
        }
        return replace(
            self.draft,
            sequence=sequence or self.sequence,
            times=self.timetable and LaunchTimes.of(self.timetable),
            unplaced=[],
            former_rows={heading: texts for heading, texts in former_rows.items() if texts},
        )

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


def orders_selected(book: Scenario, text: str) -> list[str]:
    """Return the orders that a text names, with commas between them, or selects."""
    known, names = set(book.products), [name.strip() for name in text.split(",")]
    if text in known:
        return [text]
    return names if known.issuperset(names) else selected(book, text)


def _state_of_the_line(draft: Draft, book: Scenario) -> tuple[str | datetime | None, int | None]:
    """Return the library's `now` and `launched`. A begin alone launches nothing on the board.

    As long as nothing is launched, the plan begins when the files say, be that earlier or later.
    """
    now, launched = draft.now or None, draft.launched
    if book.calendar is None or draft.times is None or launched:
        return now, launched
    first, start = datetime.fromisoformat(draft.times.clock[0]), book.calendar.start
    if now is None:
        return None if start == first else start, 0
    moment = datetime.fromisoformat(now)
    return (max(moment, start), 0) if launched == 0 or moment <= first else (now, None)


def _for_the_library(hold: SavedHold, book: Scenario) -> Hold | None:
    """Return a hold on those of its orders that the book has, if there are any."""
    if hold.units:
        return None
    if not isinstance(hold.orders, str):
        names = list(filter(set(book.products).__contains__, hold.orders))
        return Hold(names, hold.until or None) if names else None
    try:
        names = orders_selected(book, hold.orders)
    except InputError:
        return None
    is_file = files_among(hold.orders)  # which the library would read
    return Hold(names if is_file else hold.orders, hold.until or None) if names else None


def _without_deferred_units(source: Source, draft: Draft) -> Source:
    if not (deferred := {hold.orders[0]: hold.units for hold in draft.holds if hold.units}):
        return source
    demand = demand_of(source.scenario)
    left = {name: max(0, demand[name] - n) for name, n in deferred.items() if name in demand}
    return source._replace(scenario=with_demand(source.scenario, left))


def _with_deferred_units(replanning: Replanning, draft: Draft, book: Scenario) -> Replanning:
    """Return the replan with those units in its backlog that it has never seen."""
    if not (holds := [hold for hold in draft.holds if hold.units]):
        return replanning
    unseen = Counter(demand_of(book)) - Counter(replanning.start)
    unseen -= Counter({row.order: row.units for row in replanning.backlog})
    rows = (Deferred(h.orders[0], f"hold {h.label}", unseen[h.orders[0]]) for h in holds)
    return replanning._replace(backlog=(*replanning.backlog, *(row for row in rows if row.units)))


def _other_times(old: np.ndarray | None, new: np.ndarray | None) -> list[str]:
    """Return a phrase on the positions of both plans whose times differ, if there are any."""
    if old is None or new is None:
        return [] if old is new else ["another calendar"]
    both = min(len(old), len(new))
    differing = int((abs(old[:both] - new[:both]) >= np.timedelta64(1, "s")).sum())
    return [f"other times at {counted(differing, 'position')}"] if differing else []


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
