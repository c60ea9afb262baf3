"""The names of the sequencing methods. Each is a module of `simline.sequencing` with a `run`."""

METHODS = (
    "auto",
    "search",
    "exact",
    "milp",
    "yr",
    "ud1",
    "yr-ex",
    "ud1-ex",
    "regenerative",
    "greedy-overload",
    "greedy-idle",
    "min-displacement",
    "spacing",
    "level",
)
