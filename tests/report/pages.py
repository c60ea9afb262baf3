"""The report of a schedule, with the other parts of a result as a test wants them."""

from simline import Result
from simline.files.source import Source
from simline.report import report_html
from simline.schedule.compliance import NO_RULES


def report(schedule, *, title="day", notices=(), figures=None, plan=None, current=None, **more):
    source, checked = Source(schedule.scenario, title, notices), schedule.log.lost.size
    result = Result(source, plan, schedule, current, checked, NO_RULES, [], **more)
    return report_html(result, figures or {})
