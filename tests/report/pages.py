"""The report of a schedule, with the other parts of its content as a test wants them."""

from simline.report import Content, report_html


def report(schedule, *, title="day", figures=None, **more):
    more.setdefault("operations_checked", schedule.log.lost.size)
    return report_html(Content(title=title, schedule=schedule, **more), figures or {})
