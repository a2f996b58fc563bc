"""Marking one student's recorded answers against the key."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any

from coursekit.errors import CourseError
from coursekit.exercises.answers import CHOICE_KINDS, MOST_WRITTEN_CHARACTERS, takes_one
from coursekit.exercises.marking import Feedback, mark, misses
from coursekit.teaching.answering.records import Record
from coursekit.teaching.collecting.submission import Submission
from coursekit.teaching.setting.key_file import Key
from coursekit.teaching.setting.rules import Rules

if TYPE_CHECKING:  # It loads the readers of spreadsheets, which Gradescope's autograder lacks.
    from coursekit.teaching.marking.adjustments import Adjustment


@dataclass(frozen=True)
class Mark:
    variant: int
    value: Any
    """None if no answer was recorded."""
    feedback: Feedback
    points: float | None
    """None until a written answer has been marked."""
    note: str = ""
    """The instructor's words, or why the points are not all or nothing."""
    source: str = ""
    """Who gave the points, in words for the report. It is empty for the automatic mark."""
    is_ruling: bool = False
    """Whether the instructor overruled the automatic mark or the markers."""
    ticks: tuple[int, ...] | None = None
    """The positions of the rubric's lines that were earned, if the marker said."""
    opinions: tuple["Adjustment", ...] = ()
    """Each marker's latest word on a written answer."""
    problem: str = ""
    """Why the instructor must rule on it."""

    def overruled(self, points: float, note: str, source: str) -> "Mark":
        return replace(
            self, points=points, note=note, source=source, is_ruling=True, ticks=None, problem=""
        )


def marks_of(submission: Submission, key: Key) -> list[Mark]:
    """The verdict comes from the key: of what the notebook records, only the answer is trusted."""
    answers, marks = submission.answers, []
    for number, variant in enumerate(
        submission.shown or key.variant_numbers(submission.student), 1
    ):
        question, record = key.questions[number - 1], answers.get(number)
        marking = question.variants[variant].marking
        if record and record.status == "malformed" and question.kind == "written":
            # The student did write something, and only a reader can say what it is worth.
            feedback = _no_answer(record)
            problem = (
                f"the written answer to question {number} was not recorded. {feedback._detail} "
                "Read it in the notebook, and give its points in a row of --adjust"
            )
            marks.append(Mark(variant, None, feedback, None, problem=problem))
            continue
        if record is None or record.status != "answered":
            marks.append(Mark(variant, None, _no_answer(record), 0))
            continue
        if not _fits(marking, record.value):
            raise CourseError(f"the record of question {number} has been altered")
        feedback = mark(marking, record.value)
        if feedback.status == "unmarked":
            marks.append(Mark(variant, record.value, feedback, None))
        elif feedback.correct:
            marks.append(Mark(variant, record.value, feedback, question.points))
        else:
            share, why = _partial_credit(key.rules, marking, record.value, feedback)
            marks.append(
                Mark(variant, record.value, feedback, round(share * question.points, 6), why)
            )
    return marks


def blank_marks(student: str, key: Key) -> list[Mark]:
    has_variants = not key.roster or student in key.seats
    variants = key.variant_numbers(student) if has_variants else [0] * len(key.questions)
    return [Mark(variant, None, _no_answer(None), 0) for variant in variants]


def _partial_credit(
    rules: Rules, marking: Mapping[str, Any], value: Any, feedback: Feedback
) -> tuple[float, str]:
    """The best share that a rule gives an answer that is not right, and its reason."""
    form, answer = marking["form"], marking["answer"]
    offers = [(0.0, "")]
    if rules.parts and form["kind"] == "array":
        right = len(answer) - len(misses(value, answer, marking["tolerance"]))
        offers.append((right / len(answer), f"{right} of the {len(answer)} numbers are right."))
    if rules.choices and form["kind"] in CHOICE_KINDS and not takes_one(form):
        hits, others = len(set(value) & set(answer)), len(form["options"]) - len(answer)
        wrong = len(set(value)) - hits
        # Ticking everything earns nothing.
        share = hits / len(answer) - wrong / max(others, 1)
        offers.append(
            (share, f"You chose {hits} of {len(answer)} right options, and {wrong} wrong.")
        )
    if feedback.status == "slip" and form["kind"] not in CHOICE_KINDS:
        offers.append((rules.slip_percent / 100, "This slip earns part of the points."))
    return max(offers, key=lambda offer: offer[0])


def _no_answer(record: Record | None) -> Feedback:
    if record and record.status == "malformed":
        reason = str(record.value)[:500].encode(errors="replace").decode()
        return Feedback("malformed", "The answer could not be read.", reason)
    return Feedback("unanswered", "No answer was recorded.")


def _fits(marking: Mapping[str, Any], value: Any) -> bool:
    if marking["form"]["kind"] == "written":
        is_text = isinstance(value, str) and len(value) <= MOST_WRITTEN_CHARACTERS
        return is_text and value.encode(errors="replace").decode() == value
    if marking["form"]["kind"] in CHOICE_KINDS:
        letters = list(ascii_uppercase[: len(marking["form"]["options"])])
        return isinstance(value, list) and bool(value) and all(item in letters for item in value)
    return _has_shape_of(marking["answer"], value)


def _has_shape_of(answer: Any, value: Any) -> bool:
    if isinstance(answer, list):
        is_list = isinstance(value, list) and len(value) == len(answer)
        return is_list and all(map(_has_shape_of, answer, value))
    return isinstance(value, float) and math.isfinite(value)
