"""How long a search for a balance may go on: by the clock, or by a count that repeats."""

import math
import threading
from dataclasses import dataclass, field

from simline.support.compiling import working_clock

ITERATIONS_A_SECOND = 5e6  # roughly; it only puts both kinds of budget on one scale


@dataclass
class Budget:
    """The seconds that a search may spend, and its seed and threads.

    A counted budget ignores the clock. The search then calls `charge` for its work, so that the
    same seed and threads give the same result.
    """

    seconds: float
    is_counted: bool = False
    seed: int = 0
    threads: int = 1
    stop: threading.Event = field(default_factory=threading.Event)  # Ctrl-C sets it too
    deadline: float = math.inf  # on the working clock; it ends a counted search too
    _whole: "Budget | None" = None
    _began: float = field(default_factory=working_clock)
    _charged: float = 0.0

    @property
    def spent(self) -> float:
        return self._charged if self.is_counted else working_clock() - self._began

    @property
    def left(self) -> float:
        return max(0.0, self.seconds - self.spent)

    @property
    def is_over(self) -> bool:
        return self.stop.is_set() or not self.left or working_clock() >= self.deadline

    def charge(self, seconds: float) -> None:
        """Count work that takes about this long. Only the thread that leads the search does so."""
        self._charged += seconds
        if self._whole:
            self._whole.charge(seconds)

    def part(self, share: float) -> "Budget":
        """Return a budget that begins now, and has a share of what is left of this one."""
        seconds = share * self.left
        return Budget(
            seconds, self.is_counted, self.seed, self.threads, self.stop, self.deadline, self
        )
