"""The items on one day of the line, with the proof beside the figure that it is about."""

import math
from collections.abc import Iterator

import numpy as np

from simline.answer.figures import duration, number_format, share, unit_of, verb_for, with_unit
from simline.answer.record import Comparison, Evidence, Item, tone_of
from simline.plan import Claim
from simline.schedule import Schedule
from simline.studies.measures import cost_unit
from simline.support.wording import counted, figure, number


def items(evidence: Evidence) -> Iterator[Item]:
    """Yield what the policy pays, what that saves and what is proven, and then the details."""
    schedule, current = evidence.schedule, evidence.current
    claim = evidence.plan.claim if evidence.plan else None
    if not schedule.scenario.stations:
        if claim:
            yield Item("proof", "Proof", None, claim.words, tone="good" if claim.is_proven else "")
        return
    *unfinished, paid = paid_items(schedule)
    for item in unfinished:
        yield _compared(item, evidence)
    if claim and _is_about(claim, schedule):
        yield paid._replace(proof=claim.words, tone="good" if claim.is_proven else "")
    else:
        yield paid
    if current is not None:
        yield _saving(_compared(paid, evidence), schedule)
    if claim and not claim.is_of_a_mean:
        is_shown = _is_about(claim, schedule)
        yield from _bound(claim, schedule) if is_shown else [_aim(claim, schedule)]
    yield from _lost_work(schedule)
    yield from _output(schedule)
    yield _total(schedule, "idle_time", "Idle time", is_detail=True)
    if schedule.scenario.overlap.any():
        blocked = _total(schedule, "blocked_time", "Blocked time", is_detail=True)
        yield blocked._replace(qualifier="by stations upstream")
    why = "a script took part" if schedule.is_scripted else "the day was not simulated"
    yield cross_check(evidence.operations_checked, why)


def paid_items(schedule: Schedule) -> list[Item]:
    """Return the figures by which the policy ranks a sequence, the most important first."""
    policy = schedule.policy_record
    if not schedule.scenario.stations:
        return []
    if policy.stops_belt:
        return [_stop_time(schedule)]
    qualifier = "of lost work" + (" under skip" if policy.hands_over else "")
    if _is_weighted(schedule):
        qualifier += ", weighted by station"
    cost = _total(schedule, "cost", "Cost")._replace(qualifier=qualifier)
    if schedule.pool is None:
        return [cost]
    unfinished = _total(schedule, "unfinished_cost", "Unfinished")
    return [unfinished._replace(qualifier="of the cost"), cost]


def headline(schedule: Schedule) -> str:
    """Return the day's overloads and halts as the rest of a sentence."""
    halts, stop_time = len(schedule.belt_halts.start), duration(schedule.stop_time, schedule)
    if not schedule.overloads and not halts:
        return "every job fits its station: no work is lost, and the belt never halts."
    said = [] if schedule.overloads else ["every job fits its station"]
    if schedule.lost_work:
        lost = duration(schedule.lost_work, schedule)
        said.append(f"lost work comes to {lost}, in {counted(schedule.overloads, 'overload')}")
    if halts and (schedule.buffers or schedule.scenario.warm_up):
        said.append(f"halts delay the line by {stop_time}")
    elif halts:
        said.append(f"the belt stands for {stop_time}, in {counted(halts, 'halt')}")
    return ", and ".join(said or [f"the day has {counted(schedule.overloads, 'overload')}"]) + "."


def _is_about(claim: Claim, schedule: Schedule) -> bool:
    """Whether a claim is about the very figure that this day's policy pays."""
    policy = schedule.policy_record
    return (claim.name, claim.value) == (policy.objective, getattr(schedule, policy.measure))


def _is_weighted(schedule: Schedule) -> bool:
    return bool((schedule.scenario.weight != 1).any())


def _total(schedule: Schedule, key: str, label: str, is_detail: bool = False) -> Item:
    value, unit = getattr(schedule, key), unit_of(key, schedule)
    text = with_unit(number_format(schedule)(value), unit)
    return Item(key, label, value, text, unit, is_detail=is_detail)


def _compared(item: Item, evidence: Evidence) -> Item:
    """Return one of the day's totals beside that of the current sequence, if there is one."""
    if evidence.current is None or item.value is None:
        return item
    theirs = _total(evidence.current, item.key, item.label)
    before = theirs.value or 0
    comparison = Comparison(evidence.current_name, before, theirs.text, verb_for(item.key))
    return item._replace(comparison=comparison, tone=tone_of(item.value, before))


def _saving(paid: Item, schedule: Schedule) -> Item:
    assert paid.comparison is not None and paid.value is not None
    saving = round(paid.comparison.value - paid.value, 9)
    text = with_unit(number_format(schedule)(abs(saving)), paid.unit)
    key, label = ("saving", "Saving") if saving >= 0 else ("worse_by", "Worse by")
    part = f"or {share(saving, paid.comparison.value)}" if saving > 0 else ""
    return Item(key, label, abs(saving), text, paid.unit, part, paid.comparison, tone=paid.tone)


def _bound(claim: Claim, schedule: Schedule) -> Iterator[Item]:
    if claim.bound is not None and claim.is_sought:
        unit = unit_of(schedule.policy_record.measure, schedule)
        text = with_unit(figure(claim.bound), unit)
        note = "rules aside" if claim.has_rules else ""
        yield Item("lower_bound", "Lower bound", claim.bound, text, unit, note=note, is_detail=True)


def _aim(claim: Claim, schedule: Schedule) -> Item:
    """Return the figure that the plan was sought for, where the day shows another."""
    scenario = schedule.scenario
    unit = scenario.time_unit if claim.name == "stop time" else cost_unit(scenario)
    name = "cost under abandon" if claim.name == "cost" else claim.name
    text = with_unit(figure(claim.value), unit)
    item = Item("objective", "Objective", claim.value, text, unit, f"of {name}")
    return item._replace(proof=claim.words, tone="good" if claim.is_proven else "")


def _lost_work(schedule: Schedule) -> Iterator[Item]:
    if schedule.policy_record.stops_belt:
        overloads = schedule.overloads
        yield Item("overloads", "Overloads", overloads, f"{overloads:,}", is_detail=True)
        return
    lost = _total(schedule, "lost_work", "Lost work", is_detail=not _is_weighted(schedule))
    yield lost._replace(qualifier=f"in {counted(schedule.overloads, 'overload')}")
    if schedule.pool is not None:
        answered = schedule.calls["answered"]
        calls = f"{answered.sum():,} of {counted(len(answered), 'call')}"
        helped = _total(schedule, "helped_cost", "Helped", is_detail=True)
        yield helped._replace(note=f"as a pool of {schedule.pool:,} answered {calls}")
    if schedule.overloads:
        units, complete = schedule.scenario.units, schedule.complete_share
        text = f"{round(complete * units):,} of {units:,}"
        label = "Units complete" if schedule.policy_record.abandons else "Units without help"
        yield Item("complete_share", label, complete, text, is_detail=True)
        workers = schedule.utility_workers
        item = Item("utility_workers", "Utility workers", workers, f"{workers:,}", is_detail=True)
        yield item._replace(qualifier="at the peak")


def _stop_time(schedule: Schedule) -> Item:
    halts = schedule.in_units(schedule.belt_halts.length)
    item, count = _total(schedule, "stop_time", "Stop time"), counted(len(halts), "halt")
    longest = f"the longest {duration(halts.max(), schedule)}" if len(halts) > 1 else ""
    if np.isclose(halts.sum(), schedule.stop_time):
        return item._replace(qualifier=f"in {count}", note=longest)
    # With buffers, or after a warm-up, the halts add up to more than the stop time.
    return item._replace(note=", ".join(filter(None, [f"after {count}", longest])))


def _output(schedule: Schedule) -> Iterator[Item]:
    has_halted, stops_belt = bool(len(schedule.belt_halts.start)), schedule.policy_record.stops_belt
    if has_halted and not stops_belt:
        yield _stop_time(schedule)
    if (rate := schedule.units_per_hour) is not None and (has_halted or stops_belt):
        unit = "units per hour"
        yield Item("units_per_hour", "Output", rate, f"{number(rate, 2)} {unit}", unit)
    if schedule.buffers and (section := schedule.bottleneck) is not None:
        first, last = schedule.sections[["first_station", "last_station"]].iloc[section - 1]
        name = first if first == last else f"{first} to {last}"
        item = Item("bottleneck", "Bottleneck", section, name)
        yield item._replace(qualifier="stands longest for causes of its own")
    if (kept := schedule.adherence) < 1:
        text = f"{number(math.floor(1000 * kept) / 10)}%"  # 100% only if all did
        item = Item("adherence", "Adherence", kept, text, is_detail=True)
        yield item._replace(qualifier="of the units kept their planned order")


def cross_check(operations: int | None, why_not: str) -> Item:
    """Return on how many operations the engines agree, or why they were not compared."""
    if operations is None:
        return Item("cross_check", "Cross-check", None, "not made", note=f"since {why_not}")
    agreed = f"as SimPy and the evaluator agree on all {counted(operations, 'operation')}"
    return Item("cross_check", "Cross-check", operations, "passed", note=agreed, tone="good")
