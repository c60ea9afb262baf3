"""Guessing the code page of text that is not UTF-8.

A code page is plausible if the text then consists of the everyday letters of its script. That
decides most files. It never changes a number, and the user is shown a sample of the result.
"""

import re
from collections.abc import Callable, Collection
from contextlib import suppress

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
_SAMPLE = 1_000_000
_ENOUGH_HANGUL = 12  # Korean's bytes are all Chinese letters too, but few words are the reverse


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


def likely_page(data: bytes) -> str | None:
    """Return the one plausible code page for a text, or `None`."""
    sample = data[:_SAMPLE].rpartition(b"\n")[0] if len(data) > _SAMPLE else data
    texts = {page: text for page in _PLAUSIBLE if (text := _decoded(sample, page))}
    pages = [page for page, text in texts.items() if _PLAUSIBLE[page](text)]
    if "cp1252" in pages:
        return "cp1252"
    if pages == ["gbk", "cp949"]:
        hangul = {letter for letter in set(texts["cp949"]) if not letter.isascii()}
        return "cp949" if len(hangul) >= _ENOUGH_HANGUL else None
    return pages[0] if len(pages) == 1 else None


def page_that_spells(data: bytes, names: Collection[str]) -> str | None:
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
