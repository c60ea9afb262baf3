"""What simline writes: the folder, the tables, the workbook and the template."""

import csv
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simline import InputError, Scenario, SimlineWarning, load_sequence, simulate
from simline.cli import main
from simline.files import OutputFolder, write_results
from simline.files.output import results

AWKWARD = [
    *("=1+1", "+49", "-5", "@home", "'=1+1", "'quoted", '="x"', "#REF!", "# 1", "\t=cmd", "x;=1"),
    *("007", "7", "7.0", "1e3", "1,250", "1:05", "TRUE", "nan", "-", "A", "a", " A", "A "),
    *("window", "Total", "product", "order", "sep=;", 'say "hi", twice', "two\r\nlines"),
    *("Größe 车", "_x0041_", "bell\x07"),
]


def written(folder, schedule):
    out = OutputFolder(folder)
    write_results(out, schedule)
    return out


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def day_of(names, **more):
    scenario = Scenario([3] * len(names), products=names, cycle_time=2, window=3, **more)
    return simulate(scenario, names[::-1])


def test_the_tables_hold_the_worked_example(tmp_path, example):
    scenario = example.replace(details={"colour": ["red", "blue"], "position": ["front", "rear"]})
    schedule = simulate(scenario, "AAABBB")
    out = written(tmp_path, schedule)
    assert sorted(out.written) == sorted(tmp_path.iterdir())

    header, *units = rows_of(tmp_path / "sequence.csv")
    assert ",".join(header) == (
        "position,product,colour,position (table),launch_time,lost_work,overloads"
    )
    assert units[2] == ["3", "A", "red", "front", "20", "3", "1"]
    for name in ("operations", "stations", "unfinished", "utility_need"):
        table = pd.read_csv(tmp_path / f"{name}.csv")
        pd.testing.assert_frame_equal(table, getattr(schedule, name), check_dtype=False)

    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert book.sheetnames == ["sequence", "stations", "overloads"]
    assert list(book["overloads"].values)[1:] == [
        (2, "A", "S1", 2),
        (3, "A", "S1", 3),
        (5, "B", "S2", 2),
        (6, "B", "S2", 2),
    ]


def test_under_stop_the_halts_are_listed(tmp_path, example):
    written(tmp_path, simulate(example, "AAABBB", "stop"))
    assert pd.read_csv(tmp_path / "halts.csv").length.sum() == 9
    assert not (tmp_path / "unfinished.csv").exists()


def test_too_many_overloads_are_cut_to_the_largest_with_a_note(tmp_path, example, monkeypatch):
    monkeypatch.setattr(results, "MOST_ROWS", 1)
    written(tmp_path, simulate(example, "AAABBB"))
    _, largest, note = openpyxl.load_workbook(tmp_path / "results.xlsx")["overloads"].values
    assert largest == (3, "A", "S1", 3)
    assert "largest 1 of 4" in note[0]


@pytest.mark.filterwarnings("error")
def test_text_stays_text_and_comes_back_the_same(tmp_path):
    schedule = day_of(
        AWKWARD, stations=["=S1"], details={"@note": AWKWARD, "product": AWKWARD[::-1]}
    )
    for path in written(tmp_path, schedule).written[:-1]:
        cells = [cell for row in rows_of(path) for cell in row]
        assert not any(cell.startswith(tuple("=+-@\t\r")) for cell in cells)
    with zipfile.ZipFile(tmp_path / "results.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
    for name in ("sequence.csv", "results.xlsx"):
        assert load_sequence(tmp_path / name, schedule.scenario) == schedule.sequence


def test_a_name_may_end_in_a_line_break(tmp_path):
    schedule = day_of(["a\n", "b"])
    written(tmp_path, schedule)
    assert load_sequence(tmp_path / "sequence.csv", schedule.scenario) == schedule.sequence


NAMES = st.text(st.characters(exclude_categories=["Cc", "Cs"]) | st.sampled_from("'=\" ,\t\r\n0"))


@settings(max_examples=25)
@given(st.lists(NAMES.filter(str.strip), min_size=1, max_size=5, unique=True))
def test_any_names_come_back_the_same(tmp_path, names):
    schedule = day_of(names)
    written(tmp_path, schedule)
    for name in ("sequence.csv", "results.xlsx"):
        assert load_sequence(tmp_path / name, schedule.scenario) == schedule.sequence


def test_a_table_keeps_negative_numbers_and_gaps(tmp_path):
    frame = pd.DataFrame({"gap": [-1.5, None], "best": [True, False], "note": ["-x", None]})
    OutputFolder(tmp_path).table("t.csv", frame)
    assert (tmp_path / "t.csv").read_text() == "gap,best,note\n-1.5,True,'-x\n,False,\n"


def test_an_input_is_never_overwritten(tmp_path, example):
    mine = [tmp_path / "sequence.csv", tmp_path / "sequence-2.csv"]
    for path in mine:
        path.write_text("mine")
    out = OutputFolder(tmp_path / "sub" / "..", inputs=mine)
    with pytest.warns(SimlineWarning, match="is an input"):
        write_results(out, simulate(example))
    assert [path.read_text() for path in mine] == ["mine", "mine"]
    assert out.written[0].name == "sequence-3.csv"


def test_an_interrupted_file_leaves_the_old_one(tmp_path):
    (tmp_path / "plot.png").write_text("old")
    out = OutputFolder(tmp_path)
    with pytest.raises(KeyboardInterrupt), out.file("plot.png") as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
    assert out.written == []


def test_a_folder_that_cannot_be_written_is_refused_at_once(tmp_path):
    (tmp_path / "taken").write_text("a file")
    for path in (tmp_path / "taken", tmp_path / "taken" / "below", tmp_path / ("x" * 999)):
        with pytest.raises(InputError, match=path.name):
            OutputFolder(path)


def status_of(*arguments):
    with pytest.raises(SystemExit) as ended:
        main([str(argument) for argument in arguments])
    return ended.value.code


def test_the_template_overwrites_nothing(tmp_path, capsys):
    (tmp_path / "day.csv").write_text("mine")
    assert status_of("template", tmp_path / "day.csv") == 2
    assert status_of("template", tmp_path / "day.doc") == 2
    assert "already exists" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
