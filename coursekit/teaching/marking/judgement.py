"""Applying an instructor's adjustments to a class's results."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from coursekit.errors import CourseError, listed
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.roster import Roster, Student
from coursekit.teaching.collecting.submission import Submission
from coursekit.teaching.marking import adjustments as actions
from coursekit.teaching.marking.adjustments import EVERYONE, STAMP, Adjustment, stamp
from coursekit.teaching.marking.lateness import charge_lateness
from coursekit.teaching.marking.marks import blank_marks, marks_of
from coursekit.teaching.marking.results import (
    ABSENT,
    ATTENTION,
    EXCUSED,
    GRADED,
    UNMARKED,
    Result,
    examined,
    settled,
)
from coursekit.teaching.setting.key_file import Key


@dataclass(frozen=True)
class Judged:
    results: list[Result]
    key: Key
    """A dropped question is worth nothing in it."""
    notes: list[str]


def judged(
    submissions: list[Submission], key: Key, roster: Roster | None, adjustments: list[Adjustment]
) -> Judged:
    def rows(action: str) -> list[Adjustment]:
        return [each for each in adjustments if each.action == action]

    by_file = examined(submissions, key, roster)
    ids = _Ids(by_file if adjustments else [], roster)
    for row in rows(actions.ACCEPT):
        _accept(row, by_file, ids, key, rows(actions.POINTS))
    results = settled(by_file, roster)
    own = defaultdict(list)
    for result in sorted(results, key=lambda each: each.status == ATTENTION):
        own[plain_id(result.id)].append(result)

    def result_for(row: Adjustment) -> Result:
        return own[ids.find(row)][0]

    notes = _set_points([(row, result_for(row)) for row in rows(actions.POINTS)], key)
    for row in rows(actions.GIVE):
        _give(row, results, key)
    for row in rows(actions.DROP):
        key = _drop(row, results, key)
    for row in rows(actions.EXCUSE):
        result_for(row).status, row.effect = EXCUSED, "Excused."
        _tell([result_for(row)], "You are excused from this assignment.", row)
    extensions = {}
    for row in rows(actions.EXTEND):
        is_for_all = plain_id(row.id) in EVERYONE
        extensions["" if is_for_all else ids.find(row)] = row.value
        row.effect = (
            f"Due {row.value.replace('T', ' ')[:16]}." if row.value else "No due date applies."
        )
        _tell(results if is_for_all else [result_for(row)], row.effect, row)
    notes += charge_lateness(results, key, extensions)
    for result in results:
        if result.status == GRADED and result.is_waiting:
            result.status = UNMARKED
    return Judged(results, key, notes)


class _Ids:
    """Finds a student's plain ID, even once a spreadsheet has taken its leading zeros."""

    def __init__(self, by_file: list[Result], roster: Roster | None) -> None:
        self.students = roster.by_id() if roster else {}
        self.known = {plain_id(result.id): plain_id(result.id) for result in by_file if result.id}
        self.known |= {typed: plain_id(student.id) for typed, student in self.students.items()}

    def lookup(self, text: str) -> set[str]:
        typed = plain_id(text)
        if typed in self.known:
            return {self.known[typed]}
        bare = re.sub(r"^[#']?0*|(?<=\d)\.0+$", "", typed)
        return {own for other, own in self.known.items() if other.lstrip("0") == bare}

    def find(self, row: Adjustment) -> str:
        found = self.lookup(row.id)
        if len(found) > 1:
            raise row.refusal(f"The id {row.id!r} could be {listed(sorted(found))}.")
        if not found:
            advice = "" if self.students else " Give --roster to name one who handed in nothing."
            raise row.refusal(f"There is no student {row.id!r}.{advice}")
        return found.pop()


def _accept(
    row: Adjustment, by_file: list[Result], ids: _Ids, key: Key, points: list[Adjustment]
) -> None:
    if not ids.students and not ids.lookup(row.id):
        ids.known[plain_id(row.id)] = plain_id(row.id)
    own = ids.find(row)
    if ids.students and own not in ids.students:
        raise row.refusal(f"{row.id!r} is not on the roster. Name the student who gets the grade.")
    result = _file_for(row, own, by_file)
    if any(each.is_accepted and (each is result or plain_id(each.id) == own) for each in by_file):
        raise row.refusal("An earlier row accepts that file, or another for that student.")
    assert result.submission is not None
    if not result.marks and result.submission.last_answered:
        with suppress(CourseError, KeyError):
            result.marks = marks_of(result.submission, key)
    if not result.marks and not any(ids.lookup(each.id) == {own} for each in points):
        raise row.refusal(f"No answers can be read from {result.file}. Add rows with its points.")
    student = ids.students.get(own) or Student(row.id if row.id == own else own, "", [], {})
    typed = plain_id(result.id)
    if not any(plain_id(each.id) == typed for each in by_file if each is not result):
        ids.known |= {} if typed in ids.students else {typed: own}
    # Its sender must get neither this student's grade nor this student's feedback.
    result.is_strangers |= bool(result.sender and result.student not in (None, student))
    row.effect = f"Accepted {result.file}."
    result.student, result.status, result.is_accepted = student, GRADED, True
    result.marks = result.marks or blank_marks(own, key)
    result.notes.insert(0, "Accepted by the instructor.")
    _tell([result], "", row)


def _file_for(row: Adjustment, own: str, by_file: list[Result]) -> Result:
    """The row names it by its path, the end of its path, or the ID typed in it."""
    named = row.value.replace("\\", "/")
    tests = [
        lambda result: result.file == named,
        lambda result: f"/{result.file}".endswith(f"/{named}"),
        lambda result: result.submission.student.lstrip("0") == plain_id(named).lstrip("0"),
    ]
    for test in tests if named else [lambda result: plain_id(result.id) == own]:
        if found := list(filter(test, by_file)):
            if len(found) > 1:
                files = listed(result.file for result in found)
                raise row.refusal(f"Say which file in the column value: {files}.")
            return found[0]
    raise row.refusal(
        f"No file fits {named or row.id!r}. In the column value, name it as the report does."
    )


def _set_points(pairs: list[tuple[Adjustment, Result]], key: Key) -> list[str]:
    notes, done = [], dict[tuple[str, int], Adjustment]()
    for row, result in pairs:
        position, most = row.question - 1, key.questions[row.question - 1].points
        if not result.marks:
            result.marks = blank_marks(plain_id(result.id), key)
        if result.status == ABSENT:
            result.status = GRADED
            result.notes.append("No file was found, so only the adjustments earn points.")
        mark = result.marks[position]
        if row.value.startswith(STAMP) and row.value != stamp(mark.value):
            row.effect = "Not applied: it was given for another answer than the one now handed in."
            notes.append(f"{row.place}: {row.effect}")
            continue
        if earlier := done.get((result.id, position)):
            is_same_file = earlier.place.rpartition(",")[0] == row.place.rpartition(",")[0]
            if is_same_file and earlier.points != row.points:
                raise row.refusal(f"{earlier.place} gives other points for the same answer.")
            earlier.effect += f" Replaced by {row.place}."
        done[result.id, position] = row
        before = "" if mark.points is None else f", in place of {mark.points:g}"
        row.effect = f"{row.points:g} of {most:g}{before}."
        result.marks[position] = replace(mark, points=row.points, note=row.note, is_adjusted=True)
        if row.points > most:
            notes.append(f"{row.place} gives {row.points:g} points for a question worth {most:g}.")
        if result.status == ATTENTION:
            notes.append(f"{row.place} is provisional, until the file of {result.id} is accepted.")
    return notes


def _give(row: Adjustment, results: list[Result], key: Key) -> None:
    most = key.questions[row.question - 1].points
    row.effect = "Everyone who handed in gets its points."
    for marks in (result.marks for result in results if result.marks):
        mark = marks[row.question - 1]
        note = f"Everyone gets the points for this question. {row.note}".strip()
        points = max(mark.points or 0, most)
        marks[row.question - 1] = replace(mark, points=points, note=note, is_adjusted=True)


def _drop(row: Adjustment, results: list[Result], key: Key) -> Key:
    questions = list(key.questions)
    questions[row.question - 1] = replace(questions[row.question - 1], points=0)
    key = replace(key, questions=questions)
    if not key.points:
        raise row.refusal("That would drop every question.")
    row.effect = f"Dropped, so the assignment is out of {key.points:g}."
    note = f"This question was dropped, and counts for nobody. {row.note}".strip()
    for marks in (result.marks for result in results if result.marks):
        marks[row.question - 1] = replace(
            marks[row.question - 1], points=0, note=note, is_adjusted=True
        )
    return key


def _tell(results: Iterable[Result], message: str, row: Adjustment) -> None:
    for result in results:
        result.messages += filter(None, [f"{message} {row.note}".strip()])
