"""The top of the report: what the sequence costs, what it saves, and how sure that is."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simline.plan import Objective, Plan, joined
from simline.plots.selection import has_buffers_or_stoppages, section_names
from simline.report import claims
from simline.report.content import Content
from simline.report.markup import Markup, join, sentences, tag
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance, Level
from simline.studies.measures import randomness_of
from simline.support.wording import counted, figure, number, roughly

_MOST_LEVELS = 4


def answer(content: Content) -> Markup:
    """Return the top of the page: what is wrong, what was found, and what that leaves out."""
    return join(
        [
            sentences([*content.alarms, *content.conflicts], "alarms"),
            tag("p", _headline(content), class_="headline"),
            sentences(content.findings, "findings"),
            _tiles(content),
            _variation(content.schedule, content.replications),
            sentences(content.caveats, "caveats"),
        ]
    )


def subtitle(schedule: Schedule) -> str:
    scenario = schedule.scenario
    if not scenario.stations:
        return f"{scenario}. Nothing is simulated."
    how = f"Policy {schedule.policy}: {schedule.policy_record.description}."
    if schedule.pool is not None:
        pool = counted(schedule.pool, "utility worker")
        how = f"Policy skip, with {pool}: one who is free takes over a job that would not fit."
    return f"{scenario}. {how}"


def _headline(content: Content) -> str:
    on_the_line = ""
    if content.means:
        on_the_line = _on_the_mean(content.means[0])
    elif content.schedule.scenario.stations:
        on_the_line = _on_overloads(content.schedule)
    return f"{_on_rules(content.compliance)} {on_the_line}".strip()


def _on_rules(compliance: Compliance) -> str:
    rules = [count for count in compliance.now if not count.rule.is_minimised]
    if not rules or compliance.alarm:
        return ""
    broken = sum(count.violations > 0 for count in rules)
    if not broken:
        return "Every rule is kept."
    if compliance.levels and compliance.levels[0].name == "hard":
        return "Every hard rule is kept."
    return f"Rules kept: {len(rules) - broken:,} of {len(rules):,}."


def _on_the_mean(mean: Objective) -> str:
    if not (tone := _tone(mean)):
        return f"As times vary, the {mean.name} cannot be told from the current sequence’s."
    change = f"{roughly(abs(mean.current - mean.value))} {'below' if tone == 'good' else 'above'}"
    return f"As times vary, the {mean.name} is {change} the current sequence’s."


def _on_overloads(schedule: Schedule) -> str:
    halts, stop_time = len(schedule.belt_halts.start), claims.duration(schedule.stop_time, schedule)
    if not schedule.overloads and not halts:
        return "Every job fits its station: no work is lost, and the belt never halts."
    said = [] if schedule.overloads else ["Every job fits its station."]
    if schedule.lost_work:
        lost = claims.duration(schedule.lost_work, schedule)
        said.append(f"Lost work comes to {lost}, in {counted(schedule.overloads, 'overload')}.")
    if halts and (schedule.buffers or schedule.scenario.warm_up):
        said.append(f"Halts delay the line by {stop_time}.")
    elif halts:
        said.append(f"The belt stands for {stop_time}, in {counted(halts, 'halt')}.")
    return " ".join(said)


def _tiles(content: Content) -> Markup:
    """Return the answer in a few figures, the most important first."""
    schedule, plan, current = content.schedule, content.plan, content.current
    compliance, means, checked = content.compliance, content.means, content.operations_checked
    rival = _rival(content)
    # A replan's own rule, which counts the moved orders, is told in the findings instead.
    levels = [level for level in compliance.levels if level.name != "after hard"]
    of_rules = [_priority(level, compliance, rival) for level in levels[:_MOST_LEVELS]]
    if not schedule.scenario.stations:
        return _row([*of_rules, _proof(schedule, plan)])
    if means:
        first = [_mean_unfinished(mean) for mean in means[:-1]]
        of_loss = _means(means[-1], schedule)
    else:
        first = [_unfinished(schedule, current)] if schedule.pool is not None else []
        of_loss = [_cost(schedule), _saving(schedule, current, rival) if current else Markup()]
    of_loss += [_proof(schedule, plan), _check(schedule, checked)]
    return join([_row(of_rules + first), _row(of_loss), _row(_output(schedule))])


def _output(schedule: Schedule) -> list[Markup]:
    """Return the tiles of a line that more than its overloads can halt, or that has buffers."""
    if schedule.bottleneck is None or not has_buffers_or_stoppages(schedule):
        return []
    tiles = [] if schedule.policy_record.stops_belt else [_stop_time(schedule)]
    if (rate := schedule.units_per_hour) is not None:
        tiles.append(_tile("Output", number(rate, 2), "units per hour", "output"))
    if schedule.buffers:
        name = section_names(schedule.scenario)[schedule.bottleneck - 1]
        remark = "stands longest for causes of its own"
        tiles.append(_tile("Bottleneck", name, remark, "bottleneck"))
    return tiles


def _rival(content: Content) -> str:
    """Return the name of the sequence that the plan is compared with."""
    scenario, current = content.schedule.scenario, content.current
    if content.changes is not None:
        return "the old plan"
    is_tables_own = current and np.array_equal(current.day.rows, scenario.current_rows)
    if is_tables_own and not scenario.has_own_sequence:
        return "an even spread of the products"
    return "the current sequence"


def _row(tiles: list[Markup]) -> Markup:
    return tag("dl", *tiles, class_="tiles") if any(tiles) else Markup()


def _tile(name: str, value: str, remark: str, key: str, tone: str = "") -> Markup:
    parts = tag("dt", name), tag("dd", value, class_="value", data_key=key), tag("dd", remark)
    return tag("div", *parts, class_=tone)


def _priority(level: Level, compliance: Compliance, rival: str) -> Markup:
    name, now, before = level
    tone = "bad" if now > before or (now and name == "hard") else "good" if now < before else ""
    rules = [count.rule for count in compliance.now if f"priority {count.rule.level}" == name]
    noun = "change" if rules and all(rule.is_minimised for rule in rules) else "violation"
    remark = noun if now == 1 else f"{noun}s"
    remark += f"; {rival} has {before:,}" if compliance.compares else ""
    return _tile(f"Rules: {name}", f"{now:,}", remark, name.replace(" ", "_"), tone)


def _means(mean: Objective, schedule: Schedule) -> list[Markup]:
    saving, tone = mean.current - mean.value, _tone(mean)
    share = f"{claims.share(saving, mean.current)} less; " if saving > 0 else ""
    name = "Mean saving" if saving >= 0 else "Worse on average by"
    against = f"the current sequence’s is {roughly(mean.current)}, over {claims.fresh_days(mean)}"
    scenario = schedule.scenario
    unit = scenario.time_unit if schedule.policy_record.stops_belt else claims.cost_unit(scenario)
    saved, value = (f"{roughly(x)} {unit}".strip() for x in (abs(saving), mean.value))
    return [
        _tile(name, saved, share + claims.interval(mean), "mean_saving", tone),
        _tile(mean.name.capitalize(), value, against, "mean"),
    ]


def _mean_unfinished(mean: Objective) -> Markup:
    name, value = mean.name.capitalize(), roughly(mean.value)
    remark = f"the current sequence’s is {roughly(mean.current)}; {claims.interval(mean)}"
    return _tile(name, value, remark, "mean_unfinished", _tone(mean))


def _tone(mean: Objective) -> str:
    """Return "good" or "bad" only where the days tell the two sequences apart."""
    low, high = mean.saving_interval or (0, 0)
    return "good" if low > 0 else "bad" if high < 0 else ""


def _unfinished(schedule: Schedule, current: Schedule | None) -> Markup:
    now, remark, tone = schedule.unfinished_cost, "of the cost, with no utility worker free", ""
    if current is not None:
        before = current.unfinished_cost
        remark += f"; the current sequence leaves {figure(before)}"
        tone = "good" if now < before else "bad" if now > before else ""
    return _tile("Unfinished", claims.cost(now, schedule), remark, "unfinished", tone)


def _cost(schedule: Schedule) -> Markup:
    if schedule.policy_record.stops_belt:
        return _stop_time(schedule)
    is_weighted = (schedule.scenario.weight != 1).any()
    remark = "lost work, weighted by station" if is_weighted else "of lost work"
    return _tile("Cost", claims.cost(schedule.cost, schedule), remark, "cost")


def _stop_time(schedule: Schedule) -> Markup:
    scenario = schedule.scenario
    running = claims.duration((scenario.units - scenario.warm_up) * scenario.cycle_time, schedule)
    stood = claims.duration(schedule.stop_time, schedule)
    return _tile("Stop time", stood, f"on top of {running} of running", "stop_time")


def _saving(schedule: Schedule, current: Schedule, rival: str) -> Markup:
    stops = schedule.policy_record.stops_belt
    before, after = claims.paid(current), claims.paid(schedule)
    saving = round(before - after, 9)
    if not saving:
        return _tile("Saving", "0", f"the same as {rival}", "saving")
    value, was = _paid(abs(saving), schedule), _paid(before, schedule)
    against = f"{rival}, which {'stands for' if stops else 'costs'} {was}"
    if saving < 0:
        return _tile("Worse by", value, f"against {against}", "worse_by", "bad")
    share = claims.share(saving, before)
    return _tile("Saving", value, f"{share} less than {against}", "saving", "good")


def _proof(schedule: Schedule, plan: Plan | None) -> Markup:
    """Return the tile that says what is proven, and of which figure."""
    if plan is None:
        return Markup()
    if not schedule.scenario.stations or plan.rules_alone is not None:
        value, tone = ("Proven", "good") if plan.optimal or plan.rules_alone else ("Not proven", "")
        return _tile("Optimal", value, plan.proof, "optimal", tone)
    if own := plan.own_objective:
        about, reached, bound, optimal = f"{own.name}: ", own.value, own.lower_bound, own.optimal
    else:
        reached, bound, optimal = plan.cost, plan.lower_bound, plan.optimal
        is_shown = schedule.cost == plan.cost and schedule.policy_record.abandons
        about = "" if is_shown else f"the cost of {figure(plan.cost)} {claims.STANDARD}: "
    if optimal:
        return _tile("Optimal", "Proven", about + plan.proof, "optimal", "good")
    if bound is None:
        return _tile("Gap to the bound", "Unknown", about + plan.proof, "gap")
    remark = f"{about}{plan.proof}; the lower bound is {figure(bound)}"
    return _tile("Gap to the bound", _paid(reached - bound, schedule, own is None), remark, "gap")


def _paid(value: float, schedule: Schedule, is_cost: bool = False) -> str:
    """Return a cost or, under `stop`, a stop time, with its unit."""
    stops = schedule.policy_record.stops_belt and not is_cost
    return (claims.duration if stops else claims.cost)(value, schedule)


def _check(schedule: Schedule, operations: int | None) -> Markup:
    if operations is None:
        why = "a script took part" if schedule.is_scripted else "the simulation was interrupted"
        return _tile("Cross-check", "Not made", why, "cross_check")
    remark = f"the simulation and the evaluator agree on {counted(operations, 'operation')}"
    return _tile("Cross-check", "Agrees", remark, "cross_check", "good")


def _variation(schedule: Schedule, replications: Mapping[str, Any] | None) -> Markup:
    """Return what is random about the line, and whether the page shows it."""
    if not (words := randomness_of(schedule.scenario)):
        return Markup()
    if schedule.day.order is not None:
        said = [f"This page shows one day with {joined(words)}, drawn at random."]
    else:
        without = [word for word in words if word != "varying times"]
        tail = f", without {joined(without, 'or')}" if without else ""
        said = [f"All below is of the day at standard times{tail}."]
    if replications:
        means = claims.replicated(replications, schedule).items()
        listed = "; ".join(f"the mean {total} is {mean}" for total, mean in means)
        days = counted(replications["count"], "day")
        said.append(f"Over {days} with {joined(words)}, {listed}.")
    return tag("p", " ".join(said), id="variation")
