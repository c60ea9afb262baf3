"""The top of the report: what the sequence costs, what it saves, and how sure that is."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simline.plan import Objective, Plan, given_kept
from simline.report import claims
from simline.report.content import Content
from simline.report.markup import Markup, join, tag
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance, Level
from simline.support.wording import counted, figure, number, roughly

_MOST_LEVELS = 4
_POLICY_IN_WORDS = {
    "abandon": "Policy abandon: at the station’s end the operator lets go, and the rest is lost.",
    "skip": "Policy skip: a utility worker takes over every job that would not fit.",
    "stop": "Policy stop: the belt halts until the job is done.",
}


def lasting(value: float, schedule: Schedule) -> str:
    return f"{figure(value)}\N{NO-BREAK SPACE}{schedule.scenario.time_unit}".strip()


def setting(schedule: Schedule) -> str:
    scenario = schedule.scenario
    how = _POLICY_IN_WORDS[schedule.policy] if scenario.stations else "Nothing is simulated."
    if schedule.pool is not None:
        pool = counted(schedule.pool, "utility worker")
        how = f"Policy skip, with {pool}: one who is free takes over a job that would not fit."
    return f"{scenario}. {how}"


def headline(content: Content) -> str:
    sentences = [_on_rules(content.compliance)]
    if content.means:
        sentences.append(_on_the_mean(content.means[0]))
    elif content.schedule.scenario.stations:
        sentences.append(_on_overloads(content.schedule))
    return " ".join(filter(None, sentences))


def _on_rules(compliance: Compliance) -> str:
    if not compliance.now or compliance.alarm:
        return ""
    broken = sum(count.violations > 0 for count in compliance.now)
    if not broken:
        return "Every rule is kept."
    if compliance.levels and compliance.levels[0].name == "hard":
        return "Every hard rule is kept."
    return f"Rules kept: {len(compliance.now) - broken:,} of {len(compliance.now):,}."


def _on_the_mean(mean: Objective) -> str:
    if not (mood := _mood(mean)):
        return f"As times vary, the {mean.name} cannot be told from the current order’s."
    change = f"{roughly(abs(mean.current - mean.value))} {'below' if mood == 'good' else 'above'}"
    return f"As times vary, the {mean.name} is {change} the current order’s."


def _on_overloads(schedule: Schedule) -> str:
    if not schedule.overloads:
        return "Every job fits its station: no work is lost, and the belt never halts."
    if schedule.policy == "stop":
        halts = counted(len(schedule.belt_halts.start), "halt")
        return f"The belt stands for {lasting(schedule.stop_time, schedule)}, in {halts}."
    lost, overloads = lasting(schedule.lost_work, schedule), counted(schedule.overloads, "overload")
    return f"Lost work comes to {lost}, in {overloads}."


def tiles(content: Content) -> Markup:
    """The answer in a few figures, the most important first."""
    schedule, plan, current = content.schedule, content.plan, content.current
    compliance, means, checked = content.compliance, content.means, content.operations_checked
    of_rules = [_level(level, compliance.compares) for level in compliance.levels[:_MOST_LEVELS]]
    if not schedule.scenario.stations:
        return _row([*of_rules, _proof_for_rules(plan, schedule) if plan else Markup()])
    if means:
        first, of_loss = [_mean_unfinished(mean) for mean in means[:-1]], _means(means[-1])
    else:
        first = [_unfinished(schedule, current)] if schedule.pool is not None else []
        of_loss = [_cost(schedule), _saving(schedule, current) if current else Markup()]
    return join([_row(of_rules + first), _row([*of_loss, _gap(schedule, plan), _check(checked)])])


def _row(tiles: list[Markup]) -> Markup:
    return tag("dl", *tiles, class_="tiles") if any(tiles) else Markup()


def totals(schedule: Schedule, replications: Mapping[str, Any] | None) -> Markup:
    """The day's other totals, under the keys that they have in the JSON."""
    rows = {"overloads": ("Overloads", f"{schedule.overloads:,}")}
    if schedule.policy != "stop":
        rows = {"lost_work": ("Lost work", lasting(schedule.lost_work, schedule))} | rows
        complete = np.floor(1000 * schedule.complete_share) / 10  # 100% only if all are
        rows["complete_share"] = "Units done without help", f"{number(complete)}%"
        rows["utility_workers"] = "Utility workers at the peak", f"{schedule.utility_workers:,}"
    if schedule.pool is not None:
        answered = schedule.calls["answered"]
        rows["calls"] = "Calls answered", f"{answered.sum():,} of {len(answered):,}"
        rows["helped_cost"] = "Cost taken over", figure(schedule.helped_cost)
        rows["unfinished_cost"] = "Cost left unfinished", figure(schedule.unfinished_cost)
    rows["idle_time"] = "Idle time", lasting(schedule.idle_time, schedule)
    if schedule.scenario.overlap.any():
        rows["blocked_time"] = "Blocked time", lasting(schedule.blocked_time, schedule)
    if (rate := schedule.units_per_hour) is not None:
        rows["units_per_hour"] = "Units per hour", number(rate, 2)
    entries = [
        tag("div", tag("dt", name), tag("dd", value, data_key=key))
        for key, (name, value) in rows.items()
    ]
    return join([tag("dl", *entries, class_="totals"), _variation(schedule, replications)])


def _tile(name: str, value: str, remark: str, key: str, mood: str = "") -> Markup:
    parts = tag("dt", name), tag("dd", value, class_="value", data_key=key), tag("dd", remark)
    return tag("div", *parts, class_=mood)


def _level(level: Level, compares: bool) -> Markup:
    name, now, before = level
    mood = "bad" if now > before or (now and name == "hard") else "good" if now < before else ""
    remark = "violation" if now == 1 else "violations"
    remark += f"; the current order has {before:,}" if compares else ""
    return _tile(f"Rules: {name}", f"{now:,}", remark, name.replace(" ", "_"), mood)


def _proof_for_rules(plan: Plan, schedule: Schedule) -> Markup:
    value, mood = ("Proven", "good") if plan.optimal else ("Not proven", "")
    return _tile("Optimal", value, claims.proof(plan, schedule), "optimal", mood)


def _means(mean: Objective) -> list[Markup]:
    saving, mood = mean.current - mean.value, _mood(mean)
    share = f"{claims.share(saving, mean.current)} less; " if saving > 0 else ""
    name = "Mean saving" if saving >= 0 else "Worse on average by"
    against = f"the current order’s is {roughly(mean.current)}, over {claims.fresh_days(mean)}"
    return [
        _tile(name, roughly(abs(saving)), share + claims.interval(mean), "mean_saving", mood),
        _tile(mean.name.capitalize(), roughly(mean.value), against, "mean"),
    ]


def _mean_unfinished(mean: Objective) -> Markup:
    name, value = mean.name.capitalize(), roughly(mean.value)
    remark = f"the current order’s is {roughly(mean.current)}; {claims.interval(mean)}"
    return _tile(name, value, remark, "mean_unfinished", _mood(mean))


def _mood(mean: Objective) -> str:
    """Good or bad only where the days tell the two sequences apart."""
    low, high = mean.saving_interval or (0, 0)
    return "good" if low > 0 else "bad" if high < 0 else ""


def _unfinished(schedule: Schedule, current: Schedule | None) -> Markup:
    now, remark, mood = schedule.unfinished_cost, "of the cost, with no utility worker free", ""
    if current is not None:
        before = current.unfinished_cost
        remark += f"; the current order leaves {figure(before)}"
        mood = "good" if now < before else "bad" if now > before else ""
    return _tile("Unfinished", figure(now), remark, "unfinished", mood)


def _cost(schedule: Schedule) -> Markup:
    if schedule.policy == "stop":
        running = schedule.scenario.units * schedule.scenario.cycle_time
        remark = f"on top of {lasting(running, schedule)} of running"
        return _tile("Stop time", lasting(schedule.stop_time, schedule), remark, "stop_time")
    return _tile("Cost", figure(schedule.cost), "lost work, weighted by station", "cost")


def _saving(schedule: Schedule, current: Schedule) -> Markup:
    stops, scenario = schedule.policy == "stop", schedule.scenario
    before, after = claims.paid(current), claims.paid(schedule)
    level = not scenario.is_order_list and np.array_equal(current.day.rows, scenario.current_rows)
    rival = "an even spread of the products" if level else "the current order"
    saving = round(before - after, 9)
    if not saving:
        return _tile("Saving", "0", f"the same as {rival}", "saving")
    value, was = (lasting(x, schedule) if stops else figure(x) for x in (abs(saving), before))
    against = f"{rival}, which {'stands for' if stops else 'costs'} {was}"
    if saving < 0:
        return _tile("Worse by", value, f"against {against}", "worse_by", "bad")
    share = claims.share(saving, before)
    return _tile("Saving", value, f"{share} less than {against}", "saving", "good")


def _gap(schedule: Schedule, plan: Plan | None) -> Markup:
    if plan is None:
        return Markup()
    if objective := claims.own_objective(plan):
        value, bound, optimal = objective.value, objective.lower_bound, objective.optimal
        what = f" for the {objective.name}"
    else:
        value, bound, optimal = plan.cost, plan.lower_bound, plan.optimal
        as_shown = schedule.policy == "abandon" and not schedule.scenario.cv.any()
        what = "" if as_shown else f" {claims.STANDARD}, where it costs {figure(plan.cost)}"
    kept = given_kept(plan.kept)
    is_one_of_several = bool(plan.rules or (objective and schedule.pool is not None))
    if optimal and is_one_of_several:  # the bound knows only the last of them
        together = f"for {claims.sought(plan, schedule)} together{'' if objective else what}"
        return _tile("Optimal", "Proven", together + kept, "optimal", "good")
    if optimal:
        return _tile("Gap to the bound", "0", f"proven optimal{what}{kept}", "gap", "good")
    if bound is None:
        return _tile("Gap to the bound", "Unknown", f"there is no lower bound{what}", "gap")
    if is_one_of_several:
        blind = "the rules" if plan.rules else "unfinished work"
        verdict = f"not proven optimal{what}; the bound of {figure(bound)} ignores {blind}"
    else:
        verdict = f"at most this far above the optimum{what}"
        verdict += f", which is at least {figure(bound)}" if objective or not what else ""
    return _tile("Gap to the bound", figure(value - bound), verdict + kept, "gap")


def _check(operations: int | None) -> Markup:
    if operations is None:
        return _tile("Cross-check", "Not made", "the simulation was interrupted", "cross_check")
    remark = f"simulation and formula are equal on {counted(operations, 'operation')}"
    return _tile("Cross-check", "Agrees", remark, "cross_check", "good")


def _variation(schedule: Schedule, replications: Mapping[str, Any] | None) -> Markup:
    sentences = []
    standard = schedule.scenario.times[schedule.day.rows]
    if not np.allclose(schedule.in_units(schedule.day.work), standard, rtol=0, atol=1e-6):
        sentences.append("This page shows one day with times drawn at random.")
    elif replications or schedule.scenario.cv.any():
        sentences.append("The totals, and all below, are of the day at standard times.")
    if replications:
        means = claims.replicated(replications, schedule)
        said = ", and ".join(f"the mean {total} is {mean}" for total, mean in means.items())
        sentences.append(
            f"Over {counted(replications['count'], 'day')} with varying times, {said}."
        )
    return tag("p", " ".join(sentences), id="variation") if sentences else Markup()
