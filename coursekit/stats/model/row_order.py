"""What the index and the columns reveal about whether each row follows the one before."""

import re

import numpy as np
import pandas as pd

from coursekit.arrays import Array
from coursekit.errors import listed, warn

_TIME_WORDS = re.compile(r"(?i)t|.*(year|period|time|date|quarter|month|week|day).*")
_LONGEST_CLOSURE = 3
"""Working days between two rows of daily data, as from Maundy Thursday to the Tuesday after."""


def disorder(index: pd.Index) -> str:
    """A warning if the index holds times that do not run forward, and otherwise nothing."""
    for level in map(index.get_level_values, range(index.nlevels)):
        times = _times(level)
        if times is None:
            continue
        # In an index of year and quarter, the year repeats.
        wrong = np.diff(times) < 0 if index.nlevels > 1 else np.diff(times) <= 0
        if not wrong.any():
            return ""
        at = int(np.argmax(wrong))
        return (
            f"The rows are out of time order, or are not one series: in the index, {level[at + 1]} "
            f"follows {level[at]}. Each row is taken to come one period after the row above. Sort "
            "them first, as with data.sort_index(), and take the units of a panel one at a time."
        )
    return ""


def stacking(data: pd.DataFrame, rows: Array | slice = slice(None)) -> str:
    """A warning if a column of years or dates starts again and again, as in a stacked panel."""
    for name, column in data.items():
        is_calendar = column.dtype.kind == "M" or _are_years(column)
        if is_calendar and len(column) > 3 and not column.hasnans:
            column = column.iloc[rows]
            steps = np.diff(pd.factorize(column, sort=True)[0])
            restarts = np.flatnonzero(steps < 0)
            if len(restarts) and np.mean(steps == 1) > 0.5 and not column.is_unique:
                return (
                    f"{name} starts again after row {column.index[restarts[0]]}, so the rows seem "
                    "to be a panel, and a lag runs from one unit into the next. In a formula, "
                    "write lag(x, by=unit) or diff(x, by=unit); otherwise take one unit at a time."
                )
    return ""


def warn_of_lags_between(grouping: tuple[str, Array]) -> None:
    name, labels = grouping
    if labels.ndim == 1 and np.any(labels[1:] != labels[:-1]):
        warn(
            "Each lag or difference takes the row above, even where that belongs to another "
            f"{name}. If these are separate units, write lag(x, by={name}) or diff(x, by={name}) "
            "in the formula of an OLS fit."
        )


def gaps(index: pd.Index, dropped_after: Array | bool = False) -> str:
    """A warning if periods are missing from the index, or rows were dropped in between."""
    after = np.zeros(len(index) - 1, dtype=bool) | dropped_after | skips(index)
    if not after.any():
        return ""
    return (
        f"The series has a gap after rows {listed(index[:-1][after])}. The rows on either side are "
        "treated as consecutive periods; fill the gap or use a stretch without one."
    )


def skips(index: pd.Index) -> Array | bool:
    """Where an index that counts periods jumps further than it usually does."""
    if len(index) < 3 or index.nlevels > 1 or not index.is_monotonic_increasing:
        return False
    if isinstance(index, pd.DatetimeIndex):
        return skipped_dates(index.to_numpy("datetime64[D]"))
    if isinstance(index, pd.PeriodIndex) or index.dtype.kind == "i":
        steps = np.diff(index.astype("int64").to_numpy())
        return steps > max(1.5 * np.median(steps), 1)
    return False


def skipped_dates(days: Array) -> Array:
    """Where sorted dates jump. Among trading days, a weekend or a holiday is no gap."""
    steps = np.diff(days).astype(float)
    weekdays = (days.astype(int) + 3) % 7
    counts = np.bincount(weekdays, minlength=7)
    is_open = counts > counts.max() / 2.5
    if np.median(steps) > 1:
        return steps > max(1.5 * np.median(steps), 4)
    if is_open.all() and np.median(steps) == 1:
        return steps > 1
    return np.busday_count(days[:-1], days[1:], weekmask=is_open) > _LONGEST_CLOSURE


def _times(level: pd.Index) -> Array | None:
    """Numbers in the order of the times that the labels stand for; None if they are no times."""
    if len(level) < 2 or level.hasnans or (isinstance(level, pd.RangeIndex) and not level.name):
        return None
    kind = level.inferred_type
    if kind in ("integer", "floating"):
        is_time = _TIME_WORDS.fullmatch(str(level.name)) or _are_years(level)
        return level.to_numpy(dtype=float) if is_time else None
    if kind == "string" and level.str.fullmatch(r"[12]\d{3}(\D{1,2}\d{1,2}){0,5}").all():
        level, kind = level.str.replace(r"(?<!\d)(\d)(?!\d)", r"0\1", regex=True), "date"
    is_time = kind in ("date", "datetime", "datetime64", "period", "timedelta64")
    return pd.factorize(level, sort=True)[0] if is_time else None


def _are_years(values: pd.Series | pd.Index) -> bool:
    if values.dtype.kind not in "iuf" or not len(values):
        return False
    numbers = values.to_numpy(dtype=float, na_value=np.nan)
    return bool(
        1600 <= numbers[0] <= 2100
        and np.all((numbers >= 1600) & (numbers <= 2100) & (numbers % 1 == 0))
    )
