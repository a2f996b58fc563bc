"""What the last grading into a folder gave, and what has changed since."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from coursekit.errors import CourseError, listed
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.roster import Roster
from coursekit.teaching.marking.adjustments import Table
from coursekit.teaching.marking.marks import Mark
from coursekit.teaching.marking.results import (
    ABSENT,
    ATTENTION,
    EXCUSED,
    GRADED,
    NOT_ON_ROSTER,
    STATUSES,
    UNMARKED,
    Result,
)
from coursekit.teaching.setting.key_file import Key
from coursekit.teaching.sheets import plain_number, sheet_rows

_MEMORY, _VERSION = ".adjusted-with.json", 2


@dataclass(frozen=True)
class Standing:
    """One student's row in grades.csv."""

    id: str
    name: str
    status: str
    points: float | None
    out_of: float | None
    marks: list[float | None]
    penalty: float
    file: str


@dataclass(frozen=True)
class Earlier:
    """Everything is by plain ID. It is all empty if the folder has no results of this key."""

    standings: dict[str, Standing] = field(default_factory=dict)
    tables: list[str] = field(default_factory=list)
    sources: dict[str, dict[str, str]] = field(default_factory=dict)
    """Who gave the points, by the number of each question that was not marked automatically."""
    files: dict[str, str] = field(default_factory=dict)
    """The file that each student is known to have handed in, at any grading into this folder."""
    students: frozenset[str] = frozenset()
    """All who were ever listed here, so that one who withdraws is not taken for a typing error."""
    ruled_work: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Change:
    id: str
    name: str
    before: str
    after: str
    reasons: list[str]
    had_total: bool
    has_total: bool


def read_earlier(out: Path, key: Key, roster: Roster | None) -> Earlier:
    if not (out / "grades.csv").exists():
        return Earlier()
    try:
        memory = json.loads((out / _MEMORY).read_bytes()) if (out / _MEMORY).exists() else {}
        if memory.get("version", 1) > _VERSION:
            raise CourseError("they were written by a newer version of the course")
        if memory.get("key", key.id) != key.id:
            return Earlier(notes=[f"{out} held another assignment's results, now in earlier/."])
        standings = _standings(out / "grades.csv", key, roster)
        is_known = [own for own, each in standings.items() if each.status != ATTENTION or roster]
        files = {own: standings[own].file for own in is_known if standings[own].file}
        return Earlier(
            standings,
            list(memory.get("adjust", [])),
            {own: dict(each) for own, each in memory.get("sources", {}).items()},
            dict(memory.get("files", {})) | files,
            frozenset([*memory.get("students", []), *is_known]),
            dict(memory.get("ruled_work", {})),
        )
    except (ValueError, TypeError, AttributeError) as error:
        reason = str(error).rstrip(".") if isinstance(error, CourseError) else "they are damaged"
        return Earlier(notes=[f"The earlier results in {out} could not be compared: {reason}."])


def _standings(file: Path, key: Key, roster: Roster | None) -> dict[str, Standing]:
    known, found = roster.by_id() if roster else {}, list[tuple[str, Standing]]()
    for line, row in sheet_rows(file, ["id", "status", "points", "out_of"]):
        if row["status"] not in STATUSES:
            raise CourseError(f"line {line} of {file.name} has no known status")
        own = plain_id(row["id"])
        is_nobodys = f"ID {own} {NOT_ON_ROSTER}" in row.get("notes", "") and own not in known
        if own and not (row["status"] == ATTENTION and is_nobodys):
            marks = [_number(row.get(f"q{n + 1}", "")) for n in range(len(key.questions))]
            points, out_of, penalty = (
                _number(row.get(n, "")) for n in ("points", "out_of", "penalty")
            )
            about = (row["id"], row.get("name", ""), row["status"], points, out_of)
            standing = Standing(*about, marks, penalty or 0, row.get("file", ""))
            found.append((plain_id(known[own].id) if own in known else own, standing))
    # Of a student's rows the best settled counts, so it comes last.
    return dict(sorted(found, key=lambda pair: -STATUSES.index(pair[1].status)))


def _number(cell: str) -> float | None:
    try:
        return float(cell) if cell else None
    except ValueError:  # A word, or a spreadsheet's decimal comma.
        return plain_number(cell)


def remember(
    folder: Path,
    key: Key,
    tables: Sequence[Table],
    results: list[Result],
    earlier: Earlier,
    ruled_work: dict[str, str],
) -> None:
    """Write what the next grading needs to know, beyond what grades.csv says."""
    sources = {
        own: {str(number): m.source for number, m in enumerate(result.marks, 1) if m.source}
        for own, result in _by_student(results).items()
    }
    memory: dict[str, Any] = {"version": _VERSION, "key": key.id}
    memory["adjust"] = [table.path.name for table in tables]
    memory["sources"] = {own: each for own, each in sources.items() if each}
    memory["files"] = {plain_id(r.id): r.missing_file for r in results if r.missing_file}
    memory["students"] = sorted(earlier.students - sources.keys())
    memory["ruled_work"] = ruled_work
    (folder / _MEMORY).write_text(json.dumps(memory))


def key_of(folder: Path) -> str | None:
    """The ID of the key with which a folder of grades was made, if it says."""
    try:
        return str(json.loads((folder / _MEMORY).read_bytes())["key"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def forgotten_tables(earlier: Earlier, tables: Sequence[Table]) -> list[str]:
    """A regrade that leaves out a table of adjustments must not do so in silence."""
    missing = sorted(set(earlier.tables) - {table.path.name for table in tables})
    note = f"The last grading here used --adjust {listed(missing)}, and this one does not."
    return [note] if missing else []


def _by_student(results: list[Result]) -> dict[str, Result]:
    real = (r for r in results if r.id and (r.student or r.status != ATTENTION or r.awaits_ruling))
    return {plain_id(r.id): r for r in sorted(real, key=lambda r: -STATUSES.index(r.status))}


def _in_words(status: str, points: float | None, out_of: float | None) -> str:
    return f"{points or 0:.10g} of {out_of or 0:.10g}" if status == GRADED else status


def changes_since(earlier: Earlier, results: list[Result], key: Key) -> list[Change]:
    """Those who had a total come first, since theirs may already be in the LMS."""
    if not earlier.standings:
        return []
    now = {plain_id(r.id): r for r in results if plain_id(r.id) in earlier.standings}
    now |= _by_student(results)
    changes = []
    for own in sorted(now.keys() | earlier.standings.keys()):
        old, new = earlier.standings.get(own), now.get(own)
        before = _in_words(old.status, old.points, old.out_of) if old else "not listed"
        after = _in_words(new.status, new.points, key.points) if new else "not listed"
        if before == after or {before, after} == {ABSENT, "not listed"}:
            continue
        who = new or earlier.standings[own]
        reasons = _reasons(old, new, earlier.sources.get(own, {}), key)
        had_total = old is not None and old.status == GRADED
        has_total = new is not None and new.status == GRADED
        changes.append(Change(who.id, who.name, before, after, reasons, had_total, has_total))
    return sorted(changes, key=lambda change: not change.had_total)


def _reasons(
    old: Standing | None, new: Result | None, sources: dict[str, str], key: Key
) -> list[str]:
    if new is None:
        return ["They are no longer on the roster, or their file now counts for another student."]
    if new.status == ATTENTION:
        return new.notes[:1]
    if not new.marks or new.status not in (GRADED, UNMARKED):
        return [
            "The instructor excused them."
            if new.status == EXCUSED
            else "No file or ruling counts for them now."
        ]
    if old is None or old.status == ABSENT:
        return ["A file was handed in." if new.file else "The instructor gave points."]
    reasons = []
    if old.status == ATTENTION:
        reasons.append("What needed attention has been settled.")
    if old.status == EXCUSED:
        reasons.append("They are no longer excused.")
    if new.file != old.file:
        reasons.append(f"Another file counts: {new.file or 'none'}.")
    for number, (points, mark) in enumerate(zip(old.marks, new.marks, strict=True), 1):
        if _text(points) != _text(mark.points):
            cause = _cause(mark, sources.get(str(number)))
            reasons.append(
                f"Question {number}: {_text(points)} became {_text(mark.points)}, {cause}."
            )
    if _text(old.penalty) != _text(new.penalty):
        reasons.append(f"The penalty for lateness was {old.penalty:g}, and is {new.penalty:g}.")
    if _text(old.out_of) != _text(key.points):
        reasons.append("Other questions are dropped than before.")
    return reasons or ["The earlier grades.csv was changed by hand."]


def _text(points: float | None) -> str:
    return "no mark" if points is None else f"{points:.10g}"


def _cause(mark: Mark, earlier_source: str | None) -> str:
    if mark.source:
        return f"given by {mark.source}"
    if earlier_source:
        return f"because the points from {earlier_source} no longer apply"
    return "because another answer was handed in, or an adjustment no longer applies"
