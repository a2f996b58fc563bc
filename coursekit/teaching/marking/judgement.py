"""From the files, the markers' marks and the instructor's rulings to each student's result.

A student gets a total only from work that was marked here, or from rulings that stand in for it.
"""

from dataclasses import dataclass

from coursekit.errors import listed
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.class_list import ClassList
from coursekit.teaching.collecting.submission import Submission
from coursekit.teaching.marking import adjustments as actions
from coursekit.teaching.marking import held_files, missing_files, rulings
from coursekit.teaching.marking.adjustments import EVERYONE, Adjustment
from coursekit.teaching.marking.earlier import Earlier
from coursekit.teaching.marking.ids import Ids
from coursekit.teaching.marking.lateness import charge_lateness
from coursekit.teaching.marking.markers import Disagreement, apply_marks
from coursekit.teaching.marking.results import (
    ATTENTION,
    EXCUSED,
    GRADED,
    UNMARKED,
    Result,
    examined,
    settled,
)
from coursekit.teaching.marking.ruled_work import RuledWork
from coursekit.teaching.setting.key_file import Key


@dataclass(frozen=True)
class Judged:
    results: list[Result]
    key: Key
    """A dropped question is worth nothing in it."""
    notes: list[str]
    disagreements: list[Disagreement]
    ruled_work: dict[str, str]
    """For the next grading into the same folder."""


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
    ruled = RuledWork(earlier.ruled_work, (r for r in adjustments if r.action != actions.MARK))
    dealt_with = missing_files.ignore(ignoring, by_file, ids, ruled)
    ignored = [result.file for result in dealt_with]
    for row in rows(actions.ACCEPT):
        if missing_files.is_for_an_absent_file(row, by_file, ids, earlier):
            row.effect = "Not applied: that student or file is not in this grading."
            continue
        result = held_files.accept(row, by_file, ids, key, rows(actions.POINTS))
        rulings.tell([result], "", row)
        dealt_with.append(result)
    results = settled(by_file, students.roster)
    missing_files.hold_their_owners(results, students, earlier, dealt_with, ids)
    missing_files.release(
        [row for row in ignoring if row.effect == missing_files.NO_FILE], results, ids
    )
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
    notes += rulings.set_points(
        with_results(actions.POINTS), results, have_marks, key, rows(actions.DROP), ruled
    )
    missing_files.note_the_marked((r for _, r in marks if r), ignoring, dealt_with, ids)
    for row in rows(actions.GIVE):
        rulings.give(row, results, key)
    for row in rows(actions.DROP):
        key = rulings.drop(row, results, key)
    for row, result in with_results(actions.EXCUSE):
        result.status, row.effect = EXCUSED, "Excused."
        rulings.tell([result], "You are excused from this assignment.", row)
    for_class = [row for row in rows(actions.EXTEND) if plain_id(row.id) in EVERYONE]
    extensions = rulings.extensions(with_results(actions.EXTEND), for_class, results)
    notes += charge_lateness(results, key, extensions)
    for result in results:
        _hold_if_unsettled(result)
    if ignored:
        notes.append(f"These files were ignored, as ruled: {listed(ignored, most=20)}.")
    if unused := [row.place for row in adjustments if row.effect.startswith("Not applied")]:
        notes.append(f"These rulings were not applied, as the report explains: {listed(unused)}.")
    return Judged(results, key, notes, disagreements, ruled.remembered)


def _only(found: set[str], own: dict[str, Result]) -> Result | None:
    return own.get(found.pop()) if len(found) == 1 else None


def _hold_if_unsettled(result: Result) -> None:
    if result.status != GRADED or not result.is_waiting:
        return
    result.status = UNMARKED
    for mark in reversed(result.marks):
        if mark.problem:
            result.hold(mark.problem)
            result.awaits_ruling = True
