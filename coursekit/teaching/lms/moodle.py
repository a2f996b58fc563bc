"""Moodle: its downloads, its gradebook export and grading worksheet, and its import file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import PurePosixPath

from coursekit.errors import listed
from coursekit.teaching.collecting.headings import meaning
from coursekit.teaching.collecting.inbox import Sender
from coursekit.teaching.collecting.roster import Roster, Student, matching_heading
from coursekit.teaching.collecting.times import read_time
from coursekit.teaching.lms import (
    Grade,
    ImportFile,
    RosterRows,
    maximum_of,
    scaling,
    stated_maximum,
)

NAME = "Moodle"
ROSTER_HEADINGS = ["Identifier", "Full name", "Last modified (grade)"]
_FOLDER = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_(?P<plugin>[a-z]*).*")
_ITEM = re.compile(r"(?:[^:]+: )?(.+) \((?:Real|Punkte|Brut|Reale|Echt)\)")
_PARTICIPANT = re.compile(r"\D{4,}(\d+)")
_TIME = re.compile(r".+ \(\D+\)")
_DRAFT = ("Draft", "Entwurf", "Brouillon", "Borrador", "Rascunho", "Bozza", "Concept")
_IDS = ("idnumber", "emailaddress", "email", "username")
# Blind marking puts this word in place of every name.
_NOBODY = ("Participant", "Participante", "Partecipante", "Teilnehmerin", "Deelnemer")


@dataclass(frozen=True)
class Worksheet:
    """The headings of a grading worksheet, in its own language."""

    identifier: str
    grade: str
    maximum: str
    handed_in: str


def worksheet_of(headings: Sequence[str], row: Mapping[str, str]) -> Worksheet | None:
    """Other languages are known by the order of the columns, which is the same in all."""
    english = {meaning(heading): heading for heading in headings}
    if "grade" in english and english.keys() & {"identifier", "maximumgrade"}:
        names = ("identifier", "grade", "maximumgrade", "lastmodifiedsubmission")
        return Worksheet(*(english.get(name, "") for name in names))
    times = [i for i, heading in enumerate(headings) if _TIME.fullmatch(heading)]
    if len(times) != 2 or not _PARTICIPANT.fullmatch(row.get(headings[0], "")):
        return None
    for i in reversed(range(2, times[0])):
        if re.fullmatch(r"\d+[.,]\d+", row.get(headings[i], "")):
            return Worksheet(headings[0], headings[i - 1], headings[i], headings[times[0]])
    return None


def _worksheet(roster: Roster | None) -> Worksheet | None:
    return worksheet_of(roster.headings, roster.students[0].columns) if roster else None


def students_and_maxima(rows: RosterRows) -> tuple[RosterRows, dict[str, float]]:
    worksheet = worksheet_of(list(rows[0]), rows[0]) if rows else None
    most = worksheet and stated_maximum(rows[0].get(worksheet.maximum, ""))
    return rows, {worksheet.grade: most} if worksheet and most else {}


def id_of(student: Student) -> str:
    """Only the grading worksheet has the number, as "Participant 31"."""
    worksheet = worksheet_of(list(student.columns), student.columns)
    cell = student.columns.get(worksheet.identifier if worksheet else "Identifier", "")
    return number[1] if (number := _PARTICIPANT.fullmatch(cell)) else ""


def is_worksheet(roster: Roster) -> bool:
    return _worksheet(roster) is not None and bool(id_of(roster.students[0]))


def is_anonymous(worksheet: Roster) -> bool:
    first, headings = worksheet.students[0], _worksheet(worksheet)
    return headings is not None and first.id == first.columns.get(headings.identifier)


def without_worksheet(roster: Roster) -> Roster:
    """Its students, less the numbers and times that hold for one assignment only."""
    if not is_worksheet(roster):
        return roster
    headings = [each for each in roster.headings[1:] if meaning(each) in _IDS]
    students = [
        replace(student, columns={each: student.columns.get(each, "") for each in headings})
        for student in roster.students
    ]
    return Roster(students, headings)


def _upload(path: str) -> re.Match[str] | None:
    return next(filter(None, map(_FOLDER.fullmatch, PurePosixPath(path).parts)), None)


def is_for_another_assignment(roster: Roster, paths: Sequence[str]) -> bool:
    """Moodle numbers the participants afresh for each assignment."""
    if not is_worksheet(roster):
        return False
    numbers = {match["id"] for match in map(_upload, paths) if match}
    return bool(numbers) and not numbers & set(map(id_of, roster.students))


def with_work(roster: Roster | None) -> list[Student]:
    """Those for whom the worksheet gives a time of handing in."""
    if not roster or not (worksheet := _worksheet(roster)):
        return []
    return [
        student
        for student in roster.students
        if read_time(student.columns.get(worksheet.handed_in, ""))
        and not _cell(student.columns, "status").startswith(("No submission", "Reopened"))
    ]


def _cell(row: Mapping[str, str], wanted: str) -> str:
    return next((cell for heading, cell in row.items() if meaning(heading) == wanted), "")


def _due(row: Mapping[str, str]) -> datetime | None:
    """The only date that a status ever holds is that of an extension, in whatever language."""
    remarks = _cell(row, "status").split(" - ")
    dates = [_cell(row, "duedate"), *(re.sub(r"^\D*:", "", remark) for remark in remarks)]
    return max(filter(None, map(read_time, dates)), default=None)


def senders(typed_ids: Mapping[str, str], roster: Roster | None) -> dict[str, Sender]:
    worksheet = _worksheet(roster)
    rows = {id_of(s): s.columns for s in roster.students} if roster and worksheet else {}
    found = {}
    for path in typed_ids:
        if match := _upload(path):
            row = rows.get(match["id"], {})
            status = _cell(row, "status")
            is_late = bool(re.search(r"\blate\b", status)) if status.startswith("Submit") else None
            is_folder = match.string != PurePosixPath(path).name
            found[path] = Sender(
                NAME,
                match["id"],
                "" if match["name"] in _NOBODY else match["name"],
                time=read_time(row.get(worksheet.handed_in, "")) if worksheet else None,
                is_late=is_late,
                reply_to=f"{match.string if is_folder else match.string[: match.end('plugin')]}/",
                due=_due(row),
                is_draft=status.startswith(_DRAFT),
            )
    if len(found) >= len(typed_ids) / 2:
        return found
    return {path: sender for path, sender in found.items() if roster and roster.named(sender.name)}


def paperwork(paths: Sequence[str]) -> set[str]:
    return set()


def import_file(
    grades: Sequence[Grade], title: str, out_of: float, roster: Roster | None
) -> ImportFile:
    if roster and (worksheet := _worksheet(roster)):
        return _filled_in(worksheet, roster, grades, out_of)
    known, own = roster.students[0].columns if roster else {}, roster.headings if roster else []
    heading = matching_heading(title, {each: m[1] for each in own if (m := _ITEM.fullmatch(each))})
    ids = [each for each in known if meaning(each) in _IDS] or ["ID number"]
    factor, notes = scaling(NAME, heading or title, out_of, roster)
    if heading:
        notes.insert(0, f"The Moodle import file fills the roster's column “{heading}”.")
    rows: list[list[object]] = [[*ids, heading or title]]
    for grade in grades:
        cells = {"ID number": grade.id} | (grade.student.columns if grade.student else {})
        rows.append([*(cells.get(each, "") for each in ids), grade.scaled(factor)])
    return ImportFile(rows, notes, maximum_of(heading or title, roster))


def _filled_in(
    worksheet: Worksheet, roster: Roster, grades: Sequence[Grade], out_of: float
) -> ImportFile:
    known = roster.students[0].columns
    headings = [each for each in roster.headings if each in known or each == worksheet.grade]
    # Feedback comments come last, after both times. Sent back, they would erase newer ones.
    times = [position for position, each in enumerate(headings) if _TIME.fullmatch(each)]
    end = max(times[1], headings.index(worksheet.grade)) + 1 if len(times) > 1 else None
    headings = [each for each in headings[:end] if meaning(each) != "feedbackcomments"]
    factor, notes = scaling(NAME, worksheet.grade, out_of, roster)
    notes.insert(0, f"The Moodle import file fills the roster's column “{worksheet.grade}”.")
    by_number = {id_of(student): student.columns for student in roster.students}
    rows: list[list[object]] = [[*headings]]
    unknown, locked = [], []
    for grade in grades:
        columns = grade.student.columns if grade.student else {}
        if is_anonymous(roster):
            columns = by_number.get(grade.sender.id, {}) if grade.sender else {}
        if not _PARTICIPANT.fullmatch(columns.get(worksheet.identifier, "")):
            unknown.append(grade.id)
        if columns.get("Grade can be changed") == "No":
            locked.append(grade.id)
        cells = {"ID number": grade.id, **columns, worksheet.grade: grade.scaled(factor)}
        rows.append([cells.get(each, "") for each in headings])
    if unknown:
        advice = "Download today's grading worksheet, and grade again with it as --roster."
        if is_anonymous(roster):
            advice = (
                "An anonymous worksheet knows a student only by their file, so enter these by hand."
            )
        notes.append(
            f"Moodle will skip {listed(unknown, most=50)}, for want of a participant number. "
            f"{advice}"
        )
    if locked:
        notes.append(
            f"Moodle will skip {listed(locked, most=50)}, whose grades are locked or overridden in "
            "its gradebook."
        )
    return ImportFile(rows, notes, maximum_of(worksheet.grade, roster))
