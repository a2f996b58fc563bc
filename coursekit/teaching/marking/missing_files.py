"""Files that are not in this grading: those that were ignored, and those that were left out."""

from collections.abc import Iterable

from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.class_list import ClassList
from coursekit.teaching.collecting.roster import Student
from coursekit.teaching.lms import moodle
from coursekit.teaching.marking import held_files
from coursekit.teaching.marking.adjustments import Adjustment
from coursekit.teaching.marking.earlier import Earlier
from coursekit.teaching.marking.ids import Ids
from coursekit.teaching.marking.results import (
    ABSENT,
    ATTENTION,
    WAS_MARKED,
    Result,
)
from coursekit.teaching.marking.ruled_work import RuledWork, outdated

NO_FILE = "Not applied: no file fits."
_WAYS_OUT = (
    "Grade the whole download. If there is truly no file, give points for every question, or use "
    "the action ignore to count this as no submission"
)


def ignore(
    rows: list[Adjustment], by_file: list[Result], ids: Ids, ruled: RuledWork
) -> list[Result]:
    """Take files out of the grading, and return them."""
    ignored = list[Result]()
    for row in rows:
        found = held_files.files_named(row, min(ids.lookup(row.id), default="?"), by_file)
        if ruled.has_changed(row, found[0] if found else None):
            row.effect = "Not applied: the file has changed since."
            found[0].hold(outdated(row))
            continue
        row.effect = f"Ignored {found[0].file}." if found else NO_FILE
        ignored += found
    paths = {result.file for result in ignored}
    by_file[:] = [result for result in by_file if result.file not in paths]
    return ignored


def is_for_an_absent_file(
    row: Adjustment, by_file: list[Result], ids: Ids, earlier: Earlier
) -> bool:
    """Whether the row was sound once, and its student has since withdrawn or was left out."""
    found = ids.lookup(row.id)
    is_on_roster = bool(found & ids.students.keys())
    if ids.students and not is_on_roster:
        return ids.is_former(row.id) or bool(found & earlier.students)
    own = min(found, default=plain_id(row.id))
    return own in earlier.files and not held_files.files_named(row, own, by_file)


def hold_their_owners(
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


def release(rows: list[Adjustment], results: list[Result], ids: Ids) -> None:
    """Ignoring a file that has gone missing says that it is not missed."""
    for row in rows:
        for result in (each for each in results if each.status == ATTENTION and not each.file):
            is_named = row.value and f"/{result.missing_file}".endswith(f"/{row.value}")
            if is_named or (not row.value and ids.lookup(row.id) == {plain_id(result.id)}):
                result.status, result.notes = ABSENT, []
                row.effect = f"{result.id} counts as having handed in nothing."


def note_the_marked(
    results: Iterable[Result], ignoring: list[Adjustment], dealt_with: list[Result], ids: Ids
) -> None:
    """These results have marks from a marker. Any without a file had one once, so was left out."""
    let_go = {own for row in ignoring for own in ids.lookup(row.id)}
    let_go |= {plain_id(result.id) for result in dealt_with}
    for result in results:
        is_left_out = result.status == ABSENT and plain_id(result.id) not in let_go
        if is_left_out and WAS_MARKED not in result.notes:
            result.notes.append(WAS_MARKED)
