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
Reply = tuple[Outcome | str, list[Caution]]  # a text says why the step did not arrive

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
    if isinstance(outcome, str):
        cautions = [
            (f"what cannot go to another process runs in this one: {outcome}", SimlineWarning)
        ]
    for message, category in cautions:
        warnings.warn(message, category, stacklevel=1)
    return None if isinstance(outcome, str) else outcome


class _Parcel:
    """Whatever pickler an executor has, it gets only bytes. Threads get the step itself."""

    def __init__(self, step: Step) -> None:
        self.step = step

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            return tuple, ([pack(self.step), (_TOKEN, os.getpid())],)
        except Exception as error:  # pickling runs users' code, which may raise anything
            return str, (Outcome.failure(error).error,)


def _open(parcel: _Parcel | tuple[bytes, object] | str) -> Reply:
    if not isinstance(parcel, tuple):
        return parcel if isinstance(parcel, str) else attempt(parcel.step), []
    packed, sender = parcel
    try:
        step = unpack(packed)
    except Exception as error:
        return str(Outcome.failure(error).error), []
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
