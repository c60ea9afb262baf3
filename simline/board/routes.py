"""The board's addresses. They are private, and no part of the released surface."""

import json
import logging
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from simline.board import downloads, edits, inputs
from simline.board.board import Board, StaleRequest
from simline.board.draft import Inputs
from simline.board.edits import Asked
from simline.board.situation import Situation
from simline.board.views import book, reading, state, unit, words
from simline.errors import InputError, SimlineError
from simline.support.limits import MAX_FILE_BYTES
from simline.support.notices import collecting

Handler = Callable[[Board, Asked], Any]

_MOST_JSON_BYTES = 5_000_000


def routes(board: Board) -> list[Route]:
    questions: dict[str, Handler] = {
        "effect": _effect,
        "unit": partial(_about_unit, unit.unit),
        "places": partial(_about_unit, unit.best_places),
        "replay": partial(_about_unit, unit.replay),
        "export-choices": downloads.export_choices,
        "export": downloads.export_file,
    }
    changes: dict[str, Handler] = {name: partial(_edit, name) for name in edits.EDITS} | {
        "load": lambda board, asked: board.load(Inputs.from_json(asked["inputs"]), asked["keep"]),
        "undo": lambda board, _: board.step(-1),
        "redo": lambda board, _: board.step(1),
        "search": _search,
        "release": lambda board, asked: board.release(bool(asked.get("force"))),
    }
    posts: dict[str, Handler] = {
        name: partial(_if_up_to_date, ask) for name, ask in questions.items()
    }
    posts |= {
        name: partial(_if_up_to_date, partial(_then_state, do)) for name, do in changes.items()
    }
    posts |= {"stop": partial(_then_state, _stop), "read": _read, "example": _example}
    gets: dict[str, Handler] = {
        "": lambda *_: downloads.static("index.html"),
        "static/{name}": lambda _, asked: downloads.static(asked["name"]),
        "template.xlsx": lambda *_: Response(inputs.template(), media_type="application/zip"),
        "loads.svg": downloads.load_chart,
        "positions.svg": downloads.positions_plot,
        "versions/{number:int}/{name}": downloads.download,
        "api/state": lambda board, _: state.state(board),
        "api/book": lambda board, _: book.book(board.shown),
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
            message = words.for_the_page(error)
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


def _effect(board: Board, asked: Asked) -> Any:
    positions = edits.positions_in(asked, board.shown)
    return unit.effect(board.shown, positions, edits.number_in(asked, "to"))


def _about_unit(view: Callable[[Situation, int], Any], board: Board, asked: Asked) -> Any:
    return view(board.shown, edits.position_in(asked, board.shown))
