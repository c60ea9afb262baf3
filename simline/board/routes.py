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

from simline.board import downloads, dropping, edits, inputs
from simline.board.board import Board, Unconfirmed
from simline.board.draft import InputFile, Inputs
from simline.board.situation import Situation
from simline.board.typed import Asked, number_in, text_in
from simline.board.views import book, finding, reading, state, unit, words
from simline.errors import InputError, SimlineError
from simline.support.limits import MAX_FILE_BYTES
from simline.support.notices import collecting

Handler = Callable[[Board, Asked], Any]

_MOST_JSON_BYTES = 5_000_000
# These mean something only on the plan that the page shows. Any other change names its subject.
_ON_THE_PLAN_AS_SEEN = ("move", "remedy", "undo", "redo", "release")


class StaleRequest(SimlineError):
    """A request from a page that has not seen the latest change."""


class _Changes:
    """Answers the requests that change the board. The very same request is carried out once."""

    def __init__(self) -> None:
        self._last: tuple[str, Asked] | None = None

    def answer(self, name: str, change: Handler, board: Board, asked: Asked) -> Any:
        """Return the new state, or the preview of what the planner must confirm first."""
        has_had_effect = board.job or asked["revision"] != board.revision
        if has_had_effect and (name, asked) == self._last:
            return state.state(board)
        if name in _ON_THE_PLAN_AS_SEEN:
            _check_revision(board, asked)
        try:
            selected = change(board, asked)
        except Unconfirmed as question:
            return {"preview": state.preview(question)}
        self._last = name, asked
        return state.state(board) | {"selected": selected}


def routes(board: Board) -> list[Route]:
    questions: dict[str, Handler] = {
        "effect": _effect,
        "unit": partial(_about_unit, unit.unit),
        "places": partial(_about_unit, unit.best_places),
        "replay": partial(_about_unit, unit.replay),
    }
    changes: dict[str, Handler] = {name: partial(_edit, name) for name in edits.EDITS} | {
        "load": lambda board, asked: board.load(Inputs.from_json(asked["inputs"]), asked),
        "undo": lambda board, asked: board.step(-1, asked),
        "redo": lambda board, asked: board.step(1, asked),
        "search": _search,
        "release": Board.release,
        "stop": _stop,
    }
    requests = _Changes()
    posts: dict[str, Handler] = {
        **{name: partial(_if_up_to_date, ask) for name, ask in questions.items()},
        **{name: partial(requests.answer, name, change) for name, change in changes.items()},
        "find": lambda board, asked: finding.found(board.shown, text_in(asked, "text")),
        "export-choices": downloads.export_choices,
        "export": downloads.export_file,
        "add": _add,
        "read": _read,
        "example": _example,
    }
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


def _check_revision(board: Board, asked: Asked) -> None:
    if asked["revision"] != board.revision:
        raise StaleRequest(
            "The plan has changed meanwhile, perhaps in another tab, so this was not done. "
            "Here is the new plan."
        )


def _if_up_to_date(handler: Handler, board: Board, asked: Asked) -> Any:
    _check_revision(board, asked)
    return handler(board, asked)


def _edit(name: str, board: Board, asked: Asked) -> list[int] | None:
    return board.edit(name, asked)


def _search(board: Board, asked: Asked) -> None:
    try:
        seconds = float(asked["seconds"])
    except ValueError:
        raise InputError("give the time for the search in seconds, such as 10") from None
    board.search(seconds, None if asked["moves"] is None else number_in(asked, "moves"), asked)


def _stop(board: Board, _: Asked) -> None:
    if board.job:
        board.job.stop.set()


def _upload(board: Board, asked: Asked) -> Any:
    return inputs.added(board.work, asked["name"], asked["data"])._asdict()


def _add(_: Board, asked: Asked) -> Any:
    files = tuple(InputFile(**file) for file in asked["files"])
    return reading.added(dropping.joined(Inputs.from_json(asked["inputs"]), files))


def _example(board: Board, _: Asked) -> Any:
    file = inputs.added(board.work, "example-week.xlsx", inputs.template(week=True), "day")
    return Inputs((file,), {}).to_json()


def _read(board: Board, asked: Asked) -> Any:
    given = Inputs.from_json(asked["inputs"])
    try:
        loaded = board.loaded(given)
    except InputError as error:
        return reading.refusal(error, given, board.work)
    return reading.understood(loaded, given)


def _effect(board: Board, asked: Asked) -> Any:
    positions = edits.positions_of(asked, board.shown)
    return unit.effect(board.shown, positions, number_in(asked, "to"))


def _about_unit(view: Callable[[Situation, int], Any], board: Board, asked: Asked) -> Any:
    return view(board.shown, unit.position_in(asked, board.shown))
