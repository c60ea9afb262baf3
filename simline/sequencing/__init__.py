"""Sequencing: `solve`, which runs any method, and a folder per family of methods."""

from typing import TYPE_CHECKING

from simline.support.lazy import on_first_use

if TYPE_CHECKING:
    from simline.sequencing.exact.station_optima import station_bound
    from simline.sequencing.paper.spacing import spacing_violations
    from simline.sequencing.solver import solve

__all__ = ["solve", "spacing_violations", "station_bound"]

if not TYPE_CHECKING:  # or a type checker would accept any name
    __getattr__ = on_first_use(
        __name__,
        {
            "solve": "solver",
            "spacing_violations": "paper.spacing",
            "station_bound": "exact.station_optima",
        },
    )


def __dir__() -> list[str]:
    return __all__
