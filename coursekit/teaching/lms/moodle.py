"""Moodle: its downloads, its gradebook export and grading worksheet, and its import file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from coursekit.errors import listed
from coursekit.teaching.collecting.headings import meaning
from coursekit.teaching.collecting.inbox import Sender
from coursekit.teaching.collecting.roster import Roster, Student, matching_heading
from coursekit.teaching.collecting.times import read_time
from coursekit.teaching.lms import Grade, ImportFile, RosterRows, scaling, stated_maximum

NAME = "Moodle"
ROSTER_HEADINGS = ["Identifier", "Full name", "Last modified (grade)"]
_FOLDER = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_(?P<plugin>[a-z]*).*")
_ITEM = re.compile(r"(?:[^:]+: )?(.+) \((?:Real|Punkte|Brut|Reale|Echt)\)")
_PARTICIPANT = re.compile(r"\D{4,}(\d+)")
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
    times = [i for i, heading in enumerate(headings) if re.fullmatch(r".+ \(\D+\)", heading)]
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


def senders(typed_ids: Mapping[str, str], roster: Roster | None) -> dict[str, Sender]:
    worksheet = _worksheet(roster)
    rows = {id_of(s): s.columns for s in roster.students} if roster and worksheet else {}
    found = {}
    for path in typed_ids:
        if match := next(filter(None, map(_FOLDER.fullmatch, PurePosixPath(path).parts)), None):
            row = rows.get(match["id"], {})
            status = row.get("Status", "")
            is_late = bool(re.search(r"\blate\b", status)) if status.startswith("Submit") else None
            is_folder = match.string != PurePosixPath(path).name
            found[path] = Sender(
                NAME,
                match["id"],
                "" if match["name"] in _NOBODY else match["name"],
                time=read_time(row.get(worksheet.handed_in, "")) if worksheet else None,
                is_late=is_late,
                reply_to=f"{match.string if is_folder else match.string[: match.end('plugin')]}/",
            )
    if len(found) >= len(typed_ids) / 2:
        return found
    return {path: sender for path, sender in found.items() if roster and roster.named(sender.name)}


def paperwork(paths: Sequence[str]) -> set[str]:
    return set()


def import_file(
    grades: Sequence[Grade], title: str, out_of: float, roster: Roster | None
) -> ImportFile:
    known, own = roster.students[0].columns if roster else {}, roster.headings if roster else []
    if worksheet := _worksheet(roster):
        heading: str | None = worksheet.grade
        headings = [each for each in own if each in known or each == heading]
    else:
        items = {each: m[1] for each in own if (m := _ITEM.fullmatch(each))}
        heading = matching_heading(title, items)
        headings = [each for each in known if meaning(each) in _IDS] or ["ID number"]
        headings.append(heading or title)
    factor, notes = scaling(NAME, heading or title, out_of, roster)
    if heading:
        notes.insert(0, f"The Moodle import file fills the roster's column “{heading}”.")
    if worksheet and (unknown := [g.id for g in grades if not (g.student and id_of(g.student))]):
        notes.append(
            f"Moodle will skip {listed(unknown, most=50)}, for want of a participant number. "
            "Download today's grading worksheet, and grade again with it as --roster."
        )
    rows: list[list[object]] = [[*headings]]
    for grade in grades:
        cells: dict[str, object] = {"ID number": grade.id}
        cells |= grade.student.columns if grade.student else {}
        cells[heading or title] = grade.scaled(factor)
        rows.append([cells.get(each, "") for each in headings])
    return ImportFile(rows, notes)
