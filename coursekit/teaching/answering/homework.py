"""Homework as a student meets it. Nothing here knows an answer."""

import time
from functools import cached_property
from html import escape
from typing import Any

import pandas as pd
from IPython.core.getipython import get_ipython
from IPython.display import display

from coursekit.errors import unknown
from coursekit.exercises.answers import as_text, read_answer
from coursekit.exercises.markup import card, with_mathml
from coursekit.exercises.statement import Statement, how_to_get_data
from coursekit.exercises.unreadable import UnreadableError
from coursekit.spelling import SpelledWhenPrinted
from coursekit.teaching.answering.records import (
    Record,
    fingerprint,
    plain_id,
    unpacked,
    variant_for,
)

NO_ID = "First type your student ID between the quotes near the top, and run from that cell on."


class Receipt(SpelledWhenPrinted):
    """A message for the student, with the records for the grader in its plain text."""

    def __init__(self, message: str, status: str = "unanswered", *records: Record) -> None:
        self.message, self._status, self._records = message, status, records
        # Shown at once, so that it is saved even if the call is not the last line of its cell.
        if get_ipython():
            html = card(escape(message), "feedback", status)
            display({"text/plain": repr(self), "text/html": html}, raw=True)

    def __repr__(self) -> str:
        return "\n".join([self.message, *(record.encoded() for record in self._records)])

    def _ipython_display_(self) -> None:
        """It has been shown already."""


class HomeworkQuestion(SpelledWhenPrinted):
    def __init__(
        self, homework: "Homework", number: int, heading: str, statement: Statement
    ) -> None:
        self._homework, self._number = homework, number
        self._heading, self._statement = heading, statement

    @cached_property
    def data(self) -> pd.DataFrame | None:
        return self._statement.data if self._homework.student else None

    def check(self, answer: Any = ...) -> Receipt:
        """Record an answer, and confirm that it is well formed. It does not say if it is right."""
        homework, form = self._homework, self._statement.form
        if not homework.student:
            return Receipt(NO_ID, "malformed")
        try:
            value = read_answer(form, answer)
        except UnreadableError as error:
            record = homework._record(self._number, error.status, str(error))
            message = str(error) if error.status == "unanswered" else f"Not recorded. {error}"
            earlier = homework._answers.get(self._number)
            if earlier is None:
                return Receipt(message, error.status, record)
            # This output may be replacing the one that held the earlier answer.
            message += f" Your earlier answer stands: {as_text(form, earlier.value)}."
            return Receipt(message, error.status, record, earlier)
        homework._answers[self._number] = record = homework._record(self._number, "answered", value)
        message = f"Recorded for question {self._number}: {as_text(form, value)}."
        return Receipt(f"{message} It will be marked after you hand in.", "recorded", record)

    def hint(self) -> Receipt:
        return Receipt("Homework has no hints or solutions. The lessons' own exercises do.")

    solution = another = hint

    def __repr__(self) -> str:
        return self._statement.text(self._heading) if self._homework.student else NO_ID

    def _repr_html_(self) -> str:
        statement = self._statement.html(self._heading, how_to_get_data(self))
        body = statement if self._homework.student else NO_ID
        # VS Code and Colab typeset no TeX inside an HTML output.
        return card(with_mathml(body), "question")


class Homework:
    """One student's assignment."""

    def __init__(self, student_id: object, questions: str) -> None:
        self._content = unpacked(questions)
        self.student = "" if student_id in (None, ...) else plain_id(student_id)
        self._answers: dict[int, Record] = {}
        self._last_time = 0
        opening = self._record(0, "unanswered", None)
        made_for = self._content.get("student")
        if self.student and made_for and self.student != made_for:
            warning = (
                f"Warning: this notebook was made for the ID {made_for}, and you have changed it "
                f"to {self.student}. It will be held for your instructor, and not graded as usual. "
                "Put the ID back, or ask for a notebook of your own."
            )
            Receipt(warning, "malformed", opening)
        elif self.student:
            greeting = f"These are the questions for the ID {self.student}. Check that it is yours."
            Receipt(greeting, "recorded", opening)
        else:
            Receipt(NO_ID, "malformed", opening)

    def question(self, number: int) -> HomeworkQuestion:
        """This student's variant of a question, counting from 1."""
        questions = dict(enumerate(self._content["questions"], 1))
        if number not in questions:
            raise unknown("question", number, questions)
        variants = questions[number]["variants"]
        variant = variants[variant_for(self._content["id"], self.student, number, len(variants))]
        return HomeworkQuestion(self, number, questions[number]["title"], Statement(**variant))

    def summary(self) -> Receipt:
        """List what is still unanswered."""
        if not self.student:
            return Receipt(NO_ID, "malformed")
        numbers = range(1, len(self._content["questions"]) + 1)
        missing = ", ".join(str(number) for number in numbers if number not in self._answers)
        state = "Every question has an answer."
        if missing:
            state = f"Unanswered since the ID cell ran: {missing}. To recount, run all cells."
        advice = "Save the notebook now, with its outputs, and hand in that .ipynb file."
        # The answers are repeated here, so that deleting a question's cell loses nothing.
        status = "malformed" if missing else "recorded"
        return Receipt(f"{state} {advice}", status, *self._answers.values())

    def _record(self, number: int, status: str, value: Any) -> Record:
        # A coarse clock must not make two answers simultaneous.
        self._last_time = max(time.time_ns() // 1000, self._last_time + 1)
        history = getattr(get_ipython(), "history_manager", None)
        source = history.input_hist_raw[-1] if history else ""
        whose = (self._content["id"], self.student, number)
        return Record(*whose, self._last_time, status, value, source and fingerprint(source))


def homework(student_id: object, questions: str) -> Homework:
    """Open an assignment. The notebooks that `coursekit assign` writes call this.

    Parameters:
        student_id: The ID that the student typed, which decides the variants.
        questions: The packed questions that the notebook carries.

    >>> from coursekit.teaching.answering.records import packed
    >>> ck.homework(" AB 12 ", packed({"id": "week3", "questions": []})).student
    'ab12'
    """
    return Homework(student_id, questions)
