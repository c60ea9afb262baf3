"""The sequencing methods by name. Each is a module of `simline.sequencing` with a `run`."""

HOMES = {
    "auto": "auto",
    "search": "search.method",
    "exact": "exact.dynamic",
    "milp": "exact.milp",
    "yr": "paper.yr",
    "ud1": "paper.ud1",
    "yr-ex": "paper.yr_ex",
    "ud1-ex": "paper.ud1_ex",
    "regenerative": "paper.regenerative",
    "greedy-overload": "paper.greedy_overload",
    "greedy-idle": "paper.greedy_idle",
    "min-displacement": "paper.min_displacement",
    "spacing": "paper.spacing",
    "level": "level",
}
METHODS = tuple(HOMES)
