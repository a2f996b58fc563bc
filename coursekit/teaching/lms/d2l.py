"""D2L Brightspace: its downloads, its grades export and its import file."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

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

NAME = "D2L"
ROSTER_HEADINGS = ["OrgDefinedId", "Username"]
_END = "End-of-Line Indicator"
_IDS = ("orgdefinedid", "username")
# This starts the name of each file or, in other downloads, is the name of its folder.
_UPLOAD = re.compile(
    r"(?P<start>(?P<user>\d+)-\d+ - (?P<name>.+?) - (?P<time>(?:(?! - ).)*\d{4}(?:(?! - ).)*))"
    r"(?P<own> - .+)?"
)
_ITEM = re.compile(
    r"(?P<column>(?P<title>.+) Points Grade)(?: <.*?MaxPoints:(?P<most>[\d.,]+).*>)?"
)


def students_and_maxima(rows: RosterRows) -> tuple[RosterRows, dict[str, float]]:
    headings = list(rows[0]) if rows else []
    ids = [heading for heading in headings if meaning(heading) in _IDS]
    rows = [row | {heading: row[heading].removeprefix("#") for heading in ids} for row in rows]
    items = filter(None, map(_ITEM.fullmatch, headings))
    maxima = {item.string: most for item in items if (most := stated_maximum(item["most"] or ""))}
    return rows, maxima


def id_of(student: Student) -> str:
    """No export has the number that a download uses, so senders are known by name."""
    return ""


def _upload(path: str) -> re.Match[str] | None:
    return next(filter(None, map(_UPLOAD.fullmatch, PurePosixPath(path).parts)), None)


def senders(typed_ids: Mapping[str, str], roster: Roster | None) -> dict[str, Sender]:
    return {
        path: Sender(
            NAME,
            match["user"],
            match["name"],
            time=read_time(match["time"]),
            reply_to=match["start"] + (" - " if match["own"] else "/"),
        )
        for path in typed_ids
        if (match := _upload(path))
    }


def paperwork(paths: Sequence[str]) -> set[str]:
    pages = {path for path in paths if f"/{path}".endswith("/index.html") and not _upload(path)}
    return pages if pages and any(map(_upload, paths)) else set()


def import_file(
    grades: Sequence[Grade], title: str, out_of: float, roster: Roster | None
) -> ImportFile:
    own = roster.headings if roster else []
    items = {each: m for each in own if (m := _ITEM.fullmatch(each))}
    heading = matching_heading(title, {each: match["title"] for each, match in items.items()})
    factor, notes = scaling(NAME, heading or title, out_of, roster)
    if heading:
        notes.insert(0, f"The D2L import file fills the roster's column “{heading}”.")
    elif _END in own:
        notes.append(
            f"No one column of the roster is called “{title}”, so D2L will offer to make a new "
            "grade item. To fill an existing one, put its name before “Points Grade”."
        )
    ids = [each for each in own if meaning(each) in _IDS] or ["OrgDefinedId"]
    column = items[heading]["column"] if heading else f"{title} Points Grade"
    rows: list[list[object]] = [[*ids, column, _END]]
    for grade in grades:
        columns = {"OrgDefinedId": grade.id} | (grade.student.columns if grade.student else {})
        rows.append([*(f"#{columns.get(each, '')}" for each in ids), grade.scaled(factor), "#"])
    return ImportFile(rows, notes, maximum_of(heading or title, roster))
