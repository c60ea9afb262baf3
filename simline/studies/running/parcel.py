"""How every executor gets a step: packed if it must travel, and answered with its warnings."""

import os
import warnings
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextvars import ContextVar
from typing import Any

from simline.errors import SimlineWarning
from simline.studies.running.step import Outcome, Step, attempt
from simline.studies.running.users_code import pack, unpack

Caution = tuple[str, type[Warning]]
Reply = tuple[Outcome | None, list[Caution]]

_cautions: ContextVar[list[Caution]] = ContextVar("cautions")
_show = warnings.showwarning
_TOKEN = os.urandom(8)  # with the process's number, it tells this process from all others


def send(step: Step, executor: Executor) -> Future[Reply]:
    try:
        return executor.submit(_open, _Parcel(step))
    except Exception as error:
        refused: Future[Reply] = Future()
        refused.set_exception(error)
        return refused


def receive(future: Future[Reply]) -> Outcome | None:
    """`None` if the step could not travel, and so falls to the caller."""
    try:
        outcome, cautions = future.result()
    except CancelledError:
        return Outcome(None, "the executor dropped it, as Dask does when its scheduler is lost")
    except BrokenExecutor:
        return Outcome(None, "its process crashed, or was ended, perhaps for want of memory")
    except Exception as error:
        return Outcome.failure(error)
    for message, category in cautions:
        warnings.warn(message, category, stacklevel=1)
    return outcome


class _Parcel:
    """Whatever pickler an executor has, it gets only bytes. Threads get the step itself."""

    def __init__(self, step: Step) -> None:
        self.step = step

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            return tuple, ([pack(self.step), (_TOKEN, os.getpid())],)
        except Exception as error:  # pickling runs users' code, which may raise anything
            return str, (str(error),)


def _open(parcel: _Parcel | tuple[bytes, object] | str) -> Reply:
    if isinstance(parcel, _Parcel):
        return attempt(parcel.step), []
    try:
        if isinstance(parcel, str):
            raise TypeError(parcel)
        step, sender = unpack(parcel[0]), parcel[1]
    except Exception as error:
        return None, [(f"what cannot go to another process runs here: {error}", SimlineWarning)]
    if sender != (_TOKEN, os.getpid()):
        warnings.simplefilter("always", SimlineWarning)
        warnings.showwarning = _keep  # `catch_warnings` would mix up a worker's threads
    token = _cautions.set(cautions := list[Caution]())
    try:
        return attempt(step), cautions
    finally:
        _cautions.reset(token)


def _keep(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
    if (cautions := _cautions.get(None)) is None:
        _show(message, category, *place, **more)
    else:  # the caller may not be able to import a category of someone else's
        known = category.__module__ in ("builtins", "simline.errors")
        cautions.append((str(message), category if known else UserWarning))
