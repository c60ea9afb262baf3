"""From a file's bytes to its text.

Text that is not UTF-8 needs a guess. A code page is plausible if the text then consists of the
everyday letters of its script. That never changes a number, and the user is shown a sample.
"""

import codecs
import re
from collections.abc import Callable, Collection
from contextlib import suppress

from simline.errors import Choice, InputError, Place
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
_WESTERN = "\x00-\x7fÀ-ÿŠšŽžŒœ\xa0€£°ºªµ²³½§©®™–—\u2018’“”«»…·"
# Another script read as cp1252 shows as odd signs, or as words of accented letters only.
_NOT_WESTERN = re.compile(
    f"[^{_WESTERN}]|[À-ÿ]{{4}}|(?<![A-Za-zÀ-ÿ])[À-ÿ°ºªµ²³½]{{2,}}(?![A-Za-zÀ-ÿ])|[ÂÃ][\xa0-¿]"
)
_CYRILLIC = "\u0401\u0404\u0406\u0407\u0410-\u044f\u0451\u0454\u0456\u0457"
_NOT_CYRILLIC = re.compile(
    f"[^\x00-\x7f{_CYRILLIC}\xa0№«»–—°]|[a-z][{_CYRILLIC}]|[{_CYRILLIC}][a-z]"
    "|[\u0430-\u044f][\u0410-\u042f]"  # a capital inside a word
)
_PAGE_SAMPLE = 1_000_000
_ENOUGH_HANGUL = 12  # Korean's bytes are all Chinese letters too, but few words are the reverse


def decode(
    data: bytes, source: str, encoding: str | None, names: Collection[str] | None = None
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
        raise InputError.at(source, f"there is no encoding called {encoding!r}") from None
    except UnicodeDecodeError as error:
        place = Place(source, cell=f"line {len(data[: error.start + 1].splitlines())}")
        if known:
            raise InputError.at(place, f"the text is not valid {known}") from None
        if names is None:
            text = _guessed(data, place, error.start)
        elif page := _page_that_spells(data, names):
            text = data.decode(page)
        else:
            raise InputError.at(place, "the text is not UTF-8; save it as CSV UTF-8") from None
    except ValueError:
        raise InputError.at(source, f"the text cannot be read as {encoding!r}") from None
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
        raise InputError.at(source, "this is a binary file, not a table in CSV, TSV or XLSX")


def _guessed(data: bytes, place: Place, first_odd: int) -> str:
    start = first_odd - len(_CELL_END.split(data[max(0, first_odd - 30) : first_odd])[-1])
    cell = _CELL_END.split(data[start : first_odd + 30])[0]

    def reading(page: str) -> str:
        return quoted(cell.decode(page, "replace"))

    choices = [Choice(f"{reading(page)} ({page})", {"encoding": page}) for page in CODE_PAGES]

    page = _likely_page(data[max(0, first_odd - _SAMPLE) :])
    if page and (text := _decoded(data, page)):
        advice = f"If {reading(page)} looks wrong, name the encoding with `encoding=`."
        remark = f"The file is not UTF-8, and was read as {page}. {advice}"
        warn(remark, place=place, choices=choices)
        return text
    readings = ", ".join(f"{reading(page)} in {page}" for page in CODE_PAGES)
    raise InputError.at(
        place,
        "the text is not UTF-8, and its encoding is not clear. Save the file as CSV UTF-8, or "
        f"name the encoding with `encoding=`. A cell there reads {readings}",
        choices,
    )


def _everyday(page: str, *leads: range) -> Callable[[str], bool]:
    """Return a test for an East Asian page, whose common letters have these first bytes."""

    def is_plausible(text: str) -> bool:
        letters = [letter.encode(page, "replace") for letter in set(text) if not letter.isascii()]
        common = [len(code) == 2 and any(code[0] in lead for lead in leads) for code in letters]
        return sum(common) >= 0.95 * len(common)

    return is_plausible


_PLAUSIBLE: dict[str, Callable[[str], bool]] = {
    "cp1252": lambda text: not _NOT_WESTERN.search(text),
    "cp1251": lambda text: not _NOT_CYRILLIC.search(text),
    "gbk": _everyday("gb2312", range(0xA1, 0xA4), range(0xB0, 0xD8)),
    "cp932": _everyday("cp932", range(0x81, 0x84), range(0x88, 0x99)),
    "cp949": _everyday("euc-kr", range(0xA1, 0xA4), range(0xB0, 0xC9)),
}
CODE_PAGES = (*_PLAUSIBLE, "cp1250", "mac-roman")


def _likely_page(data: bytes) -> str | None:
    """Return the one plausible code page for a text, or `None`."""
    sample = data[:_PAGE_SAMPLE].rpartition(b"\n")[0] if len(data) > _PAGE_SAMPLE else data
    texts = {page: text for page in _PLAUSIBLE if (text := _decoded(sample, page))}
    pages = [page for page, text in texts.items() if _PLAUSIBLE[page](text)]
    if "cp1252" in pages:
        return "cp1252"
    if pages == ["gbk", "cp949"]:
        hangul = {letter for letter in set(texts["cp949"]) if not letter.isascii()}
        return "cp949" if len(hangul) >= _ENOUGH_HANGUL else None
    return pages[0] if len(pages) == 1 else None


def _page_that_spells(data: bytes, names: Collection[str]) -> str | None:
    """Return the code page in which the text has these names. Any fits ASCII ones."""
    telling = [name for name in names if not name.isascii()][:20]
    if not telling:
        return "latin-1"
    texts = ((page, _decoded(data, page)) for page in CODE_PAGES)
    return next((page for page, text in texts if any(name in text for name in telling)), None)


def _decoded(data: bytes, page: str) -> str:
    with suppress(UnicodeDecodeError):
        return data.decode(page)
    return ""
