"""The board's addresses. They are private, and a file is served only by a name listed here."""

import json
import logging
from collections.abc import Awaitable, Callable
from functools import partial
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Route

from simline import plots, report
from simline.board import edits, inputs
from simline.board.board import Board, StaleRequest
from simline.board.draft import Inputs
from simline.board.situation import Situation
from simline.board.views import plan, reading, state, unit, words
from simline.errors import InputError, SimlineError
from simline.files.output.export import write_export
from simline.planning.export import export
from simline.plots import style
from simline.report.recording import recording
from simline.support.limits import MAX_FILE_BYTES, whole_number
from simline.support.notices import collecting

Asked = dict[str, Any]
Handler = Callable[[Board, Asked], Any]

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
_MOST_JSON_BYTES = 5_000_000


def routes(board: Board) -> list[Route]:
    questions: dict[str, Handler] = {
        "effect": _effect,
        "unit": lambda board, asked: unit.unit(board.shown, _position(board, asked)),
        "places": lambda board, asked: unit.best_places(board.shown, _position(board, asked)),
        "replay": _replay,
        "export-choices": _export_choices,
        "export": _export,
    }
    changes: dict[str, Handler] = {name: partial(_edit, name) for name in edits.EDITS} | {
        "load": lambda board, asked: board.load(Inputs.from_json(asked["inputs"]), asked["keep"]),
        "undo": lambda board, _: board.step(-1),
        "redo": lambda board, _: board.step(1),
        "search": _search,
        "release": lambda board, asked: board.release(bool(asked.get("force"))),
    }
    posts = {name: partial(_if_up_to_date, ask) for name, ask in questions.items()}
    posts |= {
        name: partial(_if_up_to_date, partial(_then_state, do)) for name, do in changes.items()
    }
    posts |= {"stop": partial(_then_state, _stop), "read": _read, "example": _example}
    gets: dict[str, Handler] = {
        "": lambda *_: _static("index.html"),
        "static/{name}": lambda _, asked: _static(asked["name"]),
        "template.xlsx": lambda *_: Response(inputs.template(), media_type="application/zip"),
        "loads.svg": _load_chart,
        "positions.svg": _positions_plot,
        "versions/{number:int}/{name}": _download,
        "api/state": lambda board, _: state.state(board),
        "api/book": lambda board, _: plan.book(board.shown),
    }

    async def status(_: Request) -> Response:  # it waits for no lock
        return JSONResponse(state.status(board))

    return [
        Route("/api/status", status),
        Route("/api/upload", _endpoint(board, _upload, _uploaded), methods=["POST"]),
        *(Route(f"/{path}", _endpoint(board, get, _address)) for path, get in gets.items()),
        *(
            Route(f"/api/{name}", _endpoint(board, post, _json), methods=["POST"])
            for name, post in posts.items()
        ),
    ]


def _endpoint(
    board: Board, handler: Handler, parse: Callable[[Request], Awaitable[Asked]]
) -> Callable[[Request], Awaitable[Response]]:
    """Return an endpoint that calls the handler with the board locked, and words its errors."""

    def answer(asked: Asked) -> Response:
        with board.lock, collecting():
            result = handler(board, asked)
        return result if isinstance(result, Response) else _data(result)

    async def endpoint(request: Request) -> Response:
        try:
            return await run_in_threadpool(answer, await parse(request))
        except SimlineError as error:
            is_stale = isinstance(error, StaleRequest)
            message = words.without_flags(error)
            return _data({"error": message, "stale": is_stale}, 409 if is_stale else 400)
        except Exception as error:
            logging.getLogger(__name__).exception("The board could not answer a request")
            return _data({"error": f"That failed, and the plan is as it was: {error!r}"}, 500)

    return endpoint


def _data(content: Any, status: int = 200) -> Response:
    return Response(
        json.dumps(content, separators=(",", ":")), status, media_type="application/json"
    )


async def _address(request: Request) -> Asked:
    return {**request.query_params, **request.path_params}


async def _json(request: Request) -> Asked:
    return json.loads(await _body(request, _MOST_JSON_BYTES, "the request is too large"))


async def _uploaded(request: Request) -> Asked:
    name = request.query_params.get("name", "")
    return {
        "name": name,
        "data": await _body(request, MAX_FILE_BYTES, f"{name}: {reading.TOO_LARGE}"),
    }


async def _body(request: Request, most: int, refusal: str) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most:
            raise InputError(refusal)
    return bytes(body)


def _if_up_to_date(handler: Handler, board: Board, asked: Asked) -> Any:
    board.check_revision(asked["revision"])
    return handler(board, asked)


def _then_state(handler: Handler, board: Board, asked: Asked) -> Any:
    selected = handler(board, asked)
    return state.state(board) | {"selected": selected}


def _edit(name: str, board: Board, asked: Asked) -> list[int] | None:
    return board.edit(name, asked)


def _search(board: Board, asked: Asked) -> None:
    try:
        seconds = float(asked["seconds"])
    except ValueError:
        raise InputError("give the time for the search in seconds, such as 10") from None
    board.search(seconds, None if asked["moves"] is None else edits.number_in(asked, "moves"))


def _stop(board: Board, _: Asked) -> None:
    if board.job:
        board.job.stop.set()


def _upload(board: Board, asked: Asked) -> Any:
    return inputs.added(board.work, asked["name"], asked["data"])._asdict()


def _example(board: Board, _: Asked) -> Any:
    file = inputs.added(board.work, "example-week.xlsx", inputs.template(week=True))
    return Inputs((file,), {}).to_json()


def _read(board: Board, asked: Asked) -> Any:
    given = Inputs.from_json(asked["inputs"])
    try:
        day = board.day(given)
    except InputError as error:
        return reading.refusal(error, given, board.work)
    return reading.understood(day, given) | {"hasChart": bool(day.source.scenario.stations)}


def _position(board: Board, asked: Asked) -> int:
    last = len(board.shown.sequence) - 1
    return whole_number(edits.number_in(asked, "position"), "the position", 0, last)


def _effect(board: Board, asked: Asked) -> Any:
    positions = edits.positions_in(asked, board.shown)
    return unit.effect(board.shown, positions, edits.number_in(asked, "to"))


def _replay(board: Board, asked: Asked) -> Any:
    units = unit.around(board.shown, _position(board, asked))
    return recording(board.shown.arrangement.schedule, units=units)


def _load_chart(board: Board, asked: Asked) -> Response:
    scenario = board.day(Inputs.from_json(json.loads(asked["inputs"]))).source.scenario
    return _picture(partial(plots.loads, scenario))


def _positions_plot(board: Board, asked: Asked) -> Response:
    units = unit.around(board.shown, _position(board, asked))
    return _picture(partial(plots.positions, board.shown.arrangement.schedule, units=units))


def _picture(draw: Callable[..., Any]) -> Response:
    with style.drawing(svg := BytesIO(), "svg") as ax:
        draw(ax=ax)
    return Response(svg.getvalue(), media_type=_TYPES[".svg"])


def _static(name: str) -> Response:
    if name not in _STATIC:
        return Response(status_code=404)
    return FileResponse(_STATIC[name], media_type=_TYPES.get(_STATIC[name].suffix))


def _download(board: Board, asked: Asked) -> Response:
    version, name = board.released(asked["number"]), asked["name"]
    if name not in _DOWNLOADS or not (path := board.work.out / version.folder / name).is_file():
        return Response(status_code=404)
    return FileResponse(path, filename=f"{version.folder}-{name}")


def _version(board: Board, asked: Asked) -> Situation:
    draft = board.work.draft(board.released(asked["version"]).draft)
    return Situation(draft, board.day(draft.inputs), draft)


def _exported(situation: Situation, **choices: Any) -> Any:
    source, launched = situation.replanning.source, situation.replanning.launched
    return export(source, situation.old_plan, launched=launched or None, **choices)


def _export_choices(board: Board, asked: Asked) -> Any:
    situation = _version(board, asked)
    table, scenario = _exported(situation, force=True), situation.scenario
    is_timed = scenario.calendar is not None
    return {
        "days": [str(day) for day in dict.fromkeys(table["day"])] if is_timed else [],
        "places": [*scenario.stations, "end"] if is_timed and scenario.stations else [],
        "columns": list(table.columns),
    }


def _export(board: Board, asked: Asked) -> Response:
    choices = {
        key: str(asked[key]) for key in ("day", "select", "columns", "at", "lead") if asked.get(key)
    }
    table = _exported(_version(board, asked), force=bool(asked.get("force")), **choices)
    with TemporaryDirectory() as folder:
        name = "export.xlsx" if asked["format"] == "xlsx" else "export.csv"
        return Response(write_export(Path(folder, name), table).read_bytes())
