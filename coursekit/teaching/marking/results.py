"""From a pile of submissions to one result a student, and a list of what needs attention."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime

from coursekit.errors import CourseError, listed
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.inbox import Sender
from coursekit.teaching.collecting.roster import Roster, Student
from coursekit.teaching.collecting.senders import Owners, find_senders
from coursekit.teaching.collecting.submission import Submission
from coursekit.teaching.marking.marks import Mark, marks_of
from coursekit.teaching.setting.key_file import Key

GRADED, ATTENTION, ABSENT = "graded", "needs attention", "no submission"
UNMARKED, EXCUSED = "not yet marked", "excused"
STATUSES = (GRADED, UNMARKED, EXCUSED, ATTENTION, ABSENT)
# By these words in its notes, the table for the term knows a file whose owner is in doubt.
NOT_ON_ROSTER, DUPLICATE_ID = "is not on the roster", "Duplicate ID"
# And by these, a student who seems absent only because a part of the class was graded.
WAS_MARKED = "A marker has marked their work, so their file seems to be left out of this grading."


@dataclass
class Result:
    status: str
    student: Student | None
    submission: Submission | None = None
    marks: list[Mark] = field(default_factory=list)
    """Under "needs attention" they are provisional, and usually absent."""
    notes: list[str] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)
    """For the top of the student's feedback."""
    is_late: bool | None = None
    penalty: float = 0
    is_accepted: bool = False
    is_strangers: bool = False
    """The sender is not the student whose work this is said to be."""
    awaits_ruling: bool = False
    """The file is sound, and the result is held only because of one of its marks."""
    missing_file: str = ""
    """The file that an earlier grading had from this student, if this one has none."""

    @property
    def sender(self) -> Sender | None:
        if not self.submission or (self.is_accepted and self.is_strangers):
            return None
        return self.submission.file.sender

    @property
    def id(self) -> str:
        return (
            self.student.id if self.student else self.submission.student if self.submission else ""
        )

    @property
    def name(self) -> str:
        return (self.student and self.student.name) or (self.sender.name if self.sender else "")

    @property
    def file(self) -> str:
        return self.submission.file.path if self.submission else ""

    @property
    def points(self) -> float | None:
        if not self.marks or self.status == EXCUSED or self.is_waiting:
            return None
        return round(sum(mark.points or 0 for mark in self.marks) - self.penalty, 6)

    @property
    def is_waiting(self) -> bool:
        """Whether a written answer has still to be marked."""
        return any(mark.points is None for mark in self.marks)

    def hold(self, reason: str) -> None:
        self.status = ATTENTION
        self.notes.insert(0, f"{reason[0].upper()}{reason[1:]}.")


def results_of(submissions: list[Submission], key: Key, roster: Roster | None) -> list[Result]:
    return settled(examined(submissions, key, roster), roster)


def examined(
    submissions: list[Submission], key: Key, roster: Roster | None, export: Roster | None = None
) -> list[Result]:
    """One result a file. `export` is what the LMS says of the senders, if not the roster."""
    known = roster.by_id() if roster else {}
    find_senders(submissions, export or roster)
    owners = Owners(roster)
    results = []
    for submission in submissions:
        sender = submission.file.sender
        candidates = owners.candidates(sender) if sender else []
        owner = candidates[0] if len(candidates) == 1 else None
        student = known.get(submission.student)
        result = Result(GRADED, owner or student, submission, notes=list(submission.remarks))
        _mark(result, submission, key)
        if submission.student and roster and not student:
            if result.marks:
                result.hold(f"the ID {submission.student} {NOT_ON_ROSTER}")
            elif not any(NOT_ON_ROSTER in note for note in result.notes):
                result.notes.append(f"The ID {submission.student} {NOT_ON_ROSTER}.")
        elif result.marks and sender and student and owners.disagree(sender, student):
            who = owner.name if owner else sender.name or f"{sender.system} user {sender.id}"
            result.student, result.is_strangers = owner, not owner
            result.hold(f"it was handed in by {who}, but has the ID {submission.student}")
        elif result.marks and len(candidates) > 1:
            remark = "Several students have the sender's name, so only the ID says whose it is."
            submission.remarks.append(remark)
            result.notes.append(remark)
        results.append(result)
    return results


def settled(by_file: list[Result], roster: Roster | None) -> list[Result]:
    """One result a student, and one for each file that is held."""
    results, by_student = [], defaultdict(list)
    for result in by_file:
        # A stranger's file must not keep the student whose ID it has from being graded.
        if result.is_accepted or (result.marks and not result.is_strangers):
            by_student[plain_id(result.id)].append(result)
        else:
            results.append(result)
    results += [result for group in by_student.values() for result in _resolved(group)]
    _hold_senders_with_several_ids(results)
    seen = {plain_id(result.id) for result in results if result.student}
    for student in roster.students if roster else []:
        if plain_id(student.id) not in seen:
            results.append(Result(ABSENT, student))
    return sorted(results, key=lambda result: (not result.id, plain_id(result.id), result.file))


def _mark(result: Result, submission: Submission, key: Key) -> None:
    is_unseated = bool(key.roster) and submission.student not in key.seats
    unseated = f"the ID {submission.student} {NOT_ON_ROSTER} that was assigned"
    try:
        if submission.problem:
            raise CourseError(submission.problem)
        if is_unseated and not submission.shown:
            raise CourseError(unseated)
        result.marks = marks_of(submission, key)
    except CourseError as error:
        result.hold(str(error))
        return
    if submission.not_run:
        numbers = listed(sorted(submission.not_run))
        result.hold(f"question {numbers} was filled in, but its cell was not run; try --execute")
    if is_unseated:
        result.hold(unseated)
    elif submission.shown and submission.shown != key.variant_numbers(submission.student):
        result.hold("it has the questions that were made for another student")


def _resolved(group: list[Result]) -> list[Result]:
    """Of one student's files the last counts. An ID that several people used is held."""
    if len(group) == 1:
        return group
    if accepted := next((result for result in group if result.is_accepted), None):
        others = listed(result.file for result in group if result is not accepted)
        accepted.notes.append(f"Not used: {others}.")
        # Another sender's file is that sender's only trace.
        return [r for r in group if r is accepted or _hold_if_not_from(r, accepted.sender)]
    senders = {result.sender and (result.sender.system, result.sender.id) for result in group}
    answers = {repr(sorted(r.submission.answers.items())) for r in group if r.submission}
    if len(senders) == 1 and (None not in senders or len(answers) == 1):
        latest = max(group, key=_recency)
        others = listed(result.file for result in group if result is not latest)
        latest.notes.append(f"The most recent of {len(group)} files; not used: {others}.")
        return [latest]
    for result in group:
        others = listed((other.file for other in group[:4] if other is not result), most=3)
        result.hold(f"{DUPLICATE_ID}: {result.id} is also in {others}")
    return group


def _recency(result: Result) -> tuple[datetime, int]:
    """The LMS's clock comes before the student's."""
    received = result.sender and result.sender.time
    return received or datetime.min, result.submission.last_answered if result.submission else 0


def _hold_if_not_from(result: Result, sender: Sender | None) -> bool:
    if is_other := bool(result.sender and sender and result.sender != sender):
        result.hold(f"another sender's file was accepted for the ID {result.id}")
    return is_other


def _hold_senders_with_several_ids(results: list[Result]) -> None:
    by_sender = defaultdict(list)
    for result in results:
        if result.status == GRADED and result.sender and not result.is_accepted:
            by_sender[result.sender].append(result)
    for group in (group for group in by_sender.values() if len(group) > 1):
        for result in group:
            result.hold(f"one student handed in files with the IDs {listed(r.id for r in group)}")
