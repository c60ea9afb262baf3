"""CSPLib files, ROADEF folders and .mix files."""

from itertools import permutations

import pytest

from simline import InputError, Scenario, count_violations, evaluate, load, simulate
from simline.files import read_scenario
from tests.common import shared
from tests.files.tables import read, refusal, save

pytestmark = pytest.mark.filterwarnings("ignore:The rule .* (no full window|selects no unit)")

CSPLIB = "# five cars\n5 2 3\n1 2\n2 7\n0 2 1 0\n1 1 1 1\n2 2 0 0\n"
RATIOS = "Ratio;Prio;Ident;\n1/2;1;Roof;\n2/3;0;Radio;\n"
VEHICLES = """\
Date;SeqRank;Ident;Paint Color;Radio;Roof
2003 9 5;7;001;1;1;0
2003 9 5;8;002;1;1;1
2003 10 1;2;004;2;0;1
2003 10 1;1;003;1;1;0
"""


def roadef(folder, ratios=RATIOS, vehicles=VEHICLES):
    save(folder, ratios, "ratios.txt")
    return save(folder, vehicles, "vehicles.txt")


def test_a_csplib_sequence_loses_no_work_exactly_if_it_keeps_the_rules(tmp_path):
    scenario, notices = read(tmp_path, CSPLIB)
    assert "CSPLib" in notices and scenario.cycle_time == 840
    for order in set(permutations("00122")):
        apart = all("2" in order[at : at + 2] for at in range(4))
        assert (evaluate(scenario, [f"class {name}" for name in order]).cost == 0) == apart


def test_the_csplib_sample_is_its_converted_table():
    published = load(shared("instances/formats/csplib-90-01.txt"), rules=False)
    converted = load(shared("instances/csplib/90-01.csv"))
    assert published == converted
    assert evaluate(published).cost == evaluate(converted).cost > 0


def test_options_apply_to_rules_too(tmp_path):
    scenario, _ = read(tmp_path, CSPLIB, exclude=["option 1"], window={"Option 2": 5000})
    assert (scenario.stations, scenario.window.tolist()) == (("option 2",), [5000])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("5 2 3", "6 2 3", "add up to 5"),
        ("5 2 3", "5 2 4", "the end of the file"),
        ("5 2 3", "5 2 2", "line 7: more follows"),
        ("5 2 3", "500000 2 3", "limit"),
        ("5 2 3", "5 0 3", "line 3"),
        ("2 7", "2 0", "impossible rule"),
        ("1 1 1 1", "1 1 1 2", "line 6: an option is 0 or 1"),
        ("1 1 1 1", "1 1 x 1", "line 6"),
        ("1 1 1 1", "0 1 1 1", "used twice"),
    ],
)
def test_a_faulty_csplib_file_is_refused(tmp_path, old, new, cause):
    assert cause in refusal(tmp_path, CSPLIB.replace(old, new))


def test_a_roadef_folder_worked_by_hand(tmp_path):
    """The roof of 002 leaves its operator 60 behind, and two radios theirs 80."""
    vehicles = roadef(tmp_path)
    expected = Scenario(
        {"003": {"Roof": 60, "Radio": 160}, "004": {"Roof": 180, "Radio": 40}},
        cycle_time=120,
        window=[180, 200],
        start=[60, 80],
        details={"paint color": ["1", "2"]},
    )
    assert load(tmp_path, rules=False) == load(vehicles, rules=False) == expected


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"ratios": RATIOS.replace("2/3", "3/2")}, "ratios.txt, cell A3"),
        ({"ratios": RATIOS.replace("Radio", "Tow bar")}, "no column 'Tow bar'"),
        ({"vehicles": VEHICLES.replace("2;0;1", "2;0;x")}, "vehicles.txt, cell F4"),
        ({"vehicles": VEHICLES.replace("1;2;004", "1;;004")}, "vehicles.txt, cell B4"),
        ({"vehicles": VEHICLES.replace("004", "003")}, "'003' is used twice"),
        ({"vehicles": ""}, "a header"),
    ],
)
def test_a_faulty_roadef_folder_is_refused(tmp_path, change, cause):
    roadef(tmp_path, **change)
    with pytest.raises(InputError, match=cause):
        load(tmp_path)


def test_the_roadef_sample_is_the_renault_day_after_the_day_before(tmp_path):
    folder = shared("instances/formats/renault-024_38_3")
    scenario, _ = read_scenario(folder, rules=False)
    assert scenario.replace(start=0, details=None) == load(
        shared("instances/plant/renault-1260.csv")
    )

    first_lines = "\n".join((folder / "vehicles.txt").read_text().splitlines()[:15])
    day_before, _ = read_scenario(
        roadef(tmp_path, (folder / "ratios.txt").read_text(), first_lines)
    )
    assert scenario.start.tolist() == simulate(day_before).final_offsets
    assert scenario.start.any()


def test_csplib_brings_its_rules_and_the_users_replace_them(tmp_path):
    scenario, _ = read(tmp_path, CSPLIB)
    titles = ["option 1: at most 1 in 2", "option 2: at most 2 in 7"]
    assert [(rule.title, rule.level) for rule in scenario.rules] == [(t, 1) for t in titles]
    in_classes = [f"class {name}" for name in "00122"]
    assert count_violations(scenario, in_classes)[0].violations == 2
    own, _ = read(tmp_path, CSPLIB, rules=[{"rule": "changes", "units": "Option 2"}])
    assert [count.violations for count in count_violations(own, in_classes)] == [2]
    assert read(tmp_path, CSPLIB, rules=False)[0].rules == ()


def test_one_of_several_csplib_instances_is_picked_by_name_or_number(tmp_path):
    both = f"#---\n# Problem 4/72 (Regin #1)\n{CSPLIB}\n# Problem 60-01\n2 1 1\n1\n2\n0 2 1\n"
    assert "2 CSPLib instances; pick one with `instance=`" in refusal(tmp_path, both)
    assert "choose from 4/72, 60-01" in refusal(tmp_path, both, instance=3)
    units = [read(tmp_path, both, instance=name)[0].units for name in ("4-72", "60-01", 1, "2")]
    assert units == [5, 2, 5, 2]


def test_prose_may_stand_before_and_between_csplib_instances(tmp_path):
    text = f"Two days, of 5 and 2 cars.\n\n{CSPLIB}\nProblem 60-01\n-----\n2 1 1\n1\n2\n0 2 1\nEnd"
    assert "2 CSPLib instances" in refusal(tmp_path, text)
    assert read(tmp_path, text, instance="60-01")[0].units == 2
    table = "order\tS1\tS2\n1\t3\t5\n2\t4\t4\n3\t5\t5\n4\t3\t3\n"
    assert read(tmp_path, table, window=6, cycle_time=5)[0].stations == ("S1", "S2")


@pytest.mark.parametrize("rules", [None, False])
def test_times_that_would_pass_the_limit_are_rounded_and_still_suit_the_rules(tmp_path, rules):
    text = "14 5 2\n2 1 1 1 1\n7 101 103 107 109\n0 4 1 0 0 0 0\n1 10 0 0 0 0 0\n"
    scenario, notices = read(tmp_path, text, rules=rules)
    assert scenario.cycle_time == 120 and "rounded" in notices
    kept, broken = ([f"class {n}" for n in order] for order in ("0011111" * 2, "00011110111111"))
    assert evaluate(scenario, kept).cost == 0 < evaluate(scenario, broken).cost


def test_roadef_rules_follow_the_folders_objectives(tmp_path):
    roadef(tmp_path)
    save(tmp_path, "limitation;\n1;", "paint_batch_limit.txt")
    objectives = "rank;objective name;\n2;high_priority_level;\n1;paint_color_batches;\n"
    save(tmp_path, objectives, "optimization_objectives.txt")
    counts = count_violations(load(tmp_path))
    assert [(rule.title, rule.level, rule.weight, broken) for rule, broken, _ in counts] == [
        ("paint color: runs of at most 1", "hard", 1, 0),  # yesterday's run is not its concern
        ("paint color changes", 1, 1, 1),
        ("Roof: at most 1 in 2", 2, 1, 0),
        ("Radio: at most 2 in 3", 3, 0, 1),
    ]
    save(tmp_path, objectives.replace("paint", "fuel"), "optimization_objectives.txt")
    with pytest.raises(InputError, match="cell B3: 'fuel_color_batches' is no objective"):
        load(tmp_path)


def test_a_roadef_folder_without_its_paint_files_says_what_was_assumed(tmp_path):
    notices = " ".join(read_scenario(roadef(tmp_path)).notices)
    assert "colour runs have no limit" in notices and "high ratios come first" in notices


MIX = "2\n3 3\n2\n14 12\n10\n13 6 \n8 12 \n"


def test_a_mix_file_is_the_worked_example(tmp_path, example):
    assert read(tmp_path, MIX)[0] == example.replace(products=["P1", "P2"], weight=1)
    assert "line 7: a .mix file has 2 numbers here" in refusal(tmp_path, MIX.replace("8 12", "8"))
    assert "line 8: more follows" in refusal(tmp_path, MIX + "1 1\n")


def test_the_published_mix_file():
    scenario = load(shared("instances/formats/instance991.mix"))
    assert (scenario.times.shape, scenario.cycle_time) == ((30, 25), 90)
    assert (scenario.demand[1], scenario.window[1], scenario.times[3, 1]) == (11, 124, 122)
