"""The items on many random days: the means of replications, and a plan's paired mean saving."""

from collections.abc import Iterator, Mapping
from typing import Any

from simline.answer.figures import share, unit_of, verb_for, with_unit
from simline.answer.record import Comparison, Evidence, Group, Item, Tone
from simline.plan import Objective, joined
from simline.schedule import Schedule
from simline.studies.measures import randomness_of
from simline.support.wording import counted, roughly

_LABELS = {"units_per_hour": "output"}
_UNITS = {"units_per_hour": "units per hour", "adherence": "", "violations": ""}


def replicated(replications: Mapping[str, Any], schedule: Schedule) -> Group:
    """Return the means that matter on this line. `replications` is from `Replications.to_dict`."""
    scenario, measure = schedule.scenario, schedule.policy_record.measure
    totals = ["unfinished_cost"] if schedule.pool is not None else []
    if scenario.stations:
        totals.append(measure)
    if {"buffers", "breakdowns", "stoppages"}.intersection(scenario.disturbances):
        totals += ["stop_time", "units_per_hour"]
    if scenario.dropout:
        totals += ["adherence", "violations"]
    known = filter(replications.get, dict.fromkeys(totals))
    means = [_mean(total, replications, schedule) for total in known]
    if scenario.stations:
        means += _single_days(replications, schedule)
    days, randomness = counted(replications["count"], "day"), randomness_of(scenario)
    heading = f"Over {days} with {joined(randomness)}" if randomness else f"Over {days}, all alike"
    return Group(heading, tuple(means))


def replicated_headline(group: Group) -> str:
    """Return the means of `replicated` as a sentence."""
    means = [item for item in group.items if item.key.startswith("mean_")]
    said = joined([f"the {item.label.lower()} is {item.text}" for item in means])
    return f"{group.heading}, {said}."


def paired_means(evidence: Evidence) -> Iterator[Item]:
    """Yield a plan's means beside the current sequence's, on days with the same varying times."""
    *unfinished, mean = evidence.means
    for each in unfinished:
        item = _paired(each, "unfinished_cost", evidence)
        yield item._replace(key="paired_unfinished", note=_interval(each), tone=_tone(each))

    paid = _paired(mean, evidence.schedule.policy_record.measure, evidence)
    saving = mean.current - mean.value
    yield Item(
        "mean_saving",
        "Mean saving" if saving >= 0 else "Worse on average by",
        abs(saving),
        with_unit(roughly(abs(saving)), paid.unit),
        paid.unit,
        qualifier=f"or {share(saving, mean.current)}" if saving > 0 else "",
        comparison=paid.comparison,
        note=_interval(mean),
        tone=_tone(mean),
    )
    days = f"over {counted(mean.days, 'day')} with varying times, which the search never saw"
    was_sought = evidence.plan is not None and evidence.plan.objective == mean
    proof = evidence.plan.claim.words if evidence.plan and was_sought else ""
    yield paid._replace(qualifier=days, comparison=None, proof=proof)


def paired_headline(evidence: Evidence) -> str:
    """Return a sentence on the first of `paired_means`, which claims no more than its interval."""
    mean, theirs = evidence.means[0], f"that of {evidence.current_name}"
    if not (tone := _tone(mean)):
        return f"As times vary, the {mean.name} cannot be told from {theirs}."
    total = "stop_time" if mean.name.endswith("stop time") else "cost"
    change = with_unit(roughly(abs(mean.current - mean.value)), unit_of(total, evidence.schedule))
    side = "below" if tone == "good" else "above"
    return f"As times vary, the {mean.name} is {change} {side} {theirs}."


def _mean(total: str, replications: Mapping[str, Any], schedule: Schedule) -> Item:
    written = "{:.1%}".format if total == "adherence" else roughly
    mean, low, high = (replications[total][end] for end in ("mean", "low", "high"))
    unit = _UNITS.get(total, unit_of(total, schedule))
    qualifier = ""
    if total == "violations" and "violations_hard" in replications:
        qualifier = f"with {roughly(replications['violations_hard']['mean'])} of hard rules"
    return Item(
        f"mean_{total}",
        f"Mean {_LABELS.get(total, total).replace('_', ' ')}",
        mean,
        with_unit(written(mean), unit),
        unit,
        qualifier,
        note="" if low is None else f"95% interval {written(low)} to {written(high)}",
    )


def _single_days(replications: Mapping[str, Any], schedule: Schedule) -> list[Item]:
    measure = schedule.policy_record.measure
    low, median, high = (replications[measure]["quantiles"][at] for at in ("p05", "p50", "p95"))
    unit, replayed = unit_of(measure, schedule), replications["cross_check"]["replications"]
    spread = f"and nine days in ten lie between {roughly(low)} and {roughly(high)}"
    label, text = f"Median {measure.replace('_', ' ')}", with_unit(roughly(median), unit)
    checked = f"as SimPy replayed {replayed:,} of these days, and agrees"
    return [
        Item("median", label, median, text, unit, note=spread),
        Item("replayed", "Cross-check", replayed, "passed", note=checked, tone="good"),
    ]


def _paired(mean: Objective, total: str, evidence: Evidence) -> Item:
    unit = unit_of(total, evidence.schedule)
    ours, theirs = (with_unit(roughly(value), unit) for value in (mean.value, mean.current))
    comparison = Comparison(evidence.current_name, mean.current, theirs, verb_for(total))
    return Item("paired_mean", mean.name.capitalize(), mean.value, ours, unit, "", comparison)


def _interval(mean: Objective) -> str:
    """Return the interval of a mean saving, with a warning if it includes 0."""
    low, high = mean.saving_interval or (0, 0)
    doubt = ", so it may be chance" if low <= 0 <= high and low != high else ""
    return f"95% interval of the saving {roughly(low)} to {roughly(high)}{doubt}"


def _tone(mean: Objective) -> Tone:
    """Return "good" or "bad" only where the days tell the two sequences apart."""
    low, high = mean.saving_interval or (0, 0)
    if low > 0:
        return "good"
    return "bad" if high < 0 else ""
