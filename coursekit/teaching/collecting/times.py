"""The times that an LMS writes, with the month's name in its user's language."""

import re
from collections import defaultdict
from datetime import datetime
from functools import cache

from babel.dates import get_month_names

_LANGUAGES = "en de fr es pt it nl ca sv da nb pl tr ru".split()  # noqa: SIM905
_CLOCK = re.compile(
    r"(?i)(?P<date>.*\b\d{4}\b)\D+(?P<hour>\d{1,2})\s?[:.h_]?\s?(?P<minute>\d\d)(?::(?P<second>\d\d))?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?"
)


def read_time(text: str) -> datetime | None:
    """Such as "Oct 1, 2026 1000 AM" or "Donnerstag, 1. Oktober 2026, 10:00"."""
    clock = _CLOCK.fullmatch(text.strip())
    if not clock:
        return None
    words = re.findall(r"[^\W\d_]+", clock["date"].casefold())
    months = {month for word in words for month in _months().get(word, ())}
    numbers = sorted(map(int, re.findall(r"\d+", clock["date"])))
    if len(months) != 1 or len(numbers) != 2:
        return None
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"].lower() == "p")
    try:
        day, year = numbers
        return datetime(
            year, months.pop(), day, hour, int(clock["minute"]), int(clock["second"] or 0)
        )
    except ValueError:
        return None


@cache
def _months() -> dict[str, set[int]]:
    found = defaultdict(set)
    for language in _LANGUAGES:
        for width in ("wide", "abbreviated"):
            for number, name in get_month_names(width, locale=language).items():
                found[re.findall(r"[^\W\d_]+", name.casefold())[-1]].add(number)
    return dict(found)
