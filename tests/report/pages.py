"""The report of a schedule, with the other parts of its content as a test wants them."""

from dataclasses import fields

from simline.answer import Evidence, answer_of
from simline.report import Content, report_html


def report(schedule, *, title="day", figures=None, **more):
    more.setdefault("operations_checked", schedule.log.lost.size)
    tables = {name: more.pop(name) for name in ("periods", "changes", "backlog") if name in more}

    def parts_of(record):
        return {each.name: more[each.name] for each in fields(record) if each.name in more}

    answer = answer_of(Evidence(schedule=schedule, **parts_of(Evidence)))
    content = Content(title=title, answer=answer, schedule=schedule, **parts_of(Content), **tables)
    return report_html(content, figures or {})
