"""An assignment's rules for partial credit and late work. The defaults give neither."""

from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from coursekit.errors import CourseError, unknown

SETTINGS = ["due", "late_penalty_percent", "late_penalty_percent_per_day", "partial_credit"]
_ALL_PARTIAL_CREDIT = {"parts": True, "choices": True, "slip_percent": 50}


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
    try:
        if len(text) <= len("2026-10-01"):
            return datetime.combine(date.fromisoformat(text), time(23, 59, 59))
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise CourseError(
            f"{text!r} is not a date in the form 2026-10-01 or 2026-10-01 17:00:00."
        ) from None
    if moment.tzinfo:
        raise CourseError(
            f"Leave the time zone out of {text!r}. Downloads state none, so give the time as "
            "your LMS shows it."
        )
    return moment


def _percent(table: dict[str, Any], name: str) -> float:
    value = table.get(name, 0)
    if type(value) not in (int, float) or not (value == 0 or 1 <= value <= 100):
        raise CourseError(f"{name} is 0, or a percentage from 1 to 100, such as 10.")
    return float(value)
