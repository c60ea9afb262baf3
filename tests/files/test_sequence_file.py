"""Sequence files as people write them."""

import pytest

from simline import InputError, Scenario, SimlineWarning, load_sequence
from tests.files.tables import ORDERS, orders, products, save, typed, workbook


def named(*names):
    return Scenario([1] * len(names), products=names, cycle_time=1, window=2)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", [str, workbook], ids=["csv", "xlsx"])
@pytest.mark.parametrize(
    "text",
    [
        "B\nA\nA\nB\nA",
        " B \n\nA\nA\n# lunch\nB\nA\n\n",
        "B,A,A,B,A",
        "B,A,A\nB,A",
        "Model\nB\nA\nA\nB\nA",
        "Sequence\nB\nA\nA\nB\nA",
        "Plan for Monday\n\nB\nA\nA\nB\nA",
        "1,B\n2,A\n3,A\n4,B\n5,A",
        "Nr,Fahrzeug\n1,B\n2,A\n3,A\n4,B\n5,A",
        "Plan\nOrder,PRODUCT ,note\n1,B,A\n2,A\n3,A\n,,\n4,B\n5,A\nTotal,,5",
        "product,qty\nB,1\nA,2\nB,1\nA,1\nTotal,5",
    ],
)
def test_any_layout_gives_the_same_sequence(tmp_path, form, text):
    assert load_sequence(save(tmp_path, form(text)), products()) == list("BAABA")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_the_names_give_the_encoding_away(tmp_path, encoding):
    path = save(tmp_path, "sep=;\r\norder;x\r\nж;1,5\r\nя;2\r\n".encode(encoding))
    assert load_sequence(path, named("я", "ж")) == ["ж", "я"]


@pytest.mark.parametrize(
    "names", [("Van, long", "Van; short"), ("product", "order"), ("# 1", "window"), ("2", "1")]
)
def test_one_name_a_line_may_be_any_name(tmp_path, names):
    assert load_sequence(save(tmp_path, "\n".join(names)), named(*sorted(names))) == list(names)


def test_an_order_list_is_its_own_sequence(tmp_path):
    assert load_sequence(save(tmp_path, ORDERS), orders()) == ["007", "003", "010"]


def test_a_plan_beside_the_table_is_preferred_to_it(tmp_path):
    book = workbook(ORDERS)
    plan = book.create_sheet("Plan")
    for row in typed("010\n007\n003"):
        plan.append(row)
    with pytest.warns(SimlineWarning, match="Read sheet 'Plan'"):
        assert load_sequence(save(tmp_path, book), orders()) == ["010", "007", "003"]


def test_what_a_spreadsheet_did_to_names_is_undone_with_a_warning(tmp_path):
    with pytest.warns(SimlineWarning, match="'10' in cell A1 is '010'"):
        assert load_sequence(save(tmp_path, "10\n7.0\n003"), orders()) == ["010", "007", "003"]
    with pytest.raises(InputError, match="unknown name: '7'"):
        load_sequence(save(tmp_path, "7\n07"), named("007", "07"))


def test_rows_count_as_they_stand_and_stale_positions_are_pointed_out(tmp_path):
    with pytest.warns(SimlineWarning, match="not sorted by 'position'"):
        path = save(tmp_path, "position,order\n2,X\n1,Y")
        assert load_sequence(path, named("Y", "X")) == ["X", "Y"]


@pytest.mark.parametrize("header", ["", "position,order\n", "order,product\n"])
def test_positions_are_not_taken_for_numbered_orders(tmp_path, header):
    path = save(tmp_path, f"{header}1,3\n2,1\n3,2")
    assert load_sequence(path, named("1", "2", "3")) == ["3", "1", "2"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("product\nB\nA\nC\nB\nA", "cell A4: the sequence has 1 unknown name: 'C'"),
        ("C\nB\nA\nA\nB\nA", "cell A1: the sequence has 1 unknown name"),
        ("B\nA\nA\nB\nA\nC", "cell A6: the sequence has 1 unknown name"),
        ("B\nA\nA\nB", r"'A' has 2 but needs 3 \(1 too few\)"),
        ("product,old\nB,B\nA,A\nA,A\nB,B\nB,A", "does not match the demand"),
        ("B,A\nA,A\nA,A\nB,B\nA,B", "more than one column"),
        ("New,Old\nB,A\nA,A\nX,A\nB,B\nA,B", "more than one column"),
        ("product,qty\nA,1e9\nB,-2", "does not match the demand"),
        ("product\n", "empty"),
        ("", "empty"),
    ],
)
def test_a_wrong_sequence_is_refused_with_the_difference(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"day.csv.*{cause}"):
        load_sequence(save(tmp_path, text), products())


@pytest.mark.parametrize(
    ("text", "pattern"), [("B\nA\nA", "BAA"), ("product,qty\nA,4\nB,2", "AAAABB")]
)
def test_a_short_sequence_that_divides_the_demand_repeats(tmp_path, text, pattern):
    with pytest.warns(SimlineWarning, match="a pattern, repeated"):
        sequence = load_sequence(save(tmp_path, text), products(demand=[8, 4]))
    assert "".join(sequence) == pattern * (12 // len(pattern))


def test_batches_that_miss_the_demand_are_no_pattern(tmp_path):
    with pytest.raises(InputError, match="does not match the demand"):
        load_sequence(save(tmp_path, "product,qty\nA,3\nB,2"), products(demand=[3, 3]))
