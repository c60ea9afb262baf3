"""The one family of errors that simline raises, and its warning."""


class SimlineError(Exception):
    """Anything that simline refuses or finds wrong."""


class InputError(SimlineError, ValueError):
    """A table, a sequence or an argument that cannot be used. The message says why."""


class FieldError(InputError):
    """A bad value in a scenario, with its place, so that a file reader can name the cell."""

    def __init__(
        self, message: str, field: str = "", row: int | None = None, station: int | None = None
    ) -> None:
        super().__init__(message)
        self.field = field
        self.row = row
        self.station = station


class CrossCheckError(SimlineError):
    """The simulation and the analytic evaluator disagree."""


class SimlineWarning(UserWarning):
    """Something legal that the user should know about."""
