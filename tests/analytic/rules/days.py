"""Small days with random rules of every kind, and every sequence of such a day."""

import warnings
from itertools import permutations

from hypothesis import strategies as st

from simline import Scenario, SimlineWarning

KINDS = (
    *("at most", "at least", "exactly", "longest run", "shortest run", "changes"),
    *("never after", "all before", "within", "stay", "spread"),
)
ALL_KINDS = (*KINDS, "gap", "keep order")
# At a cycle time of 4 minutes, the shifts have 2 and 3 units.
SHIFTS = [
    {"shift": "Early", "days": "Mon-Fri", "from": "06:00", "to": "06:08"},
    {"shift": "Late", "days": "Mon-Fri", "from": "14:00", "to": "14:12"},
]
COLUMNS = {"colour": ("red", "blue", "white", ""), "roof": ("1", "0"), "engine": ("petrol", "ev")}
SELECTIONS = (
    *("colour", "colour", "roof", "roof", "engine", "colour=red", "colour=red|white"),
    *("colour!=blue", "roof & engine=ev", "colour & roof", "colour & engine", "product", ""),
)


def quietly(build, *arguments, **more):
    """Random rules often name what nobody has, which earns a warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SimlineWarning)
        return build(*arguments, **more)


def rows_from(*lines):
    """Rules from the lines of a table that has every column."""
    headings = ("rule", "units", "count", "in", "from", "to", "other", "priority", "weight")
    return [dict(zip(headings, line.split(","), strict=False)) for line in lines]


def day(colours, *rules, before="", **columns):
    """An order per letter. A dot has no colour."""

    def column(letters):
        return {"c": [letter.strip(".") for letter in letters]}

    details = column(colours) | columns
    return quietly(Scenario, details=details, rules=rows_from(*rules), before=column(before))


@st.composite
def rule_rows(draw, units, kinds=KINDS, timed=False):
    """One row of a rule table, for a day of that many units."""
    kind = draw(st.sampled_from(kinds))
    row = {"rule": kind, "units": draw(st.sampled_from(SELECTIONS))}
    positions = st.integers(1, units + 1) | st.integers(-units, -1)
    ends = [draw(st.none() | st.none() | positions) for _ in range(2)]
    if None not in ends and ends[0] * ends[1] > 0:
        ends.sort()
    row["from"], row["to"] = ends

    if kind in ("at most", "at least", "exactly"):
        span = draw(st.integers(1, units // 2 + 2))
        in_time = ["each shift", "each day", f"{4 * span + 1} min"] if timed else []
        row["in"] = draw(st.sampled_from([span, span, f"each {span}", None, *in_time]))
        row["count"] = draw(st.integers(0, span))
        if kind == "at most" and row["in"] == span and draw(st.booleans()):
            row["to"] = "tomorrow"
    elif kind in ("never after", "all before"):
        row["other"] = draw(st.sampled_from(SELECTIONS[:-1]))
    elif kind == "within":
        row["from"] = draw(st.sampled_from([row["from"], "ready"]))
        row["to"] = draw(st.sampled_from([row["to"] or "due", "due"]))
    else:
        row["count"] = draw(st.integers(kind.endswith("run"), 3))
        row["units"] = row["units"] or ("colour" if kind == "changes" else "")
    row["priority"] = draw(st.sampled_from(["hard", 1, 1, 2]))
    row["weight"] = draw(st.sampled_from([1, 1, 1, 2, 0.5] + [0] * (row["priority"] != "hard")))
    return row


@st.composite
def ruled_days(draw, units=6, rules=3, kinds=KINDS, stations=None, timed=False):
    """Orders or products, with or without stations, a day before, and a row `lost work`.

    If `timed`, the day has shifts, its rules may speak of them, and its products may be lots.
    """
    total = draw(st.integers(1, units))
    demand = None
    if draw(st.booleans()):
        picks = draw(st.lists(st.integers(0, units // 2), min_size=total, max_size=total))
        demand = [picks.count(row) for row in range(max(picks) + 1)]
    rows = len(demand) if demand else total

    def column(values, length=rows):
        return draw(st.lists(st.sampled_from(values), min_size=length, max_size=length))

    details = {name: column(values) for name, values in COLUMNS.items()}
    details |= {name: column(["", *range(1, total + 1)]) for name in ("ready", "due")}
    launched = draw(st.integers(0, 4))
    before = {name: column(values, launched) for name, values in COLUMNS.items()}
    before["product"] = column(["P1", "P2", "old"], launched)
    table = draw(st.lists(rule_rows(total, kinds, timed), min_size=1, max_size=rules))

    line = {}
    if draw(st.booleans()) if stations is None else stations:
        times = list(zip(column(range(9)), column(range(9)), strict=True))
        line = {"times": times, "cycle_time": 4, "window": column([4, 6, 8], 2), "weight": [1, 2]}
        if draw(st.booleans()):
            priority, weight = draw(st.sampled_from([(1, 1), (1, 0.25), (2, 3), (3, 1)]))
            table.append({"rule": "lost work", "priority": priority, "weight": weight})
    if timed:
        line |= {"cycle_time": 4, "time_unit": "min", "shifts": SHIFTS, "begin": "2027-01-11"}
        line["lots"] = bool(demand) and draw(st.booleans())
    return quietly(Scenario, demand=demand, details=details, rules=table, before=before, **line)


def sequences(scenario, kept=()):
    """Every distinct sequence of names that begins with `kept`."""
    rest = scenario.current_sequence
    for name in kept:
        rest.remove(name)
    return [[*kept, *order] for order in sorted(set(permutations(rest)))]
