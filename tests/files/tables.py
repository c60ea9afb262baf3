"""The tables that the readers' tests start from, and ways to save them."""

import csv
import io
import zipfile

import openpyxl
import pytest

from simline import InputError, Scenario
from simline.files import read_scenario

PRODUCTS = """\
product,demand,S1,S2
A,3,13.5,8
B,2,6,12
window,,14,12
weight,,1,2
cycle_time,,10,
"""

ORDERS = """\
order,S1,S2
007,13.5,8
003,6,12
010,9,9
window,14,12
cycle_time,10,
"""


def products(**changes):
    """What PRODUCTS says, built without a reader."""
    line = {"cycle_time": 10, "window": [14, 12], "weight": [1, 2]}
    return Scenario({"A": [13.5, 8], "B": [6, 12]}, [3, 2], **line).replace(**changes)


def orders(**changes):
    times = {"007": [13.5, 8], "003": [6, 12], "010": [9, 9]}
    return Scenario(times, cycle_time=10, window=[14, 12]).replace(**changes)


def typed(text):
    """The rows of a CSV text as a person would type them into a spreadsheet."""

    def cell(text):
        keeps_zero = text[:1] == "0" and text[1:2].isdigit()
        is_number = text.replace(".", "", 1).isdecimal() and not keeps_zero
        return float(text) if is_number else text or None

    return [[cell(text) for text in row] for row in csv.reader(io.StringIO(text))]


def workbook(text=PRODUCTS):
    book = openpyxl.Workbook()
    for row in typed(text):
        book.active.append(row)
    return book


def with_sheets(**texts):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in texts.items():
        sheet = book.create_sheet(title)
        for row in typed(text.replace(" / ", "\n")):
            sheet.append(row)
    return book


def save(folder, content, name=None):
    """Text, bytes or a workbook, as a file."""
    is_workbook = isinstance(content, openpyxl.Workbook)
    path = folder / (name or ("day.xlsx" if is_workbook else "day.csv"))
    if is_workbook:
        content.save(path)
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def rewrite(path, part, change):
    """Change one part of a saved workbook, to get what openpyxl does not write."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    changed = change(parts.get(part, b"").decode()).encode()
    assert changed != parts.get(part)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (parts | {part: changed}).items():
            archive.writestr(name, data)
    return path


def read(folder, content, **options):
    """The scenario, and all notices as one text."""
    scenario, notices = read_scenario(save(folder, content), **options)
    return scenario, "\n".join(notices)


def doubts(folder, content, **options):
    """The scenario, and the notices that `load` would warn of, as one text."""
    scenario, notices = read_scenario(save(folder, content), **options)
    return scenario, "\n".join(notice for notice in notices if notice.kind == "warning")


def times_of(scenario):
    return dict(zip(scenario.products, scenario.times.tolist(), strict=True))


def refusal(folder, content, **options):
    """The message with which a table is refused. It always names the file."""
    path = save(folder, content)
    with pytest.raises(InputError) as caught:
        read_scenario(path, **options)
    assert path.name in str(caught.value)
    return str(caught.value)


def answers(folder, content, **options):
    """What each answer to the reader's questions gives, by its label: a scenario, or an error."""
    path = save(folder, content)
    try:
        choices = [each for notice in read_scenario(path, **options)[1] for each in notice.choices]
    except InputError as error:
        choices = error.choices
    found = {}
    for choice in choices:
        try:
            found[choice.label] = read_scenario(path, **choice.applied_to(options)).scenario
        except InputError as error:
            found[choice.label] = error
    return found
