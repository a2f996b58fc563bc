"""From the files, the markers' marks and the instructor's rulings to each student's result.

A student gets a total only from work that was marked here, or from rulings that stand in for it.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from coursekit.errors import listed
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.class_list import ClassList
from coursekit.teaching.collecting.roster import Student
from coursekit.teaching.collecting.submission import Submission
from coursekit.teaching.lms import moodle
from coursekit.teaching.marking import adjustments as actions
from coursekit.teaching.marking import held_files
from coursekit.teaching.marking.adjustments import EVERYONE, Adjustment
from coursekit.teaching.marking.earlier import Earlier
from coursekit.teaching.marking.ids import Ids
from coursekit.teaching.marking.lateness import charge_lateness
from coursekit.teaching.marking.markers import Disagreement, apply_marks
from coursekit.teaching.marking.marks import blank_marks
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

_NO_FILE = "Not applied: no file fits."
_WAYS_OUT = (
    "Grade the whole download. If there is truly no file, give points for every question, or use "
    "the action ignore to count this as no submission"
)


@dataclass(frozen=True)
class Judged:
    results: list[Result]
    key: Key
    """A dropped question is worth nothing in it."""
    notes: list[str]
    disagreements: list[Disagreement]


def judged(
    submissions: list[Submission],
    key: Key,
    students: ClassList,
    adjustments: list[Adjustment],
    earlier: Earlier,
) -> Judged:
    by_file = examined(submissions, key, students.roster, students.export)
    marked = [row.id for row in adjustments if row.action == actions.MARK]
    ids = Ids(by_file, students.roster, [*key.seats, *earlier.students, *marked])

    def rows(action: str) -> list[Adjustment]:
        return [each for each in adjustments if each.action == action and not each.effect]

    ignoring = rows(actions.IGNORE)
    dealt_with = _ignore(ignoring, by_file, ids)
    for row in rows(actions.ACCEPT):
        if _is_for_an_absent_file(row, by_file, ids, earlier):
            row.effect = "Not applied: that student or file is not in this grading."
            continue
        result = held_files.accept(row, by_file, ids, key, rows(actions.POINTS))
        _tell([result], "", row)
        dealt_with.append(result)
    results = settled(by_file, students.roster)
    _hold_those_whose_file_is_missing(results, students, earlier, dealt_with, ids)
    _release([row for row in ignoring if row.effect == _NO_FILE], results, ids)
    held_files.advise_on_unknown_ids(results, key, {*key.seats, *earlier.students})
    held_last = sorted(results, key=lambda each: each.status == ATTENTION)
    own = {plain_id(result.id): result for result in reversed(held_last)}

    def with_results(action: str) -> list[tuple[Adjustment, Result]]:
        pairs = []
        for row in rows(action):
            if plain_id(row.id) in EVERYONE:
                continue
            if not ids.is_former(row.id) and (result := own.get(ids.find(row))):
                pairs.append((row, result))
            else:
                row.effect = "Not applied: that student is not in this grading."
        return pairs

    marks = [(row, _only(ids.lookup(row.id), own)) for row in rows(actions.MARK)]
    disagreements, notes = apply_marks(marks, key)
    have_marks = {id(result) for _, result in marks}
    notes += _set_points(with_results(actions.POINTS), results, have_marks, key, rows(actions.DROP))
    for row in rows(actions.GIVE):
        _give(row, results, key)
    for row in rows(actions.DROP):
        key = _drop(row, results, key)
    for row, result in with_results(actions.EXCUSE):
        result.status, row.effect = EXCUSED, "Excused."
        _tell([result], "You are excused from this assignment.", row)
    for_class = [row for row in rows(actions.EXTEND) if plain_id(row.id) in EVERYONE]
    extensions = _extensions(with_results(actions.EXTEND), for_class, results)
    notes += charge_lateness(results, key, extensions)
    for result in results:
        _hold_if_unsettled(result)
    if unused := [row.place for row in adjustments if row.effect.startswith("Not applied")]:
        notes.append(f"These rulings were not applied, as the report explains: {listed(unused)}.")
    return Judged(results, key, notes, disagreements)


def _only(found: set[str], own: dict[str, Result]) -> Result | None:
    return own.get(found.pop()) if len(found) == 1 else None


def _ignore(rows: list[Adjustment], by_file: list[Result], ids: Ids) -> list[Result]:
    """Take files out of the grading, and return them."""
    ignored = list[Result]()
    for row in rows:
        found = held_files.files_named(row, min(ids.lookup(row.id), default="?"), by_file)
        row.effect = f"Ignored {found[0].file}." if found else _NO_FILE
        ignored += found
    paths = {result.file for result in ignored}
    by_file[:] = [result for result in by_file if result.file not in paths]
    return ignored


def _is_for_an_absent_file(
    row: Adjustment, by_file: list[Result], ids: Ids, earlier: Earlier
) -> bool:
    """Whether the row was sound once, and its student has since withdrawn or was left out."""
    found = ids.lookup(row.id)
    is_on_roster = bool(found & ids.students.keys())
    if ids.students and not is_on_roster:
        return ids.is_former(row.id) or bool(found & earlier.students)
    own = min(found, default=plain_id(row.id))
    return own in earlier.files and not held_files.files_named(row, own, by_file)


def _hold_those_whose_file_is_missing(
    results: list[Result], students: ClassList, earlier: Earlier, dealt_with: list[Result], ids: Ids
) -> None:
    """Someone who is known to have handed in must not become "no submission", and so a zero."""
    paths = {result.file for result in dealt_with}
    files = {own: file for own, file in earlier.files.items() if file not in paths}
    if not students.roster:
        for own in sorted(files.keys() - {plain_id(result.id) for result in results}):
            old = earlier.standings.get(own)
            results.append(
                Result(ABSENT, Student(old.id if old else own, old.name if old else "", [], {}))
            )
            ids.add(own, own)
        results.sort(key=lambda result: (not result.id, plain_id(result.id), result.file))
    senders = {r.submission.file.sender for r in dealt_with if r.submission}
    numbers = {sender.id for sender in senders if sender}
    in_moodle = {s.id for s in moodle.with_work(students.roster) if moodle.id_of(s) not in numbers}
    in_moodle -= {result.id for result in dealt_with}
    for result in (each for each in results if each.status == ABSENT):
        if file := files.get(plain_id(result.id)):
            result.missing_file = file
            reason = (
                "an earlier grading into this folder had a file from them, and this one has none"
            )
            result.hold(f"{reason}. {_WAYS_OUT}")
        elif result.id in in_moodle:
            reason = "Moodle's worksheet says that they handed in, but there is no file from them"
            result.hold(f"{reason}. {_WAYS_OUT}")


def _release(rows: list[Adjustment], results: list[Result], ids: Ids) -> None:
    """Ignoring a file that has gone missing says that it is not missed."""
    for row in rows:
        for result in (each for each in results if each.status == ATTENTION and not each.file):
            is_named = row.value and f"/{result.missing_file}".endswith(f"/{row.value}")
            if is_named or (not row.value and ids.lookup(row.id) == {plain_id(result.id)}):
                result.status, result.notes = ABSENT, []
                row.effect = f"{result.id} counts as having handed in nothing."


def _set_points(
    pairs: list[tuple[Adjustment, Result]],
    results: list[Result],
    have_marks: set[int],
    key: Key,
    drops: list[Adjustment],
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
        notes += _overrule(result, rows, key)
    return notes


def _hold_for_want_of_a_file(result: Result, rows: list[Adjustment]) -> None:
    for row in rows:
        row.effect = "Not applied: this grading has no file from that student."
    if result.status == ABSENT:
        result.hold(
            "they have points for some questions, and their file seems to be left out. Grade the "
            "whole download or, if there is truly no file, give points for every question"
        )


def _overrule(result: Result, rows: list[Adjustment], key: Key) -> list[str]:
    notes, done = [], dict[int, Adjustment]()
    for row in rows:
        assert row.points is not None
        mark, most = result.marks[row.question - 1], key.questions[row.question - 1].points
        if earlier := done.get(row.question):
            if earlier.table.rank == row.table.rank and earlier.points != row.points:
                raise row.refusal(f"{earlier.place} gives other points for the same answer.")
            earlier.effect += f" Replaced by {row.place}."
        done[row.question] = row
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


def _give(row: Adjustment, results: list[Result], key: Key) -> None:
    most = key.questions[row.question - 1].points
    row.effect = "Everyone who handed in gets its points."
    note = f"Everyone gets the points for this question. {row.note}".strip()
    for marks in (result.marks for result in results if result.marks):
        mark = marks[row.question - 1]
        marks[row.question - 1] = mark.overruled(max(mark.points or 0, most), note, _ruling(row))


def _drop(row: Adjustment, results: list[Result], key: Key) -> Key:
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


def _extensions(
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
            _tell(told, "", row)
    return {own: row.value for own, row in found.items()}


def _hold_if_unsettled(result: Result) -> None:
    if result.status != GRADED or not result.is_waiting:
        return
    result.status = UNMARKED
    for mark in reversed(result.marks):
        if mark.problem:
            result.hold(mark.problem)
            result.awaits_ruling = True


def _tell(results: Iterable[Result], message: str, row: Adjustment) -> None:
    for result in results:
        result.messages += filter(None, [f"{message} {row.note}".strip()])
