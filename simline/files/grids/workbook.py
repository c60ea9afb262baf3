"""An XLSX workbook: its sheets, and the strings and formats that they share.

The XML is streamed here, because openpyxl's streaming reader cannot tell a formula without a value
from an empty cell, does not see hidden or merged cells, and pads a sparse sheet to its full size.
"""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import unquote
from xml.parsers import expat

from simline.errors import InputError, Place
from simline.files.grids.grid import Grid
from simline.files.grids.number_formats import Display, display_of
from simline.files.grids.worksheet import Attributes, Listener, SharedStrings, SheetReader
from simline.support.limits import MAX_FILE_BYTES
from simline.support.wording import listed

_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, RuntimeError)
_BAD_CONTENT = (LookupError, ValueError, OverflowError)


class Sheet(NamedTuple):
    name: str
    part: str
    hidden: bool


class Workbook:
    """The sheets of an XLSX file, each of which is parsed only when its grid is asked for."""

    def __init__(self, data: bytes, source: str) -> None:
        self.source = source
        with self._unless_damaged():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            self._parts = {_part_name(part.filename): part for part in self._archive.infolist()}
            self._check_archive()
            main = self._links("")["officeDocument"]
            links, book = self._links(main), self._outline(main)
            present = {kind: part for kind, part in links.items() if part in self._parts}
            self.sheets = [
                Sheet(sheet["name"], links[sheet["id"]], sheet.get("state", "visible") != "visible")
                for sheet in book.within("sheets")
                if sheet["id"]  # a module of macros is listed as a sheet, and has no part
            ]
            self._strings = SharedStrings()
            if "sharedStrings" in present:
                self._stream(links["sharedStrings"], self._strings)
            self._displays = self._read_styles(present.get("styles"), book.says("date1904"))
            self._never_calculated = book.says("fullCalcOnLoad")

    def named(self, name: str | int) -> Sheet:
        """Return a sheet by its name, in any letter case. An `int` counts from 0, as in pandas."""
        wanted = str(name).strip().casefold()
        for index, sheet in enumerate(self.sheets):
            if index == name or (isinstance(name, str) and sheet.name.strip().casefold() == wanted):
                return sheet
        names = listed((sheet.name for sheet in self.sheets), 20)
        raise InputError.at(self.source, f"there is no sheet {name!r}; choose from {names}")

    def grid(self, sheet: Sheet) -> Grid:
        origin = Place(self.source, sheet.name)
        reader = SheetReader(origin, self._strings.texts, self._displays, self._never_calculated)
        with self._unless_damaged():
            self._stream(sheet.part, reader)
            return reader.grid()

    def _check_archive(self) -> None:
        unpacked = sum(member.file_size for member in self._archive.infolist())
        if unpacked > MAX_FILE_BYTES:  # zipfile never unpacks more than a member declares
            raise InputError.at(
                self.source,
                f"unpacked it has {unpacked:,} bytes, "
                f"more than the limit of {MAX_FILE_BYTES // 10**6} MB",
            )
        has_xml = any(name.startswith("xl/") and name.endswith(".xml") for name in self._parts)
        if not has_xml or "xl/workbook.bin" in self._parts:
            raise InputError.at(self.source, "this is no XLSX workbook; save it as XLSX or CSV")

    def _links(self, part: str) -> dict[str, str]:
        """Return the parts of the archive that a part refers to, by id and by type."""
        folder, name = posixpath.split(part)
        links = {}
        for link in self._outline(posixpath.join(folder, "_rels", f"{name}.rels")).within(""):
            target = _part_name(posixpath.join(folder, link["Target"].replace("\\", "/")))
            links[link["Id"]] = links[link["Type"].rpartition("/")[2]] = target
        return links

    def _read_styles(self, part: str | None, dates_from_1904: bool) -> dict[str, Display]:
        if part is None:
            return {}
        styles = self._outline(part)
        own = {int(code["numFmtId"]): code["formatCode"] for code in styles.within("numFmts")}
        numbers = [int(style.get("numFmtId", 0)) for style in styles.within("cellXfs")]
        displays = {number: display_of(number, own, dates_from_1904) for number in set(numbers)}
        return {str(style): displays[number] for style, number in enumerate(numbers)}

    def _outline(self, part: str) -> "Outline":
        outline = Outline()
        self._stream(part, outline)
        return outline

    def _stream(self, part: str, listener: Listener) -> None:
        def refuse_entities(*_: object) -> None:
            raise expat.ExpatError("a document type could unpack without limit")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = refuse_entities
        parser.StartElementHandler, parser.EndElementHandler = listener.start, listener.end
        parser.CharacterDataHandler = listener.text_parts.append
        with self._archive.open(self._parts[part]) as file:
            # Large reads: expat scans an unfinished tag again after each.
            while chunk := file.read(1 << 22):
                parser.Parse(chunk, False)
            parser.Parse(b"", True)

    @contextmanager
    def _unless_damaged(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (*_DAMAGE, *_BAD_CONTENT) as error:
            cause = "the workbook is damaged; open it in a spreadsheet and save it again"
            raise InputError.at(self.source, cause) from error


def _part_name(path: str) -> str:
    """Return a part's path in lower case, and with forward slashes whoever wrote it."""
    return posixpath.normpath(unquote(path).replace("\\", "/")).lstrip("/").lower()


class Outline:
    """The attributes of the elements in the top levels of a small part."""

    def __init__(self) -> None:
        self.text_parts: list[str] = []
        self._open: list[str] = []
        self._children: dict[str, list[Attributes]] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        if 1 <= len(self._open) <= 2:
            parent = self._open[1] if len(self._open) == 2 else ""
            plain = {name.rpartition(":")[2]: value for name, value in attributes.items()}
            self._children.setdefault(parent, []).append(plain)
        self._open.append(tag.rpartition(":")[2])

    def end(self, tag: str) -> None:
        self._open.pop()

    def within(self, parent: str) -> list[Attributes]:
        """Return the children of a top-level element, or with '' those elements themselves."""
        return self._children.get(parent, [])

    def says(self, flag: str) -> bool:
        return any(element.get(flag) in ("1", "true") for element in self.within(""))
