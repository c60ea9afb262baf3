"""The report: one offline page with the answer, a replay, the plots and the launch list.

`page.html` is its frame, `page.css` its look, and `replay.html` with the scripts its replay.
"""

from typing import Any

from simline.report import page
from simline.report.content import Content


def report_html(content: Any, figures: Any) -> str:
    if not isinstance(content, Content):
        r = content
        content = Content(
            title=r.source.title,
            schedule=r.schedule,
            compliance=r.compliance,
            plan=r.plan,
            current=r.current,
            operations_checked=r.operations_checked,
            means=r.means,
            replications=r.replications.to_dict() if r.replications else None,
            alarms=r.alarms,
            caveats=r.caveats + r.notices_on_files,
            notices=r.source.notices,
        )
    return page.report_html(content, figures)


__all__ = ["Content", "report_html"]
