"""Sends a step to an executor, and receives its outcome and its warnings."""

import os
import warnings
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextvars import ContextVar
from typing import Any

from simline.errors import SimlineWarning
from simline.studies.running.pickling import pack, unpack
from simline.studies.running.step import Outcome, Step, attempt

SentWarning = tuple[str, type[Warning]]
Reply = tuple[Outcome | None, list[SentWarning]]

_step_warnings: ContextVar[list[SentWarning]] = ContextVar("sent")
_show = warnings.showwarning
_TOKEN = os.urandom(8)  # with the process's number, it tells this process from all others


def send(step: Step, executor: Executor) -> Future[Reply]:
    try:
        return executor.submit(_serve, _Request(step))
    except Exception as error:
        refused: Future[Reply] = Future()
        refused.set_exception(error)
        return refused


def receive(future: Future[Reply]) -> Outcome | None:
    """Return the outcome, or `None` if the step could not be sent and the caller must run it."""
    try:
        outcome, sent = future.result()
    except CancelledError:
        return Outcome(None, "the executor dropped it, as Dask does when its scheduler is lost")
    except BrokenExecutor:
        return Outcome(None, "its process crashed, or was ended, perhaps for want of memory")
    except Exception as error:
        return Outcome.failure(error)
    for message, category in sent:
        warnings.warn(message, category, stacklevel=1)
    return outcome


class _Request:
    """A step that pickles as bytes, whatever the executor's pickler. Threads get it as it is."""

    def __init__(self, step: Step) -> None:
        self.step = step

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            return tuple, ([pack(self.step), (_TOKEN, os.getpid())],)
        except Exception as error:  # pickling runs users' code, which may raise anything
            return str, (str(error),)


def _serve(request: _Request | tuple[bytes, object] | str) -> Reply:
    if isinstance(request, _Request):
        return attempt(request.step), []
    try:
        if isinstance(request, str):
            raise TypeError(request)
        step, sender = unpack(request[0]), request[1]
    except Exception as error:
        return None, [(f"what cannot go to another process runs here: {error}", SimlineWarning)]
    if sender != (_TOKEN, os.getpid()):
        warnings.simplefilter("always", SimlineWarning)
        warnings.showwarning = _record_warning  # `catch_warnings` would mix up a worker's threads
    token = _step_warnings.set(sent := list[SentWarning]())
    try:
        return attempt(step), sent
    finally:
        _step_warnings.reset(token)


def _record_warning(
    message: Warning | str, category: type[Warning], *place: Any, **more: Any
) -> None:
    if (sent := _step_warnings.get(None)) is None:
        _show(message, category, *place, **more)
    else:  # the caller may not be able to import a category of someone else's
        known = category.__module__ in ("builtins", "simline.errors")
        sent.append((str(message), category if known else UserWarning))
