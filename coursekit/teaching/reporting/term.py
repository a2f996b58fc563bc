"""Joining the grades of several assignments into one table for the term."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from coursekit.errors import CourseError, listed
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.folders import writing_into
from coursekit.teaching.marking.results import ABSENT, ATTENTION, EXCUSED, GRADED, STATUSES
from coursekit.teaching.reporting.gradebooks import write_table
from coursekit.teaching.sheets import plain_number, sheet_rows


@dataclass(frozen=True)
class _Entry:
    id: str
    name: str
    status: str
    percent: float


def join_term(
    sources: Sequence[Path], out: Path, weights: Sequence[float] = (), drop_lowest: int = 0
) -> str:
    """Write `out/term.csv` and `out/term.xlsx`, and return a summary."""
    files = [path / "grades.csv" if path.is_dir() else path for path in sources]
    weights = weights or [1] * len(files)
    if len({file.resolve() for file in files}) < len(files):
        raise CourseError("One assignment is named twice.")
    if len(weights) != len(files) or not all(0 < weight < math.inf for weight in weights):
        raise CourseError(f"--weights needs {len(files)} positive numbers, one an assignment.")
    if not 0 <= drop_lowest < len(files):
        raise CourseError(f"--drop-lowest must be from 0 to {len(files) - 1}.")
    names = [file.resolve().parent.name if file.stem == "grades" else file.stem for file in files]
    if len(set(names)) < len(names):
        names = list(map(str, sources))
    books = [_read(file) for file in files]
    students = sorted({student for book in books for student in book} - {""})
    rows = [_row([b.get(each) for b in books], names, weights, drop_lowest) for each in students]
    with writing_into(out) as folder:
        write_table(folder / "term", [["id", "name", *names, "percent", "dropped", "notes"], *rows])
    lines = [
        f"{len(rows)} students, {sum(row[-3] is None for row in rows)} of them without a total."
    ]
    for name, book in zip(names, books, strict=True):
        if any(entry.status == ATTENTION for entry in book.values()):
            lines.append(f"{name} has held files. Their owners may be counted as absent.")
        if missing := [student for student in students if student not in book]:
            lines.append(f"Not listed in {name}, so counted as 0: {listed(map(repr, missing))}.")
    return "\n".join([*lines, f"Wrote {out / 'term.csv'} and {out / 'term.xlsx'}"])


def _read(file: Path) -> dict[str, _Entry]:
    """A student's entry is the best settled of their rows: a stray file does not undo a grade."""
    book: dict[str, _Entry] = {}
    for line, row in sheet_rows(file, ["id", "status", "points", "out_of"]):
        status, student = row["status"].lower(), plain_id(row["id"])
        points, most = plain_number(row["points"]), plain_number(row["out_of"])
        if status not in STATUSES or (status == GRADED and (points is None or not most)):
            raise CourseError(f"{file}, line {line}: it lacks a known status, or its points.")
        percent = 100 * points / most if status == GRADED and points and most else 0
        entry, other = _Entry(row["id"], row.get("name", ""), status, percent), book.get(student)
        if other and other.status == status == GRADED:
            raise CourseError(f"{file}, line {line}: {row['id']!r} has two grades.")
        book[student] = min(entry, other or entry, key=lambda each: STATUSES.index(each.status))
    return book


def _row(
    entries: list[_Entry | None], names: list[str], weights: Sequence[float], drop_lowest: int
) -> list[object]:
    known = [entry for entry in entries if entry]
    filled = [entry or _Entry("", "", ABSENT, 0) for entry in entries]
    counted = [i for i, entry in enumerate(filled) if entry.status != EXCUSED]
    dropped, total = [], None
    if counted and all(filled[i].status in (GRADED, ABSENT) for i in counted):
        # Of two equal marks, losing the heavier helps the student more.
        counted.sort(key=lambda i: (filled[i].percent, -weights[i]))
        cut = min(drop_lowest, len(counted) - 1)
        dropped, kept = counted[:cut], counted[cut:]
        total = sum(weights[i] * filled[i].percent for i in kept) / sum(weights[i] for i in kept)
    cells = [round(e.percent, 4) if e.status in (GRADED, ABSENT) else e.status for e in filled]
    notes = [f"{n}: {e.status}." for n, e in zip(names, filled, strict=True) if e.status != GRADED]
    name = next((entry.name for entry in known if entry.name), "")
    rest = [total and round(total, 4), ", ".join(names[i] for i in dropped), " ".join(notes)]
    return [known[0].id, name, *cells, *rest]
