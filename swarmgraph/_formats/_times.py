"""Times as files write them: numbers, dates and times of day."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from swarmgraph._formats._source import Source, some

# The first and the last instant at which something exists.
Span = tuple[float, float]
ALWAYS: Span = (-math.inf, math.inf)
DAY = 86_400

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
CLOCK_TIME = re.compile(r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m|z|[-+][\d:]+)?", re.I)
DATE = re.compile(
    rf"\d{{4}}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d\d){{1,2}}|(?:19|20)\d\d-[01]\d"
    rf"|(?:[a-z]{{3}},? )?(?:\d\d?[- ]{_MONTH}[- ]|{_MONTH} \d\d?,? )(?:\d\d){{1,2}}",
    re.IGNORECASE,
)
_DATE_AND_TIME = re.compile(rf"(?:{DATE.pattern})(?:,?[ T]\d\d?:.*)?", re.IGNORECASE)
_DAY_AND_MONTH = re.compile(r"(\d\d?)([-/.])(\d\d?)\2\d\d")
_COMPACT_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")
_ITEM = re.compile(r"[^<>\[\](),;]+")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def is_date(text: str) -> bool:
    """Whether `text` is a date, a time of day, or both."""
    return bool(_DATE_AND_TIME.fullmatch(text) or CLOCK_TIME.fullmatch(text))


class TimeAxis:
    """Turns a file's times into numbers, dates into seconds since 1970, and remembers them."""

    def __init__(self, source: Source, column: Iterable[str] = ()) -> None:
        """A table gives its whole `column` of times, which shows how they are written."""
        self._source = source
        self.seen: dict[str, float] = {}
        self.dated = False
        texts = list(dict.fromkeys(column))
        self._numerals = source.numbers(texts, "the times").plain
        self._compact = bool(texts) and all(map(_COMPACT_DATE.fullmatch, texts))
        self._day_first = self._is_day_first(texts)

    def at(self, text: str, line: int | None = None) -> float:
        """The value of a time in the file."""
        if text not in self.seen:
            self.seen[text] = self.value(text, line)
            self.dated |= self._compact or is_date(text.strip())
        return self.seen[text]

    def value(self, text: str, line: int | None = None) -> float:
        """The value of any time. A date with no time zone is taken as UTC."""
        numeral = self._numerals.get(text, text).replace(",", ".")
        with suppress(ValueError):
            if not self._compact and not math.isnan(value := float(numeral)):
                return value
        date = self._date(text.strip())
        if date is None:
            raise self._source.error(
                f"the time {some([text])} is neither a number nor a date such as 2024-01-31", line
            )
        return date.replace(tzinfo=date.tzinfo or UTC).timestamp()

    def listed(self, text: str, *, intervals: bool) -> list[Span]:
        """Gephi's lists of instants, ``<[1, 5]>``, and of intervals, ``<[1, 2]; [4, 5]>``."""
        times = [self.at(item.strip()) for item in _ITEM.findall(text) if item.strip()]
        return list(
            zip(*((times[::2], times[1::2]) if intervals else (times, times)), strict=False)
        )

    def shown(self, value: float) -> float | str:
        """A time as users write it."""
        if not self.dated:
            return int(value) if value.is_integer() else value
        text = (_EPOCH + timedelta(seconds=value)).replace(tzinfo=None).isoformat(" ")
        return text.removesuffix(" 00:00:00")

    def _date(self, text: str) -> datetime | None:
        with suppress(ValueError):
            return datetime.fromisoformat(text)
        if is_date(text):
            from dateutil.parser import parse

            day_first = self._day_first and bool(_DAY_AND_MONTH.match(text))
            with suppress(ValueError, OverflowError):
                return parse(text, default=datetime(1970, 1, 1), dayfirst=day_first)
        return None

    def _is_day_first(self, texts: list[str]) -> bool:
        dates = [found for text in texts if (found := _DAY_AND_MONTH.match(text))]
        day_first, month_first = (any(int(date[k]) > 12 for date in dates) for k in (1, 3))
        if day_first != month_first:
            return day_first
        doubtful = [date for date in dates if int(date[1]) != int(date[3])]
        if doubtful and (day_first or doubtful[0][2] != "."):
            raise self._source.error(
                f"in dates such as {doubtful[0].string!r}, the day or the month may come first; "
                "save them with the year first, as in 2024-01-31"
            )
        return True
