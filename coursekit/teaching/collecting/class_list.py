"""Who is in the class today, from the rosters that were given and the one in the key."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from coursekit.errors import CourseError, listed
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.roster import Roster, Student
from coursekit.teaching.collecting.submission import Submission
from coursekit.teaching.lms import moodle


@dataclass(frozen=True)
class ClassList:
    roster: Roster | None
    """Those who may get a grade. Without it, anyone may."""
    export: Roster | None
    """What the LMS says of them. It differs from the roster only if it is anonymous."""
    notes: list[str] = field(default_factory=list)


def class_list(given: Sequence[Roster], assigned: Roster | None, paths: Sequence[str]) -> ClassList:
    """`assigned` is the key's roster, and `paths` are those of the files that were handed in."""
    worksheets = [roster for roster in given if moodle.is_worksheet(roster)]
    if len(worksheets) > 1:
        raise CourseError("Two of the rosters are grading worksheets. Give only today's.")
    others = merged([roster for roster in given if not moodle.is_worksheet(roster)])
    if not worksheets:
        if not others and assigned and moodle.is_for_another_assignment(assigned, paths):
            assigned = moodle.without_worksheet(assigned)
        return ClassList(others or assigned, others or assigned)
    (worksheet,) = worksheets
    if moodle.is_for_another_assignment(worksheet, paths):
        raise CourseError(
            "The grading worksheet belongs to another assignment than the download: they have no "
            "participant number in common, so Moodle would update nobody. Download both from the "
            "same assignment. Nothing was written."
        )
    known = others or assigned
    if moodle.is_anonymous(worksheet):
        return ClassList(known and moodle.without_worksheet(known), worksheet)
    if known is None:
        return ClassList(worksheet, worksheet)
    joined, notes = _joined(worksheet, known, keeps_the_rest=others is not None)
    return ClassList(joined, joined, notes)


def merged(rosters: Sequence[Roster]) -> Roster | None:
    """Several lists as one, such as those of two sections. Of two rows, the later counts."""
    if len(rosters) < 2:
        return rosters[0] if rosters else None
    students = {plain_id(student.id): student for each in rosters for student in each.students}
    headings = list(dict.fromkeys(heading for each in rosters for heading in each.headings))
    maxima = {heading: most for each in rosters for heading, most in each.maxima.items()}
    return Roster(list(students.values()), headings, maxima)


def _joined(worksheet: Roster, known: Roster, keeps_the_rest: bool) -> tuple[Roster, list[str]]:
    """The worksheet's rows, under the IDs of a roster that has their numbers or emails."""
    by_id = known.by_id()
    students, matched, unmatched = list[Student](), set[str](), []
    for row in worksheet.students:
        found = (by_id[each] for each in map(plain_id, [row.id, *row.other_ids]) if each in by_id)
        student = next((each for each in found if each.id not in matched), None)
        if student is None:
            students.append(row)
            unmatched += [row.name or row.id] if "@" in row.id else []
            continue
        matched.add(student.id)
        ids = [*student.other_ids, row.id, *row.other_ids]
        # A worksheet that has the students' numbers is today's word on them.
        own = student.id if "@" in row.id else row.id
        students.append(Student(own, row.name or student.name, [student.id, *ids], row.columns))
    if keeps_the_rest:
        students += [replace(s, columns={}) for s in known.students if s.id not in matched]
    notes = []
    if unmatched:
        notes.append(
            f"The worksheet has no student numbers, and the roster lacks the emails of "
            f"{listed(unmatched)}, so their IDs are unknown. Give today's gradebook export as a "
            "second --roster."
        )
    return replace(worksheet, students=students), notes


def why_no_id_is_known(submissions: Sequence[Submission], roster: Roster | None) -> list[str]:
    """When every ID misses, the fault is the roster's, and not each student's."""
    typed = {submission.student for submission in submissions} - {""}
    if not roster or len(typed) < 2 or typed & roster.by_id().keys():
        return []
    advice = "Check that it is this class's, or name the right column with --id-column."
    if moodle.is_worksheet(roster) and "@" in roster.students[0].id:
        advice = (
            "This worksheet has only emails. Add the gradebook's export as a second --roster, so "
            "that the two can be joined by email."
        )
    return [
        f"None of the IDs in the notebooks, such as {min(typed)}, is on the roster, whose IDs look "
        f"like {roster.students[0].id}. {advice}"
    ]
