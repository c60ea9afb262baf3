"""The files that the board serves. Each is made here or has a listed name, never a given path."""

import json
from collections.abc import Callable
from functools import partial
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from starlette.responses import FileResponse, Response

from simline import plots, report
from simline.board import edits
from simline.board.board import Board
from simline.board.draft import Inputs
from simline.board.edits import Asked
from simline.board.situation import Situation, old_plan
from simline.board.views import unit
from simline.files.output.export import write_export
from simline.planning.export import export
from simline.plots import style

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


def static(name: str) -> Response:
    if name not in _STATIC:
        return Response(status_code=404)
    return FileResponse(_STATIC[name], media_type=_TYPES.get(_STATIC[name].suffix))


def load_chart(board: Board, asked: Asked) -> Response:
    scenario = board.day(Inputs.from_json(json.loads(asked["inputs"]))).source.scenario
    return _picture(partial(plots.loads, scenario))


def positions_plot(board: Board, asked: Asked) -> Response:
    units = unit.around(board.shown, edits.position_in(asked, board.shown))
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
    choices = {
        key: str(asked[key]) for key in ("day", "select", "columns", "at", "lead") if asked.get(key)
    }
    table = _exported(_version(board, asked), force=bool(asked.get("force")), **choices)
    with TemporaryDirectory() as folder:
        name = "export.xlsx" if asked["format"] == "xlsx" else "export.csv"
        return Response(write_export(Path(folder, name), table).read_bytes())


def _picture(draw: Callable[..., Any]) -> Response:
    with style.default_settings():
        draw(ax=(ax := style.detached_axes()))
        style.save(ax.figure.canvas.figure, svg := BytesIO(), "svg")
    return Response(svg.getvalue(), media_type=_TYPES[".svg"])


def _version(board: Board, asked: Asked) -> Situation:
    draft = board.work.draft(board.released(asked["version"]).draft)
    return Situation(draft, board.day(draft.inputs), draft)


def _exported(situation: Situation, **choices: Any) -> Any:
    source, launched = situation.replanning.source, situation.replanning.launched
    return export(source, old_plan(situation.draft), launched=launched or None, **choices)
