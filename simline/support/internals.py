"""What happens when a private part of numba, llvmlite or cloudpickle is not as simline expects.

`pyproject.toml` caps those libraries, but an installer can be overruled. So each use of such a part
stands in a block that is `needed` or `optional`.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from operator import attrgetter

from simline.errors import SimlineError, SimlineWarning

NEWEST_TESTED = {"numba": "0.68", "llvmlite": "0.50", "cloudpickle": "3.1"}

_SIGNS_OF_CHANGE = (ImportError, AttributeError, TypeError)
_warned_of: set[str] = set()


@contextmanager
def needed(library: str) -> Iterator[None]:
    """Turn the failure of a block into an error that names the version to install."""
    try:
        yield
    except _SIGNS_OF_CHANGE as error:
        raise SimlineError(f"simline cannot use {_advice(library, error)}") from error


@contextmanager
def optional(library: str) -> Iterator[None]:
    """Skip the rest of a block that only saves time if it fails, and warn once per library."""
    try:
        yield
    except _SIGNS_OF_CHANGE as error:
        if library not in _warned_of:
            _warned_of.add(library)
            message = f"simline is slower with {_advice(library, error)}"
            warnings.warn(message, SimlineWarning, stacklevel=1)


def expect(owner: object, *names: str) -> None:
    """Raise `AttributeError` unless all these dotted names exist.

    Overriding or assigning a name that has gone would raise nothing, and have no effect.
    """
    attrgetter(*names)(owner)


def _advice(library: str, error: Exception) -> str:
    together = ("numba", "llvmlite") if library == "numba" else (library,)
    pins = " ".join(f'"{name}=={NEWEST_TESTED[name]}.*"' for name in together)
    cause = str(error).partition("\n")[0]
    return f"the installed {' and '.join(together)} ({cause}). Run: pip install {pins}"
