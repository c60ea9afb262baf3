"""The policies: what happens to a job that does not fit into its station."""

from typing import NamedTuple

from simline.errors import InputError
from simline.support.wording import unknown


class Policy(NamedTuple):
    """What the rest of the package must know of a policy. The engines hold its behaviour."""

    name: str
    description: str
    objective: str = "cost"  # what the plant pays, in words
    stops_belt: bool = False  # the belt waits for an unfinished job, so overloads cost output
    hands_over: bool = False  # a utility worker takes a job that would not fit

    @property
    def abandons(self) -> bool:
        """Whether the operator lets go at the station's end, and nobody else is called."""
        return not (self.stops_belt or self.hands_over)

    @property
    def measure(self) -> str:
        """The figure of a schedule by which sequences are compared."""
        return "stop_time" if self.stops_belt else "cost"


ABANDON = Policy("abandon", "at the station’s end the operator lets go, and the rest is lost")
SKIP = Policy(
    "skip",
    "a utility worker takes over every job that would not fit",
    "cost under skip",
    hands_over=True,
)
STOP = Policy("stop", "the belt halts until the job is done", "stop time", stops_belt=True)

POLICIES = {policy.name: policy for policy in (ABANDON, SKIP, STOP)}


def policy_named(name: str) -> Policy:
    """Return the built-in policy with this name."""
    if isinstance(name, type):
        raise InputError(
            f"only `simulate` can follow a policy of your own, such as {name.__name__}"
        )
    if not isinstance(name, str) or name not in POLICIES:
        raise InputError(unknown("policy", name, POLICIES))
    return POLICIES[name]
