"""Files in and out: scenario tables, sequence files, the public formats, and results.

The names load on first use, so that the flags can be built from `options` without NumPy.
"""

from typing import TYPE_CHECKING

from simline.support.lazy import on_first_use

if TYPE_CHECKING:
    from simline.files.folder import OutputFolder
    from simline.files.output.results import write_results
    from simline.files.reading import Reading, load, read_scenario
    from simline.files.sequences.reader import load_sequence

__all__ = ["OutputFolder", "Reading", "load", "load_sequence", "read_scenario", "write_results"]

if not TYPE_CHECKING:  # or a type checker would accept any name
    __getattr__ = on_first_use(
        __name__,
        {
            "OutputFolder": "folder",
            "Reading": "reading",
            "load": "reading",
            "load_sequence": "sequences.reader",
            "read_scenario": "reading",
            "write_results": "output.results",
        },
    )


def __dir__() -> list[str]:
    return __all__
