"""An exercise as a student meets it in a lesson."""

from functools import cached_property

import pandas as pd

from coursekit.exercises import marking
from coursekit.exercises.definition import EXERCISES, Definition
from coursekit.exercises.marking import Feedback
from coursekit.exercises.markup import Note, card, tidy
from coursekit.exercises.progress_file import record_solved
from coursekit.exercises.statement import Statement


class Exercise:
    """One variant of an exercise. As the last line of a cell, it shows its question."""

    def __init__(self, definition: Definition, seed: int) -> None:
        self.name, self.seed, self._definition = definition.name, seed, definition
        self._question, self._key = definition.variant(seed)
        self._hints_given = 0
        self._successor: Exercise | None = None

    @property
    def kind(self) -> str:
        """One of number, array, choice, multiple, function, diagnosis and written."""
        return self._question.kind

    @cached_property
    def data(self) -> pd.DataFrame | None:
        """The question's data, if it has any. Changing it does not change the answer."""
        return self._statement.data

    def check(self, answer: object = ...) -> Feedback:
        """Say whether an answer is right and, where it can be told, which slip it shows."""
        feedback = marking.check(self._key, answer)
        if feedback.correct:
            return Feedback("correct", feedback._reply, record_solved(self.name))
        if self._successor and marking.check(self._successor._key, answer).correct:
            advice = "(If you meant the variant from another(), keep it first: q = q.another().)"
            return Feedback(
                feedback.status, feedback._reply, f"{feedback._detail} {advice}".strip()
            )
        return feedback

    def hint(self) -> Note:
        """The next hint. Each says more than the last."""
        hints = self._question.hints
        self._hints_given = min(self._hints_given + 1, len(hints))
        text = tidy(hints[self._hints_given - 1]) if hints else "This exercise has no hints."
        return Note(f"Hint {self._hints_given} of {len(hints)}", text)

    def solution(self) -> Note:
        """The worked solution, with this variant's numbers."""
        return Note("Solution", self._question.worked_solution())

    def another(self) -> "Exercise":
        """The same exercise with fresh numbers. Keep it with `q = q.another()`."""
        latest = self._successor or self
        for step in range(1, 20):
            self._successor = Exercise(self._definition, latest.seed + step)
            if self._successor._key != latest._key:
                break
        assert self._successor is not None
        return self._successor

    @cached_property
    def _statement(self) -> Statement:
        return Statement.of(self._question, self._key["form"])

    @property
    def _heading(self) -> str:
        return f"Exercise: {self._definition.title}"

    def __repr__(self) -> str:
        return self._statement.text(self._heading)

    def _repr_html_(self) -> str:
        return card(self._statement.html(self._heading), "question")


def exercise(name: str, seed: int | None = None) -> Exercise:
    """An exercise from the bank. Without a seed, it is the same question on every run.

    Parameters:
        name: One of those that `ck.list_exercises()` gives.
        seed: The variant.

    >>> ck.exercise("vif-from-r2").check(...).status
    'unanswered'
    """
    return Exercise(EXERCISES.get(name), 0 if seed is None else seed)
