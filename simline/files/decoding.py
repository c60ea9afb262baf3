"""From a file's bytes to its text."""

import codecs
import re
from collections.abc import Collection
from contextlib import suppress

from simline.errors import InputError
from simline.files.notices import Doubt, quoted

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "gbk", "cp932", "cp949", "mac-roman")
_SAMPLE = 4096

_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_WESTERN = "\x00-\x7fÀ-ÿŠšŽžŒœ\xa0€£°ºªµ²³½§©®™–—\u2018’“”«»…·"
# Another script read as cp1252 shows as odd signs, or as words of accented letters only.
_NOT_WESTERN = re.compile(
    f"[^{_WESTERN}]|[À-ÿ]{{4}}|(?<![A-Za-zÀ-ÿ])[À-ÿ°ºªµ²³½]{{2,}}(?![A-Za-zÀ-ÿ])|[ÂÃ][\xa0-¿]"
)


def decode(
    data: bytes,
    source: str,
    encoding: str | None,
    notices: list[str],
    expected: Collection[str] = (),
) -> str:
    """What the file marks or the user names is trusted. The only guess made is cp1252.

    Names that are `expected` in the text give its code page away.
    """
    known = encoding or _marked_encoding(data)
    if not known:
        _refuse_binary(data[:_SAMPLE].decode("latin-1"), source)
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"{source}: there is no encoding called {encoding!r}") from None
    except UnicodeDecodeError as error:
        if known:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"{source}, line {line}: the text is not valid {known}") from None
        text = _spelling_out(data, expected) or _western(data, source, error.start, notices)
    except ValueError:
        raise InputError(f"{source}: the text cannot be read as {encoding!r}") from None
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
        raise InputError(f"{source}: this is a binary file, not a table in CSV, TSV or XLSX")


def _spelling_out(data: bytes, expected: Collection[str]) -> str | None:
    telling = [name for name in expected if not name.isascii()][:20]
    for page in _CODE_PAGES if telling else ():
        with suppress(UnicodeDecodeError):
            text = data.decode(page)
            if all(name in text for name in telling):
                return text
    return None


def _western(data: bytes, source: str, first_odd: int, notices: list[str]) -> str:
    text = data.decode("cp1252", "replace")
    before = re.split(rb"[,;\t\r\n]", data[max(0, first_odd - 30) : first_odd])[-1]
    cell = before + re.split(rb"[,;\t\r\n]", data[first_odd : first_odd + 30])[0]
    if not _NOT_WESTERN.search(text):
        notices.append(
            Doubt(
                f"The file is not UTF-8, and was read as Western European (cp1252). If "
                f"{quoted(cell.decode('cp1252'))} looks wrong, name the encoding with --encoding."
            )
        )
        return text
    readings = ", ".join(
        f"{quoted(cell.decode(page, 'replace'))} in {page}" for page in _CODE_PAGES
    )
    line = data.count(b"\n", 0, first_odd) + 1
    raise InputError(
        f"{source}, line {line}: the text is not UTF-8, and its encoding is not marked. Save the "
        f"file as CSV UTF-8, or name the encoding with --encoding. A cell there reads {readings}"
    )
