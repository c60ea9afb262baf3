"""A step is a piece of a study that can run anywhere. Its failure is an outcome, not an error."""

from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple, Protocol

from simline.errors import CrossCheckError, SimlineError

Result = dict[str, Any]  # plain data, as JSON holds it


class Step(Protocol):
    kind: ClassVar[str]
    result_keys: ClassVar[tuple[str, ...]]  # that a saved result must have, however old

    def inputs(self) -> dict[str, Any] | None:
        """Return all that the result depends on, as plain data; `None` if that is not known."""

    def run(self) -> Result: ...


class Outcome(NamedTuple):
    result: Result | None
    error: str | None = None
    engines_disagree: bool = False
    reused: bool = False

    @classmethod
    def failure(cls, error: BaseException) -> "Outcome":
        text = str(error) if isinstance(error, SimlineError) else f"{type(error).__name__}: {error}"
        return cls(None, text.removesuffix(": "), isinstance(error, CrossCheckError))


Finish = Callable[[int, Outcome], None]  # (the step's index, how it went)


def attempt(step: Step) -> Outcome:
    try:
        return Outcome(step.run())
    except (Exception, SystemExit) as error:
        return Outcome.failure(error)
