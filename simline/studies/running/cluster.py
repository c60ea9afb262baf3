"""A Dask cluster as an executor."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from simline.errors import InputError
from simline.support.notices import warn

_CONNECT_TIMEOUT = 5  # seconds


@contextmanager
def cluster_at(address: str | None) -> Iterator[Executor | None]:
    """Yield the executor of the scheduler at this address; `None` without an address."""
    if address is None:
        yield None
        return
    if not address.strip():
        raise InputError("`scheduler=` needs an address, such as tcp://head-node:8786")
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "`scheduler=` needs Dask, from the extra `cluster`: "
            "in simline's checkout, run pip install -e '.[cluster]'"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs losses as tracebacks
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        if not client.nthreads():
            warn(f"the scheduler at {address} has no workers yet; the study waits for one")
        yield client.get_executor(pure=False)
