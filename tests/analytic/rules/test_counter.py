"""The counter, against examples worked by hand, published counts, and a second reading."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise
from math import ceil, floor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simline import Scenario, load, load_sequence
from simline.analytic import count_violations
from simline.analytic.rules import rank
from tests.analytic.rules.days import ALL_KINDS, day, ruled_days
from tests.common import shared


@pytest.mark.parametrize(
    ("rule", "before", "colours", "places"),
    [
        ("at most,c=r,1,3", "", "rrr..r.r", [(1, 4, 3, ""), (6, 8, 1, "")]),
        ("at most,c=r,1,3", "rrr", ".r..", [(1, 2, 2, "")]),
        ("at most,c=r,1,3,1", "rrr", ".r..", []),
        ("at most,c=r,1,3", "", "..rr", [(2, 4, 1, "")]),
        ("at most,c=r,1,3,,tomorrow", "", "..rr", [(2, 4, 2, "")]),
        ("at most,c,1,2", "", "rrbb..", [(1, 2, 1, "r"), (3, 4, 1, "b")]),
        ("at least,c=r,1,each 2", "..", "...r.", [(1, 2, 1, "")]),
        ("at least,c=r,1,each 2,2", "", "...r.", [(2, 3, 1, "")]),
        ("at least,c,1,2", "w", "rbb", [(1, 1, 1, "b"), (2, 3, 1, "r")]),
        ("exactly,c=r,1,,-3,-1", "", "r.rrr", [(3, 5, 2, "")]),
        ("exactly,c=r,1,,7,9", "", "r.rrr", []),
        ("longest run,c,2", "rr", "rrb...", [(1, 2, 2, "r")]),
        ("longest run,c,2", "rrr", "bbr", []),
        ("longest run,c,2,,2", "rr", "rrrr", [(2, 4, 1, "r")]),
        ("shortest run,c,3", "rr", "rb.ww", [(2, 2, 2, "b"), (4, 5, 1, "w")]),
        ("gap,c=r,4", "", ".rr....r.", []),
        ("gap,c=r,5", "", ".rr....r.", [(3, 8, 1, "")]),
        ("gap,c,2", "", "rbr.b", [(1, 3, 1, "r")]),
        ("gap,c=r,3", "r.r.", "r", [(1, 1, 2, "")]),
        ("gap,c=r,3,,1", "r.", "r", []),
        ("changes,c", "br", "b.", [(1, 1, 1, "b"), (1, 2, 1, "")]),
        ("changes,c,2", "", "rbrb", [(3, 4, 1, "b")]),
        ("changes,c=r", "", "rbwr", [(1, 2, 1, ""), (3, 4, 1, "")]),
        ("never after,c=w,,,,,c=b|r", "b", "wwrw", [(1, 1, 1, ""), (3, 4, 1, "")]),
        ("all before,c=r,,,,,c", "b", "r.rbrr", [(5, 5, 1, ""), (6, 6, 1, "")]),
        ("within,c=r,,,2,-3", "", "r.r.r", [(1, 1, 1, ""), (5, 5, 2, "")]),
        ("spread,c=r", "", "rrr...", [(2, 4, 3, "")]),
        ("spread,c=r,1", "", "rrr...", []),
        ("spread,c=r,,,4", "", "rrr...", [(4, 4, 1, "")]),
    ],
)
def test_worked_by_hand(rule, before, colours, places):
    (count,) = count_violations(day(colours, rule, before=before))
    assert list(count.places) == places
    assert count.violations == sum(place[2] for place in places)


def test_each_order_has_its_own_due_position():
    scenario = day("rrr", "within,,,,,due", due=["", "3", "1.0"])
    assert count_violations(scenario)[0].places == ((3, 3, 2, ""),)
    assert count_violations(scenario, ["P3", "P1", "P2"])[0].violations == 0


def test_stay_matches_a_products_units_in_turn():
    scenario = Scenario(demand={"A": 2, "B": 2}, rules=[{"rule": "stay", "count": 1, "to": 3}])
    (count,) = count_violations(scenario, "BBAA", current="AABB")
    assert [place.first for place in count.places] == [1, 3, 4]  # the second B stood at 4


def test_levels_add_up_by_weight_and_lost_work_comes_last_unless_it_has_a_row():
    rules = "changes,c,,,,,,2,0.1", "at most,c=r,1,,,,,hard", "longest run,c,0,,,,,2,2"
    plain, priced = day("rbrb", *rules), day("rbrb", *rules, "lost work,,,,,,,2,0.5")
    assert rank(plain, count_violations(plain), 7) == (1, Fraction("8.3"), 7)
    assert rank(priced, count_violations(priced), 7) == (1, Fraction("11.8"))


def by_definition(applied, rows, current):
    """The manual's table again, unit by unit and without arrays."""
    rule, kind, units = applied.rule, applied.rule.rule, len(rows)
    seen = range(applied.first - len(applied.group_before), applied.end)
    group = [*applied.group[rows], *applied.group_before]  # negative positions index the end
    other = [*applied.other[rows], *applied.other_before]
    today, groups = range(applied.first, applied.end), range(applied.groups)
    if kind in ("at most", "at least", "exactly"):
        span = rule.span or (int(rule.period[:-4]) // 4 if "min" in rule.period else len(seen) or 1)
        windows = [seen[at : at + span] for at in range(0, len(seen), span if rule.each else 1)]
        windows = [w for w in windows if w[-1] >= 0 and (len(w) == span or applied.to_tomorrow)]
        if rule.period in ("shift", "day"):
            lengths = [2, 3] if rule.period == "shift" else [5]
            blocks = [
                range(at + 2 * i, at + 2 * i + n)
                for at in (0, 5, 10)
                for i, n in enumerate(lengths)
            ]
            windows = [[at for at in block if at in today] for block in blocks]
            windows = [
                w
                for w, b in zip(windows, blocks, strict=True)
                if kind == "at most" or len(w) == len(b)
            ]
        over = [sum(group[at] == g for at in w) - rule.count for w in windows for g in groups]
        signs = {"at most": [1], "at least": [-1], "exactly": [1, -1]}[kind]
        return sum(max(0, sign * amount) for amount in over for sign in signs)
    if kind.endswith("run"):
        ends = [at for at in today if at + 1 not in seen or group[at + 1] != group[at]]
        lengths = [
            max(
                end - at + 1
                for at in seen
                if {group[i] for i in range(at, end + 1)} == {group[end]}
            )
            for end in ends
            if group[end] >= 0
        ]
        return sum(max(0, (n - rule.count) * (1 if kind == "longest run" else -1)) for n in lengths)
    if kind == "gap":
        pairs = [pair for g in groups for pair in pairwise(at for at in seen if group[at] == g)]
        return sum(max(0, rule.count - (q - p - 1)) for p, q in pairs if q - p > 1 and q >= 0)
    if kind == "changes":
        return max(
            0, sum(group[at - 1] != group[at] for at in today if at - 1 in seen) - rule.count
        )
    chosen = [at for at in range(units) if group[at] >= 0]
    if kind == "never after":
        return sum(other[at - 1] for at in chosen if at in today and at - 1 in seen)
    if kind == "all before":
        late = (any(other[i] and group[i] != group[at] for i in today if i < at) for at in chosen)
        return sum(is_late and at in today for at, is_late in zip(chosen, late, strict=True))
    if kind == "within":
        early = sum(max(0, applied.earliest[rows[at]] - at) for at in chosen)
        return early + sum(max(0, at - applied.latest[rows[at]]) for at in chosen)
    if kind in ("stay", "keep order"):
        homes = {row: [at for at in range(units) if current[at] == row] for row in rows}
        moves = [(at, homes[rows[at]].pop(0)) for at in chosen]
        if kind == "keep order":
            held = [home for _, home in moves if home in today]
            staying = (
                c for n in range(len(held) + 1) for c in combinations(held, n) if [*c] == sorted(c)
            )
            return max(0, len(held) - max(map(len, staying)) - rule.count)
        return sum(max(0, abs(at - home) - rule.count) for at, home in moves if home in today)
    tallies = [
        (group[: at + 1].count(g), Fraction((at + 1) * group[:units].count(g), units))
        for at in today
        for g in groups
    ]
    return sum(
        max(0, floor(due) - rule.count - n, n - ceil(due) - rule.count) for n, due in tallies
    )


@settings(max_examples=100)
@given(
    ruled_days(units=12, rules=8, kinds=ALL_KINDS, stations=False, timed=True),
    st.randoms(use_true_random=False),
)
def test_the_counter_follows_the_definitions(scenario, random):
    current = scenario.current_rows.tolist()
    rows = random.sample(current, len(current))
    counts = count_violations(scenario, [scenario.products[row] for row in rows])
    for applied, count in zip(scenario.applied_rules, counts, strict=True):
        assert count.violations == by_definition(applied, rows, current), applied.rule
        assert all(1 <= place.first <= place.last <= len(rows) for place in count.places)


def by_level(counts):
    levels = Counter()
    for rule, violations, _ in counts:
        levels[rule.level] += violations
    return dict(levels)


def test_a_published_solution_of_a_plant_day():
    folder = shared("instances/rules")
    scenario = load(folder / "day-0223.csv", rules=folder / "day-0223-rules.csv")
    sequence = load_sequence(folder / "day-0223-sequence.txt", scenario)
    assert by_level(count_violations(scenario, sequence)) == {"hard": 0, 1: 315}


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("022_3_4_RAF_EP_ENP", (11, 48, 5)),
        ("024_38_3_EP_ENP_RAF", (82, 77, 464)),
        ("025_38_1_EP_RAF_ENP", (0, 290, 2075)),
        ("039_38_4_RAF_EP_ch1", (69, 392)),
        ("064_38_2_EP_RAF_ENP_ch2", (28, 46, 50)),
    ],
)
def test_renaults_own_sequences(name, published):
    counts = count_violations(load(shared(f"instances/rules/roadef/{name}")))
    assert by_level(counts) == {"hard": 0, **dict(enumerate(published, 1))}
