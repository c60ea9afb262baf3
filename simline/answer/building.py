"""`answer_of`: the one place that decides what a result says, and in which order."""

from simline.answer import of_days, of_line, of_rules
from simline.answer.figures import capitalised, which_day
from simline.answer.record import Answer, Evidence, Group, Item
from simline.support.wording import counted


def answer_of(evidence: Evidence) -> Answer:
    """Return the answer. It leads with what was asked for: the means, if there are any."""
    schedule = evidence.schedule
    of_the_plan = (*_changes(evidence), *of_rules.items(evidence), *_backlog(evidence))
    of_the_day, day = tuple(of_line.items(evidence)), which_day(schedule)
    on_rules, groups = of_rules.headline(evidence.compliance), []

    if evidence.replications:
        groups.append(of_days.replicated(evidence.replications, schedule))
    if evidence.means:
        heading = f"Beside {evidence.current_name}" if groups else ""
        groups.append(Group(heading, (*of_the_plan, *of_days.paired_means(evidence))))
        groups.append(Group(capitalised(day), of_the_day))
    else:
        groups.append(Group(capitalised(day), (*of_the_plan, *of_the_day)))

    if evidence.replications:
        headline = f"{of_days.replicated_headline(groups[0])} {on_rules}"
    elif evidence.means:
        headline = f"{on_rules} {of_days.paired_headline(evidence)}"
    elif schedule.scenario.stations:
        on_the_line = of_line.headline(schedule)
        headline = f"{on_rules} {capitalised(f'{day}, {on_the_line}' if day else on_the_line)}"
    else:
        headline = on_rules
    return Answer(
        alarms=tuple(evidence.alarms),
        headline=headline.strip(),
        groups=tuple(groups),
        findings=tuple(evidence.findings),
        caveats=tuple(evidence.caveats),
    )


def _changes(evidence: Evidence) -> list[Item]:
    return [Item("moved", "Changes", *evidence.changes)] if evidence.changes else []


def _backlog(evidence: Evidence) -> list[Item]:
    orders = evidence.backlog
    return [Item("backlog", "Backlog", orders, counted(orders, "order"))] if orders else []
