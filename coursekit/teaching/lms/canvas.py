"""Canvas: its downloads, its gradebook export and its import file."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from coursekit.errors import listed
from coursekit.teaching.collecting.inbox import Sender
from coursekit.teaching.collecting.roster import Roster, Student, matching_heading, name_parts
from coursekit.teaching.lms import (
    Grade,
    ImportFile,
    RosterRows,
    maximum_of,
    scaling,
    stated_maximum,
)

NAME = "Canvas"
ROSTER_HEADINGS = CANVAS_COLUMNS = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
_FILE = re.compile(
    r"(?!(?:LATE_)?anon_)(?P<name>.*?)(?P<late>_(?:LATE|late))?_(?P<user>[1-9]\d*)_(?P<attachment>[1-9]\d*)_(?P<own>.+)"
)
_ANONYMOUS = re.compile(r"(?P<late>LATE_)?anon_[^\W_]+_\d+_(?P<own>.+)")
_ITEM = re.compile(r"(.+) \(\d+\)")
_NOBODYS_NAME = re.compile(
    r"(hw|homework|assignment|week|econ\w*|ps|pset|problemset|chapter|ch|lab)\d*"
)


def students_and_maxima(rows: RosterRows) -> tuple[RosterRows, dict[str, float]]:
    students, maxima = [], {}
    for row in rows:
        if "LastName" in row and "FirstName" in row and "Student" not in row:
            row = {"Student": ", ".join(filter(None, [row["LastName"], row["FirstName"]]))} | row
        if row.get("Student") == "Points Possible":
            maxima = {
                heading: most for heading, cell in row.items() if (most := stated_maximum(cell))
            }
        elif row.get("Student") not in ("Student, Test", "Test Student") and not _is_policy(row):
            students.append(row)
    return students, maxima


def _is_policy(row: Mapping[str, str]) -> bool:
    """The row under the headings that says of each item whether its grades are posted by hand."""
    is_export = {"Student", "ID"} <= row.keys()
    return is_export and not any(row.get(heading) for heading in CANVAS_COLUMNS)


def id_of(student: Student) -> str:
    is_export = {"Student", "ID"} <= student.columns.keys() and len(
        student.columns.keys() & CANVAS_COLUMNS
    ) > 2
    return student.columns["ID"] if is_export else ""


def senders(typed_ids: Mapping[str, str], roster: Roster | None) -> dict[str, Sender]:
    """A student's own name for a file can have Canvas's form, so the form alone proves nothing."""
    matches = {path: m for path in typed_ids if (m := _FILE.fullmatch(PurePosixPath(path).name))}
    users = {id_of(student): student for student in roster.students} if roster else {}
    confirmed = {
        path for path, match in matches.items() if roster and _is_on_roster(match, roster, users)
    }
    is_whole = len(matches) == len(typed_ids) and _are_numbered_by_canvas(matches, typed_ids)
    found = {match["user"] for match in matches.values()}
    if roster and any(student.name for student in roster.students):
        is_canvas = len(confirmed) > len(typed_ids) / 2 or (
            is_whole and len(found) > 1 and found <= users.keys()
        )
    else:
        is_canvas = is_whole
    return {
        path: Sender(
            NAME,
            match["user"],
            match["name"] or "?",
            path in confirmed or len(found) > 1,
            is_late=bool(match["late"]),
            reply_to=match.string[: match.start("own")],
        )
        for path, match in matches.items()
        if is_canvas or path in confirmed
    }


def anonymous_upload(path: str) -> tuple[bool, str] | None:
    """Whether it is late, and how to name a reply. An anonymous download names no sender."""
    match = _ANONYMOUS.fullmatch(PurePosixPath(path).name)
    return (bool(match["late"]), match.string[: match.start("own")]) if match else None


def paperwork(paths: Sequence[str]) -> set[str]:
    return set()


def _is_on_roster(match: re.Match[str], roster: Roster, users: Mapping[str, Student]) -> bool:
    if any(users):
        student, written = users.get(match["user"]), "".join(name_parts(match["name"]))
        parts = name_parts(student.name) if student else []
        return any(len(part) > 2 and part in written for part in parts) or student in roster.named(
            written
        )
    return len(name_parts(match["name"])) <= 1 and bool(roster.named(match["name"]))


def _are_numbered_by_canvas(
    matches: Mapping[str, re.Match[str]], typed_ids: Mapping[str, str]
) -> bool:
    """Canvas gives a user one number and a name in lower case, and each upload the next number."""
    people = {(match["user"], match["name"]) for match in matches.values()}
    uploads = [match["attachment"] for match in matches.values()]
    names = {name for _, name in people}
    return (
        len({user for user, _ in people}) == len(people) < 2 * len(names)
        and len(set(uploads)) == len(uploads)
        and max(map(len, uploads)) <= min(map(len, uploads)) + 1
        and all(
            re.fullmatch(r"[^\W_A-Z]*(-+[^\W_A-Z]+)*", name) and not _NOBODYS_NAME.fullmatch(name)
            for name in names
        )
        and not set(uploads) & {typed.lstrip("0") for typed in typed_ids.values()}
        and len({PurePosixPath(path).parent for path in matches}) == 1
    )


def import_file(
    grades: Sequence[Grade], title: str, out_of: float, roster: Roster | None
) -> ImportFile:
    # An export heads an existing assignment "Title (1234)", and that number finds it for certain.
    items = {
        heading: m[1]
        for heading in (roster.headings if roster else [])
        if (m := _ITEM.fullmatch(heading))
    }
    heading = matching_heading(title, items)
    factor, notes = scaling(NAME, heading or title, out_of, roster)
    if heading:
        notes.insert(0, f"The Canvas import file fills the roster's column “{heading}”.")
    elif roster and any(map(id_of, roster.students)):
        notes.append(
            f"No one column of the roster is called “{title}”, so Canvas will offer to make a new "
            "assignment. To fill an existing one, give the import file its "
            f"heading{': ' * bool(items)}{listed(items)}."
        )
    rows: list[list[object]] = [
        [*CANVAS_COLUMNS, heading or title],
        ["Points Possible", *[""] * 4, factor * out_of],
    ]
    for grade in grades:
        if grade.student and id_of(grade.student):
            columns = grade.student.columns
        elif grade.sender and grade.sender.system == NAME and grade.sender.is_sure:
            columns = {"Student": grade.name or grade.id, "ID": grade.sender.id}
        else:
            columns = {"Student": grade.name or grade.id, "SIS User ID": grade.id}
        rows.append(
            [*(columns.get(each, "") for each in CANVAS_COLUMNS), grade.scaled(factor, "EX")]
        )
    return ImportFile(rows, notes, maximum_of(heading or title, roster))
