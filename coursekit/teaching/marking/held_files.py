"""Files that cannot be graded as they are: accepting one, and saying whose it may be."""

from collections.abc import Collection
from contextlib import suppress

from coursekit.errors import CourseError, listed
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.mistyped import likely_owners
from coursekit.teaching.collecting.roster import Student
from coursekit.teaching.marking.adjustments import Adjustment
from coursekit.teaching.marking.ids import Ids
from coursekit.teaching.marking.marks import blank_marks, marks_of
from coursekit.teaching.marking.results import ABSENT, ATTENTION, GRADED, NOT_ON_ROSTER, Result
from coursekit.teaching.setting.key_file import Key

_MOST_SEARCHES = 200
"""With more unknown IDs than this, the roster is at fault, and not the students' typing."""


def files_named(row: Adjustment, own: str, by_file: list[Result]) -> list[Result]:
    """The row names a file by its path, the end of its path, or the ID typed in it."""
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
            return found
    return []


def accept(
    row: Adjustment, by_file: list[Result], ids: Ids, key: Key, points: list[Adjustment]
) -> Result:
    """Count a file for the row's student. `points` are the rulings that give points."""
    if not ids.students and not ids.lookup(row.id):
        ids.add(plain_id(row.id), plain_id(row.id))
    own = ids.find(row)
    if ids.students and own not in ids.students:
        raise row.refusal(f"{row.id!r} is not on the roster. Name the student who gets the grade.")
    if not (found := files_named(row, own, by_file)):
        raise row.refusal(
            f"No file fits {row.value or row.id!r}. In the column value, name it as the report "
            "does."
        )
    (result,) = found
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
    is_shared = any(plain_id(each.id) == typed for each in by_file if each is not result)
    if not is_shared and typed not in ids.students:
        ids.add(typed, own)
    # Its sender must get neither this student's grade nor this student's feedback.
    result.is_strangers |= bool(result.sender and result.student not in (None, student))
    row.effect = f"Accepted {result.file}."
    result.student, result.status, result.is_accepted = student, GRADED, True
    result.marks = result.marks or blank_marks(own, key)
    result.notes.insert(0, "Accepted by the instructor.")
    return result


def advise_on_unknown_ids(results: list[Result], key: Key, former: Collection[str]) -> None:
    """An unknown ID is a typing error, a student who has withdrawn, or one who enrolled late."""
    absent = {plain_id(result.id): result for result in results if result.status == ABSENT}
    unknown = [
        result
        for result in results
        if result.status == ATTENTION and any(NOT_ON_ROSTER in note for note in result.notes)
    ]
    for result in unknown[:_MOST_SEARCHES]:
        assert result.submission is not None
        typed, shown = result.submission.student, result.submission.shown
        if result.student and plain_id(result.id) != typed:
            advice = f"The LMS says that {result.id} sent it. To count it, use the action accept."
        elif not result.student and typed in former:
            advice = "If this student has withdrawn, set the file aside with the action ignore."
        elif not result.student and (owners := _owners(typed, shown, absent, key)):
            names = " or ".join(f"{absent[o].name} ({absent[o].id})".strip() for o in owners)
            advice = (
                f"It is probably the work of {names}, who handed in nothing else. To count it, "
                "use the action accept."
            )
            for owner in owners:
                absent[owner].notes.append(f"May be the owner of the held file {result.file}.")
        elif key.roster and typed not in key.seats:
            advice = "If this is a student who joined late, add them with coursekit enrol."
        else:
            continue
        result.notes.append(advice)


def _owners(typed: str, shown: list[int] | None, absent: Collection[str], key: Key) -> list[str]:
    """Where each student has a notebook of their own, its questions say more than the ID does."""
    seated = [each for each in absent if each in key.seats and key.variant_numbers(each) == shown]
    return (likely_owners(typed, seated) or seated or likely_owners(typed, absent))[:3]
