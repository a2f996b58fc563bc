"""Blackboard: its downloads, its Grade Center export and its import file."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import takewhile
from pathlib import PurePosixPath

from coursekit.teaching.collecting.headings import meaning
from coursekit.teaching.collecting.inbox import Sender
from coursekit.teaching.collecting.roster import Roster, Student, matching_heading
from coursekit.teaching.lms import (
    Grade,
    ImportFile,
    RosterRows,
    maximum_of,
    scaling,
    stated_maximum,
)

NAME = "Blackboard"
ROSTER_HEADINGS = ["Username"]
# The word before the time is "attempt" in the user's language.
_FILE = re.compile(
    r"(?P<start>.+?_.+?)_[^\W\d_]+_(?P<time>\d{4}-[01]\d-[0-3]\d(?:-[0-5]\d){3})"
    r"(?:(?P<receipt>\.txt)|_.+)"
)
_ITEM = re.compile(r"(?P<title>.+?)(?: \[[^\[\]\d]*(?P<most>\d[\d.,]*)?[^\[\]]*\])? ?\|\d+")


def students_and_maxima(rows: RosterRows) -> tuple[RosterRows, dict[str, float]]:
    items = filter(None, map(_ITEM.fullmatch, rows[0] if rows else []))
    maxima = {item.string: most for item in items if (most := stated_maximum(item["most"] or ""))}
    return [row for row in rows if not _username(row).endswith("_previewuser")], maxima


def _username(columns: Mapping[str, str]) -> str:
    return next((cell for heading, cell in columns.items() if meaning(heading) == "username"), "")


def id_of(student: Student) -> str:
    return _username(student.columns).casefold()


def _matches(paths: Sequence[str]) -> dict[str, re.Match[str]]:
    found = {path: m for path in paths if (m := _FILE.fullmatch(PurePosixPath(path).name))}
    return found if len(found) > len(paths) / 2 else {}


def senders(typed_ids: Mapping[str, str], roster: Roster | None) -> dict[str, Sender]:
    """A name starts Title_user, and either part may have underscores of its own."""
    matches = _matches(list(typed_ids))
    users = set(map(id_of, roster.students)) if roster else set()
    columns = zip(*(match["start"].split("_")[:-1] for match in matches.values()), strict=False)
    title_parts = max(len(list(takewhile(lambda parts: len(set(parts)) == 1, columns))), 1)
    found = {}
    for path, match in matches.items():
        parts = match["start"].casefold().split("_")
        endings = ["_".join(parts[i:]) for i in range(1, len(parts))]
        user = next((each for each in endings if each in users), "_".join(parts[title_parts:]))
        is_sure = user in users or title_parts == 1
        found[path] = Sender(NAME, user, "", is_sure, _time(match["time"]))
    return found


def _time(text: str) -> datetime | None:
    try:
        return datetime.strptime(text, "%Y-%m-%d-%H-%M-%S")
    except ValueError:
        return None


def paperwork(paths: Sequence[str]) -> set[str]:
    """Receipts. One whose sender attached no file at all is left to be noticed."""
    matches = _matches(paths)
    with_files = {match["start"] for match in matches.values() if not match["receipt"]}
    return {path for path, m in matches.items() if m["receipt"] and m["start"] in with_files}


def import_file(
    grades: Sequence[Grade], title: str, out_of: float, roster: Roster | None
) -> ImportFile:
    own = roster.headings if roster else []
    items = {each: m["title"] for each in own if (m := _ITEM.fullmatch(each))}
    heading = matching_heading(title, items)
    factor, notes = scaling(NAME, heading or title, out_of, roster)
    if heading:
        notes.insert(0, f"The Blackboard import file fills the roster's column “{heading}”.")
    elif items or any(grade.sender and grade.sender.system == NAME for grade in grades):
        notes.append(
            f"No column of a Blackboard export was found for “{title}”, so Blackboard will make a "
            "new one. To fill an existing column, give the import file its heading as exported."
        )
    user_heading = next((each for each in own if meaning(each) == "username"), "Username")
    rows: list[list[object]] = [[user_heading, heading or title]]
    for grade in grades:
        user = _username(grade.student.columns) if grade.student else ""
        if not user and grade.sender and grade.sender.system == NAME and grade.sender.is_sure:
            user = grade.sender.id
        rows.append([user or grade.id, grade.scaled(factor)])
    return ImportFile(rows, notes, maximum_of(heading or title, roster))
