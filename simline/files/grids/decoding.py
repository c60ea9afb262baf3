"""From a file's bytes to its text."""

import codecs
import re
from collections.abc import Collection
from contextlib import suppress

from simline.errors import Choice, InputError, Place
from simline.files.grids.code_pages import CODE_PAGES, likely_page, page_that_spells
from simline.support.notices import warn
from simline.support.wording import quoted

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 4096
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_CELL_END = re.compile(rb"[,;\t\r\n]")


def decode(
    data: bytes,
    source: str,
    encoding: str | None,
    names: Collection[str] | None = None,
) -> str:
    """Return a file's text, by its byte-order mark, by `encoding`, or else by a guess.

    A guess earns a warning. Where the `names` in the text are known, they tell its code page.
    """
    known = _marked_encoding(data) or encoding
    if not known:
        _refuse_binary(data[:_SAMPLE].decode("latin-1"), source)
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError.at(Place(source), f"there is no encoding called {encoding!r}") from None
    except UnicodeDecodeError as error:
        place = Place(source, cell=f"line {len(data[: error.start + 1].splitlines())}")
        if known:
            raise InputError.at(place, f"the text is not valid {known}") from None
        if names is None:
            text = _guessed(data, place, error.start)
        elif page := page_that_spells(data, names):
            text = data.decode(page)
        else:
            raise InputError.at(place, "the text is not UTF-8; save it as CSV UTF-8") from None
    except ValueError:
        raise InputError.at(Place(source), f"the text cannot be read as {encoding!r}") from None
    _refuse_binary(text[:_SAMPLE], source)
    return text.removeprefix("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: separators and digits leave every other byte 0.
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _refuse_binary(sample: str, source: str) -> None:
    controls = len(_CONTROL.findall(sample))
    if controls > max(2, len(sample) / 50) or sample.count("\x00") > len(sample) / 2:
        raise InputError.at(Place(source), "this is a binary file, not a table in CSV, TSV or XLSX")


def _guessed(data: bytes, place: Place, first_odd: int) -> str:
    start = first_odd - len(_CELL_END.split(data[max(0, first_odd - 30) : first_odd])[-1])
    cell = _CELL_END.split(data[start : first_odd + 30])[0]

    def reading(page: str) -> str:
        return quoted(cell.decode(page, "replace"))

    choices = [Choice(f"{reading(page)} ({page})", {"encoding": page}) for page in CODE_PAGES]

    if page := likely_page(data[max(0, first_odd - _SAMPLE) :]):
        with suppress(UnicodeDecodeError):
            text = data.decode(page)
            advice = f"If {reading(page)} looks wrong, name the encoding with --encoding."
            warn(
                f"The file is not UTF-8, and was read as {page}. {advice}",
                place=place,
                choices=choices,
            )
            return text
    readings = ", ".join(f"{reading(page)} in {page}" for page in CODE_PAGES)
    raise InputError.at(
        place,
        "the text is not UTF-8, and its encoding is not clear. Save the file as CSV UTF-8, or "
        f"name the encoding with --encoding. A cell there reads {readings}",
        choices,
    )
