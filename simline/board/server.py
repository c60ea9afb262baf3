"""Serving a board on the loopback address."""

import secrets
import signal
import socket
import threading

import uvicorn
from starlette.routing import Mount, Router

from simline.board.board import Board
from simline.board.guard import LOOPBACK, Guard
from simline.board.routes import routes
from simline.errors import InputError


class Server:
    """A board behind its guard. Requests are queued from the start, and answered by `run`."""

    def __init__(self, board: Board, port: int = 0) -> None:
        try:
            self._socket = socket.create_server((LOOPBACK, port))
        except (OSError, OverflowError) as error:
            raise InputError(f"`port={port}`: the board cannot listen there: {error}") from None
        token, port = secrets.token_urlsafe(24), self._socket.getsockname()[1]
        app = Guard(Router([Mount(f"/{token}", routes=routes(board))]), token, port)
        settings = uvicorn.Config(
            app,
            log_level="error",
            access_log=False,  # each address holds the token
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=3,
        )
        self.board, self.address = board, f"http://{LOOPBACK}:{port}/{token}/"
        self._server = uvicorn.Server(settings)

    def run(self) -> None:
        """Answer requests until Ctrl-C, SIGTERM, the closing of the terminal, or `stop`."""
        if threading.current_thread() is threading.main_thread():
            for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):  # by default, each skips the clean-up
                number = getattr(signal, name, None)
                if number and signal.getsignal(number) == signal.SIG_DFL:
                    signal.signal(number, lambda *_: self.stop())
        try:
            self._server.run([self._socket])
        finally:
            self.board.close()

    def stop(self) -> None:
        self._server.should_exit = True
