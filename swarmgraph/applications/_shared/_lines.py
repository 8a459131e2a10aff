"""An instance file as numbered lines, so that every complaint can name its place."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from swarmgraph._base import InputError, PathLike, read_text
from swarmgraph._formats import is_comment, number

LARGEST_NUMBER = 1e12
# A customer's label may start with "%" or "//", and "#" alone heads a table's first column.
_COMMENT_START = re.compile(r"\s*(```|#(?!\s*[,;\t]))")
_INVISIBLE = re.compile("[\u200b-\u200f\u2060]")


@dataclass(frozen=True)
class Line:
    """A line that is not blank, with single spaces."""

    path: str
    number: int
    text: str
    raw: str  # With its own spacing, which is what separates the cells of a tab-separated table.
    unfinished: bool  # The file stops right after this line's last character.

    @property
    def key(self) -> str:
        """The text in capitals with no spaces, for recognising headings."""
        return self.text.upper().replace(" ", "")

    @property
    def numeric(self) -> bool:
        """Whether the line starts with a number."""
        return _number(self.text.split()[0]) is not None

    def error(self, message: str) -> InputError:
        return InputError(f"{self.path}, line {self.number}: {message}")

    def cut_off(self, missing: str) -> InputError:
        """The error for a file of which this is the last line."""
        return self.error(f"the file ends {missing}; is it cut off?")

    def value(self, word: str, what: str = "") -> float:
        """One word of this line as a number."""
        if (value := _number(word)) is None:
            expected = f"a number for {what}" if what else "a number"
            hint = "; write a decimal point and no thousands separator" if "," in word else ""
            raise self.error(f"expected {expected}, got {word[:30]!r}{hint}")
        if abs(value) > LARGEST_NUMBER:
            raise self.error(f"{word[:30]} is beyond the limit of {LARGEST_NUMBER:.0e}")
        return value

    def values(self) -> list[float]:
        return [self.value(word) for word in self.text.split()]

    def counts(self) -> list[int]:
        """The line as whole numbers of at least 0."""
        values = self.values()
        for value in values:
            if value < 0 or not value.is_integer():
                raise self.error(f"expected a whole number of at least 0, got {value:.15g}")
        return [int(value) for value in values]


def _number(word: str) -> float | None:
    """These formats have no decimal commas, so a comma is more likely to separate numbers."""
    return None if "," in word else number(word)


def read_lines(path: PathLike, encoding: str | None) -> list[Line]:
    """The lines of a file, without blank ones and comments."""
    text = unicodedata.normalize("NFKC", read_text(path, encoding=encoding))
    raws = _INVISIBLE.sub("", text).replace("\u2212", "-").split("\n")
    lines = [
        Line(
            str(path),
            place,
            " ".join(raw.split()),
            raw,
            place == len(raws) and raw == raw.rstrip(),
        )
        for place, raw in enumerate(raws, 1)
        if raw.strip() and not (_COMMENT_START.match(raw) and is_comment(raw.lstrip()))
    ]
    if not lines:
        raise InputError(f"{path} holds only comments")
    return lines


def stem(lines: list[Line]) -> str:
    """The file's name without its suffix."""
    return Path(lines[0].path).stem
