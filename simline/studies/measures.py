"""The totals that studies report, and the one that they rank by."""

TOTALS = ("cost", "lost_work", "idle_time", "overloads", "stop_time", "complete_share")
DEFAULT_REPLICATIONS = 1000


def ranked_by(policy: str) -> str:
    """Under `stop` no work is lost, so every cost is 0."""
    return "stop_time" if policy == "stop" else "cost"
