"""The files that the board serves. Each is made here or has a listed name, never a given path."""

import json
import re
from collections.abc import Callable
from functools import partial
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from starlette.responses import FileResponse, Response

from simline import plots, report
from simline.board.board import Board
from simline.board.draft import Inputs
from simline.board.situation import Situation
from simline.board.typed import Asked, text_in
from simline.board.views import unit, words
from simline.files.output.export import write_export
from simline.planning.export import export
from simline.plots import style
from simline.support.notices import collecting, notify
from simline.support.wording import counted

_OWN = Path(__file__).with_name("static")
_STATIC = {path.name: path for folder in (report.STATIC, _OWN) for path in folder.iterdir()}
# Windows may have other types on record for these endings, and a browser would refuse them.
_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".html": "text/html",
}
_DOWNLOADS = ("sequence.csv", "results.xlsx", "report.html")
_EXPORT_CHOICES = ("day", "select", "at", "lead", "columns")
_SIGNS = str.maketrans({"!": "_not", "<": "_below_", ">": "_above_", "|": "_or_", "&": "_and_"})


def static(name: str) -> Response:
    if name not in _STATIC:
        return Response(status_code=404)
    return FileResponse(_STATIC[name], media_type=_TYPES.get(_STATIC[name].suffix))


def load_chart(board: Board, asked: Asked) -> Response:
    scenario = board.loaded(Inputs.from_json(json.loads(asked["inputs"]))).source.scenario
    return _picture(partial(plots.loads, scenario))


def positions_plot(board: Board, asked: Asked) -> Response:
    units = unit.around(board.shown, unit.position_in(asked, board.shown))
    return _picture(partial(plots.positions, board.shown.arrangement.schedule, units=units))


def download(board: Board, asked: Asked) -> Response:
    version, name = board.released(asked["number"]), asked["name"]
    if name not in _DOWNLOADS or not (path := board.work.out / version.folder / name).is_file():
        return Response(status_code=404)
    return FileResponse(path, filename=f"{version.folder}-{name}")


def export_choices(board: Board, asked: Asked) -> Any:
    situation = _version(board, asked)
    table, scenario = _exported(situation, force=True), situation.scenario
    is_timed = scenario.calendar is not None
    return {
        "days": [str(day) for day in dict.fromkeys(table["day"])] if is_timed else [],
        "places": [*scenario.stations, "end"] if is_timed and scenario.stations else [],
        "columns": list(table.columns),
    }


def export_file(board: Board, asked: Asked) -> Response:
    """Return an export. The header X-Export has its name, and what the planner must know of it."""
    choices = {key: text_in(asked, key) for key in _EXPORT_CHOICES if text_in(asked, key)}
    parts = [board.released(asked["version"]).folder, "export", *choices.values()]
    name = re.sub(r"[^\w=.+-]+", "_", "-".join(parts).translate(_SIGNS))[:120]
    name += ".xlsx" if asked["format"] == "xlsx" else ".csv"
    situation = _version(board, asked)
    with collecting() as notices, TemporaryDirectory() as folder:
        table = _exported(situation, force=bool(asked.get("force")), **choices)
        if launched := table.attrs["launched"]:
            notify(
                f"It leaves out {counted(launched, 'unit')} that were launched before this version."
            )
        path = Path(folder, f"export{Path(name).suffix}")
        data = write_export(path, table, verbatim=bool(asked.get("verbatim"))).read_bytes()
    said = [each for each in notices if each not in situation.replanning.source.notices]
    about = {"name": name, "rows": len(table), "notices": [*map(words.for_the_page, said)]}
    return Response(data, headers={"X-Export": json.dumps(about)})


def _picture(draw: Callable[..., Any]) -> Response:
    with style.default_settings():
        draw(ax=(ax := style.detached_axes()))
        style.save(ax.figure.canvas.figure, svg := BytesIO(), "svg")
    return Response(svg.getvalue(), media_type=_TYPES[".svg"])


def _version(board: Board, asked: Asked) -> Situation:
    return board.worked_out(board.released(asked["version"]).draft)


def _exported(situation: Situation, **choices: Any) -> Any:
    source, launched = situation.replanning.source, situation.replanning.launched
    return export(source, situation.draft.old_plan(), launched=launched or None, **choices)
