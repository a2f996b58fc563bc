"""Which work each ruling was made for, so that it is not applied in silence to a later hand-in."""

from collections.abc import Iterable, Mapping

from coursekit.teaching.answering.records import fingerprint, plain_id
from coursekit.teaching.marking.adjustments import Adjustment, stamp
from coursekit.teaching.marking.results import Result


def _identity(row: Adjustment) -> str:
    """Any change to the row, even to its note, makes it a new ruling. Moving it does not."""
    student = plain_id(row.id).lstrip("0")
    return fingerprint(repr([row.action, student, row.question, row.points, row.note, row.value]))


def _work(result: Result | None, question: int) -> str:
    if not result or not result.submission:
        return "no file"
    submission = result.submission
    if question and submission.last_answered and result.marks:
        return stamp(result.marks[question - 1].value)
    is_draft = bool(submission.file.sender and submission.file.sender.is_draft)
    return f"{'draft' if is_draft else 'file'}-{submission.file.size}-{submission.last_answered}"


class RuledWork:
    def __init__(self, earlier: Mapping[str, str], rows: Iterable[Adjustment]) -> None:
        """`earlier` is what the last grading into this folder remembered."""
        present = {_identity(row) for row in rows} if earlier else set()
        self.remembered = {ruling: work for ruling, work in earlier.items() if ruling in present}

    def has_changed(self, row: Adjustment, result: Result | None) -> bool:
        """A ruling is taken to be about the work to which it is first applied."""
        work = _work(result, row.question)
        is_other = self.remembered.setdefault(_identity(row), work) != work
        return is_other and work != "no file"


def outdated(row: Adjustment) -> str:
    """Why a result is held."""
    return (
        f"the ruling in {row.place} was made for other work than is now handed in. Delete that "
        "row or, if it still holds, confirm it by changing its note"
    )
