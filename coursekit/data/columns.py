"""Giving each column of cells its type: numbers, dates or text."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import Any

import numpy as np
import pandas as pd

from coursekit.data.dates import dates_in_rows
from coursekit.data.doubts import Doubts
from coursekit.data.grid import Table
from coursekit.data.numbers import MISSING, Exact, Written, is_missing, parse_number
from coursekit.data.options import Options, setting
from coursekit.errors import CourseError, listed, warn

_MARK_NAMES = {".": "point", ",": "comma"}


class _Column:
    def __init__(self, name: str, cells: Sequence[str], further_marks: Sequence[str]) -> None:
        self.name, self.cells, self.counts = name, cells, Counter(cells)
        marks = MISSING | set(further_marks)
        self.present = [cell for cell in self.counts if cell.lower() not in marks]
        first_few = {cell: parse_number(cell) for cell in self.present[:500]}
        parsed = [] if not any(first_few.values()) else map(parse_number, self.present)
        self.numbers: dict[str, Written] = {
            cell: number for cell, number in zip(self.present, parsed, strict=False) if number
        }
        # The mark -99 is also written -99.00.
        if codes := [number.values for number in map(parse_number, further_marks) if number]:
            coded = {
                cell
                for cell, n in self.numbers.items()
                if any(n.values.get(".", n.values.get(",")) == c.get(".") for c in codes)
            }
            self.present = [cell for cell in self.present if cell not in coded]
            self.numbers = {cell: n for cell, n in self.numbers.items() if cell not in coded}
        self.words = [c for c in self.present if c not in self.numbers and not is_missing(c)]
        rows_with = [sum(self.counts[c] for c in cells) for cells in (self.numbers, self.words)]
        self.is_numeric = rows_with[0] > rows_with[1] or not self.present
        self.marks_shown = {
            mark: cell
            for cell, number in self.numbers.items()
            if len(number.values) == 1 and self.is_numeric
            for mark in number.values
        }

    def has_na_as_a_code(self, na_marks_missing_numbers: bool) -> bool:
        """Among other codes in capitals, NA is Namibia or North America."""
        are_codes = all(re.fullmatch("[A-Z][A-Z0-9&_-]{1,7}", cell) for cell in self.present)
        if "NA" not in self.counts or not self.present or not are_codes:
            return False
        if all(len(cell) == 2 for cell in self.present):
            return True
        if na_marks_missing_numbers or {"YES", "TRUE", "FALSE", "MALE"} & set(self.present):
            return False
        typical = sum(self.counts[cell] for cell in self.present) / len(self.present)
        return any(len(cell) == 2 for cell in self.present) or self.counts["NA"] >= max(
            typical / 2, 2
        )

    def as_text(self) -> pd.Series:
        return self.mapped({cell: str(cell) for cell in self.present}).astype("str")

    def mapped(self, values: dict[str, Any]) -> pd.Series:
        return pd.Series([values.get(cell) for cell in self.cells])


def typed_frame(
    table: Table,
    options: Options,
    keeps_text: Callable[[str], bool],
    assumed: list[str],
    doubts: Doubts | None = None,
) -> pd.DataFrame:
    columns = {
        name: _Column(name, cells, options.missing)
        for name, cells in table.columns.items()
        if not keeps_text(name)
    }
    marks_in_file = {mark for column in columns.values() for mark in column.marks_shown}
    na_is_a_mark = any(c.is_numeric and "NA" in c.counts for c in columns.values())
    typed, said = {}, dict[str, list[str]]()
    for name, cells in table.columns.items():
        if name in columns:
            with doubts.noted_for(name) if doubts else nullcontext():
                typed[name], remarks = _typed(
                    columns[name], table, options, marks_in_file, na_is_a_mark
                )
                for remark in remarks:
                    said.setdefault(remark, []).append(name)
        if name not in typed:
            typed[name] = pd.Series([str(cell) or None for cell in cells], dtype="str")
    assumed += [f"In {listed(names)}: {remark}." for remark, names in said.items()]
    return pd.DataFrame(typed)


def _typed(
    column: _Column, table: Table, options: Options, marks_in_file: set[str], na_is_a_mark: bool
) -> tuple[pd.Series, list[str]]:
    """The column's values, and what was assumed to get them."""
    remarks = list[str]()
    if column.is_numeric:
        values = _numbers(column, table, options, marks_in_file, remarks)
    elif (dates := _dates(column, options, remarks)) is not None:
        values = dates
    else:
        if "na" not in options.missing and column.has_na_as_a_code(na_is_a_mark):
            column.present.append("NA")
            remarks.append(
                f"'NA' is one of the codes. If it is none, set {setting('missing', 'NA')}"
            )
        elif "NA" in column.counts:
            remarks.append(f"to keep 'NA' as a category, set {setting('text')}")
        values = column.as_text()
    if absent := sorted({c for c in column.counts if c} - set(column.present)):
        remarks.append(f"{listed(map(repr, absent))} means missing")
    return values, remarks


def _dates(column: _Column, options: Options, remarks: list[str]) -> pd.Series | None:
    present = set(column.present)
    rows = [row for row, cell in enumerate(column.cells) if cell in present]
    texts = [column.cells[row] for row in rows]
    dates = dates_in_rows(column.name, texts, options.dates, options.first_year, remarks)
    return (
        None
        if dates is None
        else pd.to_datetime(pd.Series(dates, rows)).reindex(range(len(column.cells)))
    )


def _advice_on(word: str) -> str:
    """`missing=` throws a cell away, so it is offered only for one that holds no value."""
    if re.search(r"(?i)\d|\b(zero|nil|one|two|three|four|five|six|seven|eight|nine|ten)\b", word):
        return "Write each as a plain number."
    return (
        f"Correct the file or, if that marks a missing value, set {setting('missing', word)}. If "
        f"it is the column's name, set {setting('header')}."
    )


def _numbers(
    column: _Column, table: Table, options: Options, marks_in_file: set[str], remarks: list[str]
) -> pd.Series:
    def located(cell: str) -> str:
        return f"{cell!r} (line {table.lines[column.cells.index(cell)]})"

    def left_as_text(problem: str) -> pd.Series:
        warn(f"{column.name} looks numeric, but {problem} Until then the column stays text.")
        remarks.append("kept as text, because not every cell is a number of one kind")
        return column.as_text()

    if column.words:
        return left_as_text(
            f"holds {listed(map(located, column.words[:4]))}. {_advice_on(column.words[0])}"
        )
    if flags := sorted({number.flag for number in column.numbers.values()} - {""}):
        remarks.append(f"the flags after some numbers ({listed(flags)}) were dropped")
    all_digits = all(cell.isdigit() for cell in column.numbers)
    if all_digits and any(re.match(r"0\d|\d{16}", cell) for cell in column.numbers):
        remarks.append("kept as text, like an ID, because of leading zeros or length")
        return column.as_text()
    decimal = options.decimal or _decimal_mark(column, table, marks_in_file, located)
    for mark, cell in column.marks_shown.items():
        if mark != decimal:
            return left_as_text(
                f"{located(cell)} does not fit a decimal {_MARK_NAMES[decimal]}. Write all its "
                "numbers in one way."
            )
    units = {number.unit: cell for cell, number in column.numbers.items() if number.unit}
    bare = [cell for cell, n in column.numbers.items() if not n.unit and n.values[decimal]]
    if len(units) > 1 or ("%" in units and bare):
        mixed = listed(map(located, [*units.values(), *bare[:1]]))
        return left_as_text(f"mixes units: {mixed}. Put them in one unit.")
    remarks += ["5% is read as 5" if u == "%" else f"the sign {u} was dropped" for u in units]
    if decimal == "," and any("," in cell for cell in column.numbers):
        remarks.append("a comma is the decimal mark")
    thousands = "." if decimal == "," else ","
    if any(thousands in cell and not isinstance(cell, Exact) for cell in column.numbers):
        remarks.append(f"a {_MARK_NAMES[thousands]} separates thousands")
    column.present = list(column.numbers)
    values = column.mapped({c: n.values[decimal] for c, n in column.numbers.items()}).astype(float)
    lowest = np.unique(values.dropna())[:2]
    if (
        len(lowest) == 2
        and re.fullmatch(r"-99+(\.9+)?", code := f"{lowest[0]:g}")
        and lowest[1] > lowest[0] / 2
    ):
        remarks.append(
            f"{code} was read as a number. If it is a code, set {setting('missing', code)}"
        )
    is_whole = not any(decimal in cell for cell in column.numbers) and (values % 1 == 0).all()
    return values.astype("int64") if is_whole and values.abs().max() < 2**53 else values


def _decimal_mark(
    column: _Column, table: Table, marks_in_file: set[str], located: Callable[[str], str]
) -> str:
    """The column's own evidence decides, then that of the other columns."""
    if column.marks_shown:
        return "." if "." in column.marks_shown else ","
    if len(marks_in_file) == 1:
        return next(iter(marks_in_file))
    for cell, number in column.numbers.items():
        # Semicolons are the sign of a locale that writes thousands with a point.
        is_doubtful = "," in cell or table.delimiter == ";" or bool(marks_in_file)
        if number.values["."] != number.values[","] and is_doubtful:
            raise CourseError(
                f"In {column.name}, {located(cell)} is ambiguous: it could be "
                f"{number.values['.']:g} or {number.values[',']:g}. Set {setting('decimal', '.')} "
                f"for the first, or {setting('decimal', ',')} for the second."
            )
    return "."
