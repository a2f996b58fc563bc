"""The tables that --adjust reads: the instructor's rulings, and the markers' marks.

A mark is one marker's opinion of one written answer, and is tied to that answer by its stamp. A
ruling is the instructor's decision, such as the outcome of an appeal, and stands above any mark.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from coursekit.errors import CourseError, listed, one_of
from coursekit.teaching.answering.records import fingerprint, plain_id
from coursekit.teaching.setting.key_file import Key
from coursekit.teaching.setting.rules import deadline
from coursekit.teaching.sheets import plain_number, sheet_rows

STAMP = "answer-"
MARKS_VERSION = 2
EVERYONE = ("", "*")
POINTS, ACCEPT, EXCUSE, EXTEND, DROP, GIVE = "points", "accept", "excuse", "extend", "drop", "give"
IGNORE, MARK = "ignore", "mark"
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
_COLUMNS = ["question", "points", "note", "action", "value", "marker", "time", "rubric", "final"]


@dataclass(frozen=True)
class Table:
    path: Path
    name: str
    """As much of its path as tells it from the others."""
    rank: int
    """Its place among the --adjust flags. The files of one folder share it, having no order."""
    is_in_folder: bool = False


@dataclass
class Adjustment:
    table: Table
    line: int
    action: str
    id: str
    question: int
    """Counting from 1, or 0 if the action is about no one question."""
    points: float | None
    """None unless it gives points. A marker may leave only a note, or take a mark back."""
    note: str
    value: str
    """The file to accept, the new due date, or the stamp of the answer that was marked."""
    marker: str = ""
    """Empty in a ruling, and in a file of marks of version 1."""
    time: datetime | None = None
    ticks: tuple[int, ...] = ()
    is_final: bool = False
    """The instructor gave this mark to settle a disagreement."""
    effect: str = ""
    """What it did, for the report."""

    @property
    def place(self) -> str:
        return f"{self.table.name}, line {self.line}"

    @property
    def author(self) -> str:
        return self.marker or self.table.name

    def refusal(self, reason: object) -> CourseError:
        return CourseError(f"{self.place}: {reason} Nothing was written.")


def stamp(answer: object) -> str:
    """What ties a mark to the answer that it was given for."""
    return f"{STAMP}{fingerprint(str(answer))}"


def tables_in(paths: Sequence[Path], out: Path) -> tuple[list[Table], list[str]]:
    """The files that were named or lie in the folders that were, and notes on any others."""
    found, notes = dict[Path, Table](), []
    for rank, path in enumerate(paths):
        if not path.is_dir():
            found[path.resolve()] = Table(path, path.name, rank)
            continue
        if path.resolve() == out.resolve():
            raise CourseError("--adjust must not be the folder of grades. Keep marks in their own.")
        files = [file for file in sorted(path.rglob("*")) if _is_users_file(file, path, out)]
        tables = [file for file in files if file.suffix.lower() in _TABLES]
        found |= {file.resolve(): Table(file, file.name, rank, True) for file in tables}
        if others := [file.name for file in files if file not in tables]:
            notes.append(f"In {path}, these are no tables, and were not read: {listed(others)}.")
        if not tables:
            notes.append(f"The folder {path} holds no marks or rulings.")
    uses = Counter(table.name for table in found.values())
    named = [t if uses[t.name] == 1 else replace(t, name=t.path.as_posix()) for t in found.values()]
    return sorted(named, key=lambda table: table.rank), notes


def _is_users_file(file: Path, folder: Path, out: Path) -> bool:
    """Not one that the system, an open spreadsheet or the grading itself has put there."""
    is_hidden = any(part.startswith((".", "~$")) for part in file.relative_to(folder).parts)
    is_result = out.resolve().is_relative_to(folder.resolve()) and out.resolve() in (
        file.resolve().parents
    )
    return file.is_file() and not is_hidden and not is_result


def read_adjustments(tables: Sequence[Table], key: Key) -> tuple[list[Adjustment], list[str]]:
    found, foreign = [], []
    for table in tables:
        for line, cells in sheet_rows(table.path, ["id", "points or action"]):
            row = dict.fromkeys(_COLUMNS, "") | cells
            try:
                if _is_for(key, row):
                    found.append(_adjustment(table, line, row, key))
                elif table.is_in_folder:
                    foreign.append(table.name)
                else:
                    raise CourseError("These marks are for another assignment.")
            except CourseError as error:
                message = f"{table.name}, line {line}: {error} Nothing was written."
                raise CourseError(message) from None
    note = f"These hold marks for another assignment, and were not used: {listed(set(foreign))}."
    return found, [note] if foreign else []


def _is_for(key: Key, row: dict[str, str]) -> bool:
    if not row.get("assignment", "").startswith("key-"):
        return True
    if (plain_number(row.get("version", "")) or 0) > MARKS_VERSION:
        raise CourseError("It was saved by a newer version of the course. Update it.")
    return row["assignment"] == f"key-{key.id}"


def _adjustment(table: Table, line: int, row: dict[str, str], key: Key) -> Adjustment:
    if row[""]:
        raise CourseError("It has more cells than headings. Put a cell with a comma in quotes.")
    actions = [POINTS, ACCEPT, IGNORE, EXCUSE, EXTEND, DROP, GIVE]
    action, value = one_of("action", row["action"] or POINTS, actions), row["value"]
    is_for_all = plain_id(row["id"]) in EVERYONE
    if action in (DROP, GIVE) and not is_for_all:
        raise CourseError(f"“{action}” is for the whole class. Leave the id empty.")
    if action in (POINTS, ACCEPT, EXCUSE) and is_for_all:
        raise CourseError(
            "It needs a student's id. For the whole class, use the action drop or give."
        )
    if action == IGNORE and is_for_all and not value:
        raise CourseError("Name the file to ignore in the column value, as the report does.")
    if action != POINTS and row["points"]:
        raise CourseError(f"“{action}” takes no points. Give them in a row of their own.")
    has_question = action in (POINTS, DROP, GIVE)
    if row["question"] and not has_question:
        raise CourseError(f"“{action}” is for the whole assignment. Leave the question empty.")
    question = _question(row["question"], key) if has_question else 0
    if action == EXTEND and value:
        value = deadline(value).isoformat()
    found = Adjustment(table, line, action, row["id"], question, None, row["note"], value)
    if action == POINTS and value.startswith(STAMP):
        return _as_mark(found, row)
    return replace(found, points=_points(row["points"])) if action == POINTS else found


def _points(cell: str) -> float:
    points = plain_number(cell)
    if points is None or points < 0:
        raise CourseError(f"The points must be a number, 0 or more, and not {cell!r}.")
    return points


def _as_mark(found: Adjustment, row: dict[str, str]) -> Adjustment:
    if not row["marker"]:
        return replace(found, action=MARK, points=_points(row["points"]))
    try:
        time = datetime.fromisoformat(row["time"])
    except ValueError:
        raise CourseError(
            f"The time {row['time']!r} is not as the marking page wrote it, so it is unknown which "
            "of this marker's marks is the latest. Use the file as it was saved."
        ) from None
    letters = set(re.findall("[a-z]", row["rubric"].lower()))
    return replace(
        found,
        action=MARK,
        points=_points(row["points"]) if row["points"] else None,
        marker=" ".join(row["marker"].split()),
        time=time if time.tzinfo else time.replace(tzinfo=UTC),
        ticks=tuple(sorted(ord(letter) - ord("a") for letter in letters)),
        is_final=row["final"].lower() == "yes",
    )


def _question(cell: str, key: Key) -> int:
    named = [n for n, each in enumerate(key.questions, 1) if each.exercise == cell.lower()]
    if len(named) == 1:
        return named[0]
    number = re.fullmatch(r"(?i)(?:q|question)? ?(\d{1,4})(?:[.,]0+)?", cell)
    if not number or not 1 <= int(number[1]) <= len(key.questions):
        raise CourseError(
            f"There is no question {cell!r}. They run from 1 to {len(key.questions)}."
        )
    return int(number[1])
