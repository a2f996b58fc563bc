"""Applying the instructor's rulings on points and due dates."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.marking.adjustments import Adjustment
from coursekit.teaching.marking.marks import blank_marks
from coursekit.teaching.marking.results import (
    ABSENT,
    ATTENTION,
    GRADED,
    Result,
)
from coursekit.teaching.marking.ruled_work import RuledWork, outdated
from coursekit.teaching.setting.key_file import Key


def set_points(
    pairs: list[tuple[Adjustment, Result]],
    results: list[Result],
    have_marks: set[int],
    key: Key,
    drops: list[Adjustment],
    ruled: RuledWork,
) -> list[str]:
    by_result = defaultdict(list)
    for row, result in pairs:
        by_result[id(result)].append(row)
    questions = set(range(1, len(key.questions) + 1)) - {row.question for row in drops}
    with_files = sum(bool(result.submission) for result in results)
    is_part_of_class = 2 * with_files < len(results) - 1
    notes = []
    for result in results:
        if not (rows := by_result.get(id(result))):
            continue
        if not result.submission:
            # An appeal about one question must not become the whole grade of a file left out.
            may_have_file = result.status == ATTENTION or id(result) in have_marks
            if (may_have_file or is_part_of_class) and questions - {row.question for row in rows}:
                _hold_for_want_of_a_file(result, rows)
                continue
            result.status, result.notes = (
                GRADED,
                ["No file was found, so only rulings earn points."],
            )
            notes.append(
                f"{result.id} has no file here, and is graded on rulings alone. If they did hand "
                "in, grade the whole download before you import."
            )
        result.marks = result.marks or blank_marks(plain_id(result.id), key)
        notes += _overrule(result, rows, key, ruled)
    return notes


def _hold_for_want_of_a_file(result: Result, rows: list[Adjustment]) -> None:
    for row in rows:
        row.effect = "Not applied: this grading has no file from that student."
    if result.status == ABSENT:
        result.hold(
            "they have points for some questions, and their file seems to be left out. Grade the "
            "whole download or, if there is truly no file, give points for every question"
        )


def _overrule(result: Result, rows: list[Adjustment], key: Key, ruled: RuledWork) -> list[str]:
    notes, done = [], dict[int, Adjustment]()
    for row in rows:
        assert row.points is not None
        mark, most = result.marks[row.question - 1], key.questions[row.question - 1].points
        if earlier := done.get(row.question):
            if earlier.table.rank == row.table.rank and earlier.points != row.points:
                raise row.refusal(f"{earlier.place} gives other points for the same answer.")
            earlier.effect += f" Replaced by {row.place}."
        done[row.question] = row
        if ruled.has_changed(row, result):
            row.effect = "Not applied: the answer has changed since."
            result.marks[row.question - 1] = replace(mark, points=None, problem=outdated(row))
            continue
        before = "" if mark.points is None else f", in place of {mark.points:g}"
        row.effect = f"{row.points:g} of {most:g}{before}."
        result.marks[row.question - 1] = mark.overruled(row.points, row.note, _ruling(row))
        if row.points > most:
            notes.append(f"{row.place} gives {row.points:g} points for a question worth {most:g}.")
        if result.status == ATTENTION:
            notes.append(f"{row.place} is provisional, until the file of {result.id} is accepted.")
    return notes


def _ruling(row: Adjustment) -> str:
    return f"the ruling in {row.place}"


def give(row: Adjustment, results: list[Result], key: Key) -> None:
    most = key.questions[row.question - 1].points
    row.effect = "Everyone who handed in gets its points."
    note = f"Everyone gets the points for this question. {row.note}".strip()
    for marks in (result.marks for result in results if result.marks):
        mark = marks[row.question - 1]
        marks[row.question - 1] = mark.overruled(max(mark.points or 0, most), note, _ruling(row))


def drop(row: Adjustment, results: list[Result], key: Key) -> Key:
    questions = list(key.questions)
    questions[row.question - 1] = replace(questions[row.question - 1], points=0)
    key = replace(key, questions=questions)
    if not key.points:
        raise row.refusal("That would drop every question.")
    row.effect = f"Dropped, so the assignment is out of {key.points:g}."
    note = f"This question was dropped, and counts for nobody. {row.note}".strip()
    for marks in (result.marks for result in results if result.marks):
        marks[row.question - 1] = marks[row.question - 1].overruled(0, note, _ruling(row))
    return key


def extensions(
    personal: list[tuple[Adjustment, Result]], for_class: list[Adjustment], results: list[Result]
) -> dict[str, str]:
    """The new due dates, by plain ID or "" for the class. A later row corrects an earlier one."""
    found = dict[str, Adjustment]()
    whom = [(row, "", results) for row in for_class]
    whom += [(row, plain_id(result.id), [result]) for row, result in personal]
    for row, own, _ in whom:
        row.effect = (
            f"Due {row.value.replace('T', ' ')[:16]}." if row.value else "No due date applies."
        )
        if earlier := found.get(own):
            has_no_order = earlier.table != row.table and earlier.table.rank == row.table.rank
            if has_no_order and earlier.value != row.value:
                raise row.refusal(f"{earlier.place} gives another date. Keep only one of them.")
            earlier.effect += f" Replaced by {row.place}."
        found[own] = row
    for row, own, told in whom:
        if found[own] is row:
            tell(told, "", row)
    return {own: row.value for own, row in found.items()}


def tell(results: Iterable[Result], message: str, row: Adjustment) -> None:
    for result in results:
        result.messages += filter(None, [f"{message} {row.note}".strip()])
