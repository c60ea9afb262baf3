"""Assembles the report from its sections, styles and scripts."""

import json
import re
from base64 import b64encode
from collections.abc import Mapping
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from string import Template

from matplotlib.figure import Figure

from simline import __version__
from simline.plan import Plan
from simline.plots import style
from simline.plots.colours import COLOURS
from simline.report import answer, tables
from simline.report.content import Content
from simline.report.launch_list import launch_list
from simline.report.markup import Markup, join, note, sentences, tag
from simline.report.recording import recording
from simline.schedule import Schedule
from simline.support.wording import number

_HERE = Path(__file__).parent
STATIC = _HERE / "static"

Section = tuple[str, str, Markup]  # its id, heading and body

_STYLES = (STATIC / "tokens.css", _HERE / "page.css", STATIC / "replay.css")
_IMPORT = re.compile(r'^import .* from "(.*)";\n', re.MULTILINE)


def report_html(content: Content, figures: Mapping[str, Figure]) -> str:
    """Return the page, with the figures that `overview` gives. Write it as UTF-8."""
    return page(
        title=content.title,
        subtitle=answer.subtitle(content.schedule),
        top=answer.top(content.answer),
        sections=_sections(content, figures),
        made_by=_made_by(content.plan),
        script="\n".join(_bundled(_HERE / "page.js", set())),
    )


def page(
    *,
    title: str,
    subtitle: str,
    top: Markup,
    sections: list[Section],
    made_by: str,
    script: str = "",
) -> str:
    """Return the frame, filled in. A section without a body is left out."""
    sections = [section for section in sections if section[-1]]
    products = (f".colour-{n} {{ --colour: {colour}; }}" for n, colour in enumerate(COLOURS))
    parts = {
        "title": title,
        "scenario": subtitle,
        "links": join(tag("a", heading, href=f"#{name}") for name, heading, _ in sections),
        "answer": top,
        "sections": join(
            tag("section", tag("h2", heading), body, id=name) for name, heading, body in sections
        ),
        "made_by": made_by,
        "styles": Markup("\n".join([*map(_read, _STYLES), *products])),
        "script": Markup(script),
        "script_hash": b64encode(sha256(script.encode()).digest()).decode(),
    }
    escaped = {name: join([part]) for name, part in parts.items()}
    html = Template(_read(_HERE / "page.html")).substitute(escaped)
    return html.encode(errors="replace").decode()  # a file's name may hold bytes that are no text


def _sections(content: Content, figures: Mapping[str, Figure]) -> list[Section]:
    """Return the sections: first the planner's, then the engineer's."""
    schedule = content.schedule
    of_the_plan = [
        ("changes", "Changes", tables.frame(content.changes, "changes.csv")),
        ("backlog", "Backlog", tables.frame(content.backlog, "backlog.csv")),
        ("launch", "Launch list", launch_list(content)),
        ("periods", "Days and shifts", tables.frame(content.periods, "periods.csv")),
        ("rules", "Rules", tables.rules(content.compliance)),
    ]
    of_the_line = []
    if schedule.scenario.stations:
        of_the_line = [
            ("line", "The line", answer.details(content.answer)),
            ("halts", "Halts and buffers", tables.sections(schedule)),
            ("stations", "Stations", tables.worst_stations(schedule)),
            ("replay", "Replay", _replay(schedule)),
        ]
    return [
        *of_the_plan,
        *of_the_line,
        ("plots", "Plots", join(map(embedded, figures.values()))),
        ("reading", "How the input was read", sentences(content.notices, "notices")),
    ]


def _replay(schedule: Schedule) -> Markup:
    data = recording(schedule)
    left_out = data["part"] and (
        f"To keep this page small, the replay holds only part of the day ({data['part']}), "
        "and counts only that part. operations.csv has every operation."
    )
    text = json.dumps(data, separators=(",", ":"))
    text = text.replace("<", r"\u003c")  # so that no name can close the element
    return join(
        [
            note(left_out),
            tag("noscript", note("Open this file in a browser to see the line move.")),
            tag("div", id="player"),
            tag("script", Markup(text), id="recording", type="application/json"),
        ]
    )


def _bundled(module: Path, seen: set[Path]) -> list[str]:
    """Return a module's code after that of its imports, since one file cannot import others."""
    if module in seen:
        return []
    seen.add(module)
    code = _read(module)
    imported = [_bundled(module.parent / name, seen) for name in _IMPORT.findall(code)]
    return [*(part for parts in imported for part in parts), _IMPORT.sub("", code)]


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def embedded(figure: Figure) -> Markup:
    """Return a figure as an image, in which an SVG can run nothing and keeps its own styles."""
    svg = BytesIO()
    style.save(figure, svg, "svg")
    source = "data:image/svg+xml;base64," + b64encode(svg.getvalue()).decode()
    described = figure.axes[0].get_title().strip().replace("\n", ". ") if figure.axes else ""
    return tag("figure", tag("img", src=source, alt=described))


def _made_by(plan: Plan | None) -> str:
    made = f"Made by simline {__version__}."
    if plan is None:
        return made
    cut_short = ", when it was interrupted" if plan.interrupted else ""
    return f"{made} Sequenced by {plan.method} in {number(plan.seconds, 2)} s{cut_short}."
