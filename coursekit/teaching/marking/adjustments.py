"""The table in which an instructor overrules the automatic marks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from coursekit.errors import CourseError, one_of
from coursekit.teaching.answering.records import fingerprint, plain_id
from coursekit.teaching.setting.key_file import Key
from coursekit.teaching.setting.rules import deadline
from coursekit.teaching.sheets import plain_number, sheet_rows

STAMP = "answer-"
EVERYONE = ("", "*")
POINTS, ACCEPT, EXCUSE, EXTEND, DROP, GIVE = "points", "accept", "excuse", "extend", "drop", "give"


@dataclass
class Adjustment:
    place: str
    """Its file and line."""
    action: str
    id: str
    question: int
    """Counting from 1, or 0 if the action is about no one question."""
    points: float
    note: str
    value: str
    """The file to accept, the new due date, or the fingerprint of the answer that was marked."""
    effect: str = ""
    """What it did, for the report."""

    def refusal(self, reason: object) -> CourseError:
        return CourseError(f"{self.place}: {reason} Nothing was written.")


def stamp(answer: object) -> str:
    """What ties a mark to the answer that it was given for."""
    return f"{STAMP}{fingerprint(str(answer))}"


def read_adjustments(paths: Sequence[Path], key: Key) -> list[Adjustment]:
    found = []
    for path in paths:
        for line, row in sheet_rows(path, ["id", "question", "points"]):
            place = f"{path.name}, line {line}"
            try:
                found.append(_adjustment(place, row, key))
            except CourseError as error:
                raise CourseError(f"{place}: {error} Nothing was written.") from None
    return found


def _adjustment(place: str, row: dict[str, str], key: Key) -> Adjustment:
    if row[""]:
        raise CourseError("It has more cells than headings. Put a cell with a comma in quotes.")
    action = one_of(
        "action", row.get("action") or POINTS, [POINTS, ACCEPT, EXCUSE, EXTEND, DROP, GIVE]
    )
    is_for_all, value = plain_id(row["id"]) in EVERYONE, row.get("value", "")
    if action in (DROP, GIVE) and not is_for_all:
        raise CourseError(f"“{action}” is for the whole class. Leave the id empty.")
    if action in (POINTS, ACCEPT, EXCUSE) and is_for_all:
        raise CourseError(
            "It needs a student's id. For the whole class, use the action drop or give."
        )
    if action != POINTS and row["points"]:
        raise CourseError(f"“{action}” takes no points. Give them in a row of their own.")
    has_question = action in (POINTS, DROP, GIVE)
    if row["question"] and not has_question:
        raise CourseError(f"“{action}” is for the whole assignment. Leave the question empty.")
    question = _question(row["question"], key) if has_question else 0
    points = plain_number(row["points"]) if action == POINTS else 0
    if points is None or points < 0:
        raise CourseError(f"The points must be a number, 0 or more, and not {row['points']!r}.")
    if action == EXTEND and value:
        value = deadline(value).isoformat()
    return Adjustment(place, action, row["id"], question, points, row.get("note", ""), value)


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
