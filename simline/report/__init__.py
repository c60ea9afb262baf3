"""The report: one offline page with the answer, a replay, the plots and the launch list.

`page.html` is its frame, `page.css` its look, and `replay.html` with the scripts its replay.
"""

from simline.report.page import report_html

__all__ = ["report_html"]
