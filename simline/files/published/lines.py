"""A text of numbers, read line by line, as the formats of the literature are."""

import re
from collections.abc import Iterator

from simline.errors import InputError, Place
from simline.support.wording import counted, quoted

_CONTENT = re.compile(r"(?:(?<=[\r\n])|\A)[ \t]*([^\s#%][^\r\n]*)")
_LINE_END = re.compile(r"\r*\n|\r")
_WHOLE_NUMBERS = re.compile(r"(?:[0-9]{1,9}(?:\s+|$))+")
_PROSE = re.compile(r"\D*$|.*?[^\W\d]{2}")
_DECIMALS = re.compile(r"(?:[0-9]{1,10}(?:\.[0-9]*)?(?:\s+|$))+")


class Lines:
    """The lines that are neither empty nor comments."""

    def __init__(self, text: str, source: str, format_name: str = "") -> None:
        self._text, self._source, self._format_name = text, source, format_name
        self._lines: Iterator[re.Match[str]] = _CONTENT.finditer(text)
        self._next = next(self._lines, None)
        self._start = self._end = 0
        self.number = 1  # of the line that was read last

    @property
    def upcoming(self) -> str:
        """The next line, which is empty at the end."""
        return self._next[1] if self._next else ""

    def advance(self) -> str:
        line, earlier = self.upcoming, self._start
        self._start, self._end = self._next.span() if self._next else (len(self._text),) * 2
        self.number += len(_LINE_END.findall(self._text, earlier, self._start))
        self._next = next(self._lines, None)
        return line

    def skip_prose(self) -> str:
        """Go on to the next line of numbers, and return all that stands before it."""
        while self._next and _PROSE.match(self.upcoming):
            self._next = next(self._lines, None)
        return self._text[self._end : self._next.start() if self._next else None]

    def numbers(self, count: int, what: str) -> list[int]:
        return list(map(int, self._words(count, "whole number", what, _WHOLE_NUMBERS)))

    def decimals(self, count: int, what: str) -> list[float]:
        return list(map(float, self._words(count, "number", what, _DECIMALS)))

    def error(self, cause: str) -> InputError:
        return InputError.at(Place(self._source, cell=f"line {self.number}"), cause)

    def _words(self, count: int, noun: str, what: str, pattern: re.Pattern[str]) -> list[str]:
        line = self.advance()
        words = line.split(maxsplit=count)
        if len(words) != count or not pattern.fullmatch(line):
            found = quoted(line) if line else "the end of the file"
            wanted = f"{counted(count, noun)} here ({what})"
            article = "an" if self._format_name in (".IN2", ".alb") else "a"
            raise self.error(f"{article} {self._format_name} file has {wanted}, not {found}")
        return words
