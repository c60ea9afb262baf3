"""The top of the report, and its totals: the answer, laid out as tiles."""

import re

from simline.answer import Answer, Group, Item
from simline.report.markup import Markup, join, sentences, tag
from simline.schedule import Schedule
from simline.support.wording import counted

_AMOUNT_AND_WORDS = re.compile(r"^([\d.,%]*)(.*)", re.DOTALL)
_BEFORE_A_UNIT = re.compile(r"(?<=\d) ")


def top(answer: Answer) -> Markup:
    """Return the top of the page: what is wrong, what was found, and what that leaves out."""
    return join(
        [
            sentences(answer.alarms, "alarms"),
            tag("p", _BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", answer.headline), class_="headline"),
            sentences(answer.findings, "findings"),
            *map(_tiles, answer.groups),
            sentences(answer.caveats, "caveats"),
        ]
    )


def details(answer: Answer, with_heading: bool = True) -> Markup:
    """Return the items for which the top has no room. They are all of the last group's day."""
    heading, items = answer.groups[-1]
    entries = [_entry(item) for item in items if item.is_detail]
    return join([_heading(heading if with_heading else ""), tag("dl", *entries, class_="totals")])


def subtitle(schedule: Schedule) -> str:
    scenario = schedule.scenario
    if not scenario.stations:
        return f"{scenario}. Nothing is simulated."
    how = f"Policy {schedule.policy}: {schedule.policy_record.description}."
    if schedule.pool is not None:
        pool = counted(schedule.pool, "utility worker")
        how = f"Policy skip, with {pool}: one who is free takes over a job that would not fit."
    return f"{scenario}. {how}"


def _tiles(group: Group) -> Markup:
    tiles = [_entry(item) for item in group.items if not item.is_detail]
    return join([_heading(group.heading), tag("dl", *tiles, class_="tiles")] if tiles else [])


def _heading(text: str) -> Markup:
    return tag("h3", text) if text else Markup()


def _entry(item: Item) -> Markup:
    """Return an item, with its value marked by its key."""
    amount, words = _AMOUNT_AND_WORDS.split(item.text, maxsplit=1)[1:3]
    value = tag("dd", amount, tag("small", words), class_="value", data_key=item.key)
    remark = tag("dd", item.remark) if item.remark else Markup()
    return tag("div", tag("dt", item.label), value, remark, class_=item.tone)
