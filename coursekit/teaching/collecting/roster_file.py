"""Reading a roster: an LMS's gradebook export, or any table with a column of IDs.

Nothing is guessed about a row. Below the headings, each one is a student, is a row that an LMS is
known to add, or stops the reading.
"""

from collections import Counter
from pathlib import Path

from coursekit.data import statistical_files
from coursekit.data.grid import Row
from coursekit.data.options import Options
from coursekit.data.reading import read
from coursekit.errors import CourseError, listed, one_of, warn
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.headings import meaning
from coursekit.teaching.collecting.roster import Roster, Student
from coursekit.teaching.lms import moodle, systems
from coursekit.teaching.sheets import Sheet, find_sheet

# In the order in which students are likely to know them.
_ID_COLUMNS = ["sisuserid", "idnumber", "studentid", "studentnumber", "orgdefinedid"]
_ID_COLUMNS += ["sisloginid", "username", "id", "emailaddress", "email"]
_LINE = "\n"
"""The key under which a row carries its line. No heading can equal it."""


def read_roster(path: Path, id_column: str | None = None, *, for_grading: bool = False) -> Roster:
    """For grading, it may be an anonymous Moodle worksheet, which has only participant numbers."""
    sheet = _sheet(path, id_column)
    headings, rows = _distinct(sheet.headings, path), []
    for row in sheet.rows:
        if sheet.stray_cells_of(row):
            raise CourseError(
                f"{path.name}, line {row.line}: it has more cells than there are headings. Put a "
                "name with a comma in quotes."
            )
        cells = sheet.cells_of(row)
        if cells != sheet.headings:  # Two lists that were pasted together repeat their headings.
            rows.append(dict(zip(headings, cells, strict=True)) | {_LINE: f"line {row.line}"})
    by_meaning = {meaning(heading): heading for heading in reversed(headings)}
    id_headings = [by_meaning[name] for name in _ID_COLUMNS if name in by_meaning]
    worksheet = moodle.worksheet_of(headings, rows[0] if rows else {})
    if worksheet:
        # "Participant 31" is no ID that a student knows, though German heads it "ID".
        id_headings = [heading for heading in id_headings if heading != worksheet.identifier]
    if worksheet and for_grading and id_column and not _has(headings, id_column):
        id_column = None  # It names a column of the roster that the worksheet is joined to.
    main = [one_of("column", id_column, headings)] if id_column else id_headings
    if not main and worksheet and worksheet.identifier and for_grading:
        main = [worksheet.identifier]
    if not main:
        raise _no_ids(path, headings)
    maxima, kept = dict[str, float](), set(headings if worksheet else id_headings)
    for system in systems():
        rows, stated = system.students_and_maxima(rows)
        maxima |= stated
        kept |= set(system.ROSTER_HEADINGS)
    students = [_student(row, main, id_headings, kept, path) for row in rows]
    uses = Counter(plain_id(student.id) for student in students)
    if repeated := [each for each, count in uses.items() if count > 1]:
        raise CourseError(f"{path.name} lists these IDs more than once: {listed(repeated)}.")
    if not students:
        raise CourseError(f"{path.name} lists no students.")
    return Roster(students, headings, maxima)


def _has(headings: list[str], heading: str) -> bool:
    return heading.lower() in (each.lower() for each in headings)


def _no_ids(path: Path, headings: list[str]) -> CourseError:
    return CourseError(
        f"{path.name} has no column of student IDs among {listed(headings)}. "
        "Name it with --id-column."
    )


def _sheet(path: Path, id_column: str | None) -> Sheet:
    if not path.is_file():
        raise CourseError(f"There is no file {path}.")
    with path.open("rb") as file:
        start = file.read(200)
    kinds = (statistical_files.is_stata, statistical_files.is_spss, statistical_files.is_r)
    if any(is_such(start) for is_such in kinds) or path.suffix.lower() in (
        ".rds",
        ".rda",
        ".rdata",
    ):
        frame = read(path, Options(), keeps_text=lambda _: True).fillna("")
        return Sheet(list(frame), [Row(n, list(c)) for n, c in enumerate(frame.to_numpy(), 2)])

    def are_headings(cells: list[str]) -> bool:
        meanings = set(map(meaning, cells))
        return bool(meanings & {*_ID_COLUMNS, "identifier", "identifiant", "identificador"})

    sheet = find_sheet(path, lambda cells: _has(cells, id_column)) if id_column else None
    # Failing both, the first row serves to say which columns there are.
    sheet = sheet or find_sheet(path, are_headings) or find_sheet(path, lambda _: True)
    if sheet is None:
        raise CourseError(f"{path.name} is empty.")
    if not sheet.is_utf8:
        warn(f"{path.name} is not UTF-8. If names come out wrong, save it as UTF-8 CSV.")
    return sheet


def _distinct(headings: list[str], path: Path) -> list[str]:
    """Two items of a gradebook may share a name, but it must be clear which column has the IDs."""
    uses, distinct = Counter[str](), []
    for heading in headings:
        uses[heading] += 1
        if uses[heading] > 1 and meaning(heading) in _ID_COLUMNS:
            raise CourseError(f"{path.name} has two columns called {heading}.")
        distinct.append(heading if uses[heading] == 1 else f"{heading} {uses[heading]}")
    return distinct


def _student(
    row: dict[str, str], main: list[str], id_headings: list[str], kept: set[str], path: Path
) -> Student:
    name = _name_in(row)
    ids = [row[heading] for heading in main if plain_id(row[heading])]
    if not ids:
        about = name or next(filter(None, row.values()))
        raise CourseError(
            f"In {path.name}, {about} has no {main[0]} ({row[_LINE]}). Fill it in, or delete the "
            "row if it is no student."
        )
    others = [row[heading] for heading in id_headings if plain_id(row[heading])]
    return Student(ids[0], name, others, {h: cell for h, cell in row.items() if h in kept})


def _name_in(row: dict[str, str]) -> str:
    cells = {meaning(str(heading)): cell for heading, cell in row.items()}
    parts = [cells.get(part, "") for part in ("firstname", "lastname", "surname")]
    whole = [cells.get(part, "") for part in ("student", "name", "fullname", "studentname")]
    return " ".join(filter(None, parts)) or next(filter(None, whole), "")
