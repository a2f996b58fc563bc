"""Reading the instructor's own tables. Unlike a data file, no row of one may be passed over."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from coursekit.data import binary_files, text_files
from coursekit.data.archives import unpacked
from coursekit.data.grid import Grid, Row
from coursekit.data.numbers import parse_number
from coursekit.data.options import MOST_BYTES, Options
from coursekit.errors import CourseError, listed, warn

# The apostrophe with which our own files keep a spreadsheet from running text.
_GUARD = re.compile(r"^'(?=\s*[=+\-@])")
_DELIMITERS = (",", ";", "\t", "|")


@dataclass(frozen=True)
class Sheet:
    headings: list[str]
    rows: list[Row]
    """All that are below the headings and are not empty."""
    is_utf8: bool = True

    def cells_of(self, row: Row) -> list[str]:
        return [_GUARD.sub("", cell.strip()) for cell in row.at(range(len(self.headings)))]

    def stray_cells_of(self, row: Row) -> str:
        """What stands to the right of the last heading."""
        return " ".join(row.cells[len(self.headings) :]).strip()


def find_sheet(path: Path, are_headings: Callable[[list[str]], bool]) -> Sheet | None:
    """The table under the first row that has the headings which are sought."""
    content, _ = unpacked(path.read_bytes(), path.name, Options(), MOST_BYTES, [])
    if binary_files.is_workbook(content):
        return _in_workbook(content, path.name, are_headings)
    # The headings settle the delimiter, since names and notes full of commas would mislead a guess.
    start = content[:20_000]
    candidates = [each for each in _DELIMITERS if each.encode() in start]
    found, failure = list[Sheet](), None
    for delimiter in [*candidates, None]:
        if delimiter is None and (found or failure):
            break
        assumed = list[str]()
        try:
            grid = text_files.text_grid(content, path.name, Options(delimiter=delimiter), assumed)
        except CourseError as error:
            failure = failure or error
            continue
        is_utf8 = not any("not UTF-8" in remark for remark in assumed)
        if sheet := _under_headings(grid, are_headings, is_utf8):
            found.append(sheet)
    if failure and not found:
        raise failure
    return max(found, key=lambda sheet: len(sheet.headings), default=None)


def _under_headings(
    grid: Grid, are_headings: Callable[[list[str]], bool], is_utf8: bool = True
) -> Sheet | None:
    rows = [row for row in grid.rows if any(cell.strip() for cell in row.cells)]
    for position, row in enumerate(rows[:100]):
        headings = [cell.strip() for cell in row.cells]
        if are_headings(headings):
            return Sheet(headings, rows[position + 1 :], is_utf8)
    return None


def _in_workbook(
    content: bytes, name: str, are_headings: Callable[[list[str]], bool]
) -> Sheet | None:
    grids = binary_files.workbook_grids(content, name)
    sheets = {title: s for title, g in grids.items() if (s := _under_headings(g, are_headings))}
    if not sheets:
        return None
    largest = max(sheets, key=lambda title: len(sheets[title].rows))
    if others := [title for title in sheets if title != largest and sheets[title].rows]:
        warn(
            f"Of {name}, only the sheet {largest} was read, and not {listed(others)}. If their "
            "rows count too, copy them into that sheet."
        )
    return sheets[largest]


def sheet_rows(path: Path, needed: Sequence[str]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row's line, and its cells by heading in lower case. Stray cells are under "".

    A needed heading may name alternatives, as "points or action" does.
    """

    def are_headings(cells: list[str]) -> bool:
        present = {cell.lower() for cell in cells}
        return all(present.intersection(each.split(" or ")) for each in needed)

    sheet = find_sheet(path, are_headings)
    if sheet is None:
        raise CourseError(f"{path.name} needs a row with these headings: {'; '.join(needed)}.")
    headings = [heading.lower() for heading in sheet.headings]
    if twice := {each for each in headings if each and headings.count(each) > 1}:
        raise CourseError(f"{path.name} has two columns called {listed(twice)}.")
    for row in sheet.rows:
        cells = dict(zip(headings, sheet.cells_of(row), strict=True))
        yield row.line, cells | {"": sheet.stray_cells_of(row)}


def plain_number(cell: str) -> float | None:
    """A number with either decimal mark. Points never run into thousands."""
    written = parse_number(cell)
    if not written or written.unit or written.flag:
        return None
    value = min(written.values.values(), key=abs)
    return value if abs(value) < 1e9 else None
