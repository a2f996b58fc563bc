"""Joining the grades of several assignments into one table for the term."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from coursekit.errors import CourseError, listed
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.mistyped import likely_owners
from coursekit.teaching.folders import finish_interrupted, writing_into
from coursekit.teaching.marking.earlier import key_of
from coursekit.teaching.marking.results import (
    ABSENT,
    ATTENTION,
    DUPLICATE_ID,
    EXCUSED,
    GRADED,
    NOT_ON_ROSTER,
    STATUSES,
    WAS_MARKED,
)
from coursekit.teaching.reporting.gradebooks import write_table
from coursekit.teaching.sheets import plain_number, sheet_rows


@dataclass(frozen=True)
class _Entry:
    id: str
    name: str
    status: str
    percent: float = 0
    file: str = ""
    notes: str = ""

    @property
    def is_nobodys(self) -> bool:
        """Whether this is a held file under an ID that no student on the roster has."""
        is_unknown = not self.id or f"ID {plain_id(self.id)} {NOT_ON_ROSTER}" in self.notes
        return self.status == ATTENTION and is_unknown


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
    entries = [_read(file) for file in files]
    students = sorted({plain_id(e.id) for each in entries for e in each if not e.is_nobodys} - {""})
    books, remarks = [], _same_assignment(files, names)
    for name, each in zip(names, entries, strict=True):
        books.append(book := _by_student(each, students))
        remarks += _withhold_from_possible_owners(name, each, book, students)
        _withhold_from_those_left_out(book)
        remarks += _graded_and_held(name, each, book)
        if missing := [student for student in students if student not in book]:
            remarks.append(f"Not listed in {name}, so counted as 0: {listed(map(repr, missing))}.")
    rows = [_row([b.get(each) for b in books], names, weights, drop_lowest) for each in students]
    with writing_into(out) as folder:
        write_table(folder / "term", [["id", "name", *names, "percent", "dropped", "notes"], *rows])
    count = f"{len(rows)} students, {sum(row[-3] is None for row in rows)} of them without a total."
    return "\n".join([count, *remarks, f"Wrote {out / 'term.csv'} and {out / 'term.xlsx'}"])


def _same_assignment(files: list[Path], names: list[str]) -> list[str]:
    keys = [key_of(file.parent) if file.stem == "grades" else None for file in files]
    twins = [name for name, key in zip(names, keys, strict=True) if key and keys.count(key) > 1]
    remark = (
        f"{listed(twins)} were graded with the same key, and are counted as separate assignments. "
        "If one is a late file, grade the whole download again, and name only that folder."
    )
    return [remark] if twins else []


def _read(file: Path) -> list[_Entry]:
    finish_interrupted(file.parent)
    entries, graded = [], set()
    for line, row in sheet_rows(file, ["id", "status", "points", "out_of"]):
        status, student = row["status"].lower(), plain_id(row["id"])
        points, most = plain_number(row["points"]), plain_number(row["out_of"])
        if status not in STATUSES or (status == GRADED and (points is None or not most)):
            raise CourseError(f"{file}, line {line}: it lacks a known status, or its points.")
        if status == GRADED and student in graded:
            raise CourseError(f"{file}, line {line}: {row['id']!r} has two grades.")
        graded |= {student} if status == GRADED else set()
        percent = 100 * points / most if status == GRADED and points and most else 0
        about = (row.get("file", ""), row.get("notes", ""))
        entries.append(_Entry(row["id"], row.get("name", ""), status, percent, *about))
    return entries


def _by_student(entries: list[_Entry], students: list[str]) -> dict[str, _Entry]:
    """A student's entry is the best settled of their rows: a stray file does not undo a grade."""
    best_last = sorted(entries, key=lambda entry: -STATUSES.index(entry.status))
    book = {plain_id(entry.id): entry for entry in best_last}
    return {student: book[student] for student in students if student in book}


def _withhold_from_possible_owners(
    name: str, entries: list[_Entry], book: dict[str, _Entry], students: list[str]
) -> list[str]:
    """A held file of unknown owner may be that of someone who seems to have handed in nothing."""
    absent = [each for each in students if each not in book or book[each].status == ABSENT]
    remarks = []
    for entry in entries:
        is_shared = entry.status == ATTENTION and DUPLICATE_ID in entry.notes
        if not is_shared and not (entry.is_nobodys and plain_id(entry.id) not in book):
            continue
        named = [s for s in absent if s in book and entry.file and entry.file in book[s].notes]
        likely = named or ([] if is_shared else likely_owners(plain_id(entry.id), absent))
        file = entry.file or f"with the ID {entry.id}"
        for student in likely or absent:
            own = book.get(student) or _Entry(student, "", ABSENT)
            if own.status == ABSENT:
                book[student] = replace(own, status=f"may own the held file {file}")
        remark = f"In {name}, the owner of the held file {file!r} is unknown."
        if absent:
            remark += (
                f" It {'is probably' if likely else 'may be'} {listed(likely or absent)}, who will "
                "have no total until you accept or ignore the file, and grade again."
            )
        remarks.append(remark)
    return remarks


def _withhold_from_those_left_out(book: dict[str, _Entry]) -> None:
    for student, entry in book.items():
        if entry.status == ABSENT and WAS_MARKED in entry.notes:
            book[student] = replace(entry, status="was marked, but left out of the grading")


def _graded_and_held(name: str, entries: list[_Entry], book: dict[str, _Entry]) -> list[str]:
    held = {plain_id(entry.id) for entry in entries if entry.status == ATTENTION}
    both = [student for student in book if student in held and book[student].status == GRADED]
    remark = (
        f"In {name}, a file of {listed(both)} is held, and another of theirs is graded. That "
        "grade counts, so check that the held file is not a later version."
    )
    return [remark] if both else []


def best_to_drop(percents: Sequence[float], weights: Sequence[float], count: int) -> list[int]:
    """The positions whose loss leaves the highest weighted mean.

    With unequal weights that need not be the lowest marks: a light 50 does less harm than a heavy
    55. A mark pulls on a mean by its weight times its distance from it. So we drop those that pull
    down hardest, take the new mean, and repeat until it rises no more (Dinkelbach's method).
    """
    marks = [(Fraction(p), Fraction(w)) for p, w in zip(percents, weights, strict=True)]
    mean = Fraction(-1)
    while True:
        order = sorted(
            range(len(marks)), key=lambda i: (marks[i][1] * (marks[i][0] - mean), marks[i][0])
        )
        kept = [marks[i] for i in order[count:]]
        improved = Fraction(sum(p * w for p, w in kept)) / sum(w for _, w in kept)
        if improved <= mean:
            return sorted(order[:count])
        mean = improved


def _row(
    entries: list[_Entry | None], names: list[str], weights: Sequence[float], drop_lowest: int
) -> list[object]:
    known = sorted(filter(None, entries), key=lambda entry: entry.status not in STATUSES)
    filled = [entry or _Entry("", "", ABSENT) for entry in entries]
    counted = [i for i, entry in enumerate(filled) if entry.status != EXCUSED]
    dropped, total = [], None
    if counted and all(filled[i].status in (GRADED, ABSENT) for i in counted):
        marks = [filled[i].percent for i in counted], [weights[i] for i in counted]
        dropped = [counted[i] for i in best_to_drop(*marks, min(drop_lowest, len(counted) - 1))]
        kept = [i for i in counted if i not in dropped]
        total = sum(weights[i] * filled[i].percent for i in kept) / sum(weights[i] for i in kept)
    notes = [f"{n}: {e.status}." for n, e in zip(names, filled, strict=True) if e.status != GRADED]
    name = next((entry.name for entry in known if entry.name), "")
    rest = [total and round(total, 4), ", ".join(names[i] for i in dropped), " ".join(notes)]
    return [known[0].id, name, *map(_cell, filled), *rest]


def _cell(entry: _Entry) -> float | str:
    if entry.status in (GRADED, ABSENT):
        return round(entry.percent, 4)
    return entry.status if entry.status in STATUSES else ATTENTION
