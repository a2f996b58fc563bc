"""The spreadsheets: every result, and the files that each LMS imports."""

import csv
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from coursekit.errors import listed
from coursekit.teaching.collecting.roster import Roster
from coursekit.teaching.lms import Grade, systems
from coursekit.teaching.marking.results import EXCUSED, GRADED, UNMARKED, Result
from coursekit.teaching.setting.key_file import Key

Rows = Sequence[Sequence[Any]]


def write_gradebooks(
    folder: Path,
    results: list[Result],
    key: Key,
    roster: Roster | None,
    maximum: float | None = None,
) -> list[str]:
    """Write the files, and return what the instructor should know about the import files."""
    write_table(folder / "grades", _everyone(results, key))
    notes, out_of = [], maximum or key.points
    grades = [
        Grade(r.id, r.name, r.points and r.points * out_of / key.points, r.student, r.sender)
        for r in results
        if r.status in (GRADED, EXCUSED)
    ]
    stated = {system.import_file([], key.title, out_of, roster).maximum for system in systems()}
    notes += _about_the_maximum(key.points, maximum, sorted(filter(None, stated)))
    for system in systems():
        export = replace(roster, maxima={}) if roster and maximum else roster
        file = system.import_file(grades, key.title, out_of, export)
        _write_csv(folder / f"{system.NAME.lower()}-import.csv", file.rows)
        notes += file.notes
    if excused := [grade.id for grade in grades if grade.points is None]:
        notes.append(
            f"Excused: {listed(excused, most=50)}. The Canvas file says EX. The other systems "
            "import no such mark, so their files have an empty grade: exempt these students there."
        )
    if not roster and (named := {grade.sender.system for grade in grades if grade.sender}):
        notes.append(
            f"From its file names, this was taken to be a {named.pop()} download. Give --roster to "
            "have each sender checked against the ID in the notebook."
        )
    return notes


def _about_the_maximum(points: float, given: float | None, stated: list[float]) -> list[str]:
    if given is None and not stated:
        return [
            f"The item's maximum in the LMS is unknown, so the import files give points out of "
            f"{points:g}. An LMS takes them as they are: in an item out of 100, which is Moodle's "
            f"default, full marks would become {points:g} of 100. To scale them, grade again with "
            "the item's maximum, as in --maximum 100."
        ]
    notes = []
    if given and given != points:
        notes.append(f"The import files are scaled to {given:g}. The other files keep {points:g}.")
    if given and stated and given not in stated:
        notes.append(
            f"The roster says that the item is out of {stated[0]:g}, but --maximum counts."
        )
    return notes


def _everyone(results: list[Result], key: Key) -> Rows:
    questions = [f"q{number}" for number in range(1, len(key.questions) + 1)]
    rows: list[list[Any]] = [
        ["id", "name", "status", "points", "out_of", *questions, "file", "notes", "late", "penalty"]
    ]
    for each in results:
        points: list[Any] = [UNMARKED if m.points is None else m.points for m in each.marks]
        about = [each.id, each.name, each.status, each.points, key.points]
        late = {True: "yes", False: "no", None: ""}[each.is_late]
        rest = [each.file, " ".join(each.notes), late, each.penalty or None]
        rows.append([*about, *(points or [None] * len(questions)), *rest])
    return rows


def write_table(stem: Path, rows: Rows) -> None:
    _write_csv(stem.with_suffix(".csv"), rows)
    _write_workbook(stem.with_suffix(".xlsx"), rows)


def _write_csv(path: Path, rows: Rows) -> None:
    def cell(value: Any) -> Any:
        if isinstance(value, int | float):
            return f"{value:.10g}"
        # A spreadsheet would run such text as a formula. A lone dash is Moodle's "never".
        return f"'{value}" if value and re.match(r"[\t\r]|\s*([=+@]|-(?!\Z))", value) else value

    # The byte-order mark is what tells Excel that accents are in UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([map(cell, row) for row in rows])


def _write_workbook(path: Path, rows: Rows) -> None:
    """Excel strips leading zeros from a CSV as it opens it. Here IDs are typed as text."""
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("Grades")
    sheet.freeze_panes = "C2"
    for column in "ABC":
        sheet.column_dimensions[column].width = 20

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value))
        text.data_type = "s"
        return text

    for row in rows:
        sheet.append([cell(value) for value in row])
    workbook.save(path)
