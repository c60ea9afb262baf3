"""The report: one offline page with the answer, the launch list, a replay and the plots.

`page.html` is its frame, and `page.css` and `page.js` belong to it alone. `static/` holds what the
board shares with it: the colours and the replay. `balance.py` fills the same frame for a balance.
"""

from simline.report.balance import balance_html
from simline.report.content import Content
from simline.report.page import STATIC, report_html

__all__ = ["STATIC", "Content", "balance_html", "report_html"]
