"""An assignment's rules for partial credit and late work. The defaults give neither."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from coursekit.errors import CourseError, unknown
from coursekit.teaching.collecting.times import read_time

SETTINGS = ["due", "late_penalty_percent", "late_penalty_percent_per_day", "partial_credit"]
_ALL_PARTIAL_CREDIT = {"parts": True, "choices": True, "slip_percent": 50}
_END_OF_DAY = time(23, 59, 59)
_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


@dataclass(frozen=True)
class Rules:
    due: str = ""
    """In ISO form, on the clock that the LMS's download uses."""
    late_penalty_percent: float = 0
    late_penalty_percent_per_day: float = 0
    parts: bool = False
    choices: bool = False
    slip_percent: float = 0

    @property
    def has_penalty(self) -> bool:
        return bool(self.late_penalty_percent or self.late_penalty_percent_per_day)


def rules_in(settings: dict[str, Any]) -> Rules:
    partial = settings.get("partial_credit", False)
    if isinstance(partial, bool):
        partial = _ALL_PARTIAL_CREDIT if partial else {}
    switches = ("parts", "choices")
    if not isinstance(partial, dict) or any(
        not isinstance(partial.get(name, False), bool) for name in switches
    ):
        raise CourseError(
            "partial_credit is true, false or a table such as "
            "{ parts = true, choices = true, slip_percent = 50 }."
        )
    for name in partial.keys() - _ALL_PARTIAL_CREDIT.keys():
        raise unknown("kind of partial credit", name, _ALL_PARTIAL_CREDIT)
    rules = Rules(
        deadline(str(settings["due"])).isoformat() if "due" in settings else "",
        _percent(settings, "late_penalty_percent"),
        _percent(settings, "late_penalty_percent_per_day"),
        partial.get("parts", False),
        partial.get("choices", False),
        _percent(partial, "slip_percent"),
    )
    if rules.late_penalty_percent_per_day and not rules.due:
        raise CourseError("A penalty per day needs a due date, as in due = 2026-10-01 17:00:00.")
    return rules


def deadline(text: str) -> datetime:
    """A date alone means the end of that day."""
    text = re.sub(r"^(\d{4})/(\d\d)/(\d\d)", r"\1-\2-\3", text.strip())
    with suppress(ValueError):
        return datetime.combine(date.fromisoformat(text), _END_OF_DAY)
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return _written_out(text)
    if moment.tzinfo:
        raise CourseError(
            f"Leave the time zone out of {text!r}. Downloads state none, so give the time as "
            "your LMS shows it."
        )
    return moment


def _written_out(text: str) -> datetime:
    """Such as 20/10/2026, 20.10.2026 17:00 or 20 Oct 2026, as a spreadsheet may rewrite a date."""
    whole = text if re.search(r"\d:\d\d", text) else f"{text} {_END_OF_DAY}"
    readings = {read_time(whole)}
    if parts := re.fullmatch(r"(\d\d?)([./-])(\d\d?)\2(\d{4}\b.*)", whole):
        first, mark, second, rest = parts.groups()
        # Only countries that put the day first write it with points.
        orders = [(first, second)] if mark == "." else [(first, second), (second, first)]
        readings = {
            read_time(f"{day} {_MONTHS[int(month) - 1]} {rest}")
            for day, month in orders
            if 1 <= int(month) <= 12
        }
    moments = sorted(filter(None, readings))
    if len(moments) > 1:
        raise CourseError(
            f"In {text!r}, the day or the month could come first. Write "
            f"{moments[0]:%Y-%m-%d} or {moments[1]:%Y-%m-%d}."
        )
    if not moments:
        raise CourseError(
            f"{text!r} is not a date such as 2026-10-20, 20 Oct 2026 or 2026-10-20 17:00."
        )
    return moments[0]


def _percent(table: dict[str, Any], name: str) -> float:
    value = table.get(name, 0)
    if type(value) not in (int, float) or not (value == 0 or 1 <= value <= 100):
        raise CourseError(f"{name} is 0, or a percentage from 1 to 100, such as 10.")
    return float(value)
