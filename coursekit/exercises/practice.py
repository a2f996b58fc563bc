"""An exercise as a student meets it in a lesson."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import pandas as pd

from coursekit.exercises import marking
from coursekit.exercises.definition import EXERCISES, Definition
from coursekit.exercises.marking import Feedback
from coursekit.exercises.markup import Note, card, tidy
from coursekit.exercises.progress_file import record_solved
from coursekit.exercises.statement import Statement, how_to_get_data
from coursekit.spelling import SpelledWhenPrinted

_MOST_TRIES = 19


class Exercise(SpelledWhenPrinted):
    """One variant of an exercise. As the last line of a cell, it shows its question."""

    def __init__(self, definition: Definition, seed: int) -> None:
        self.name, self.seed, self._definition = definition.name, seed, definition
        self._question, self._key = definition.variant(seed)
        self._hints_given = 0
        self._successor: Exercise | None = None
        self._seen_before: list[str] = []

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
        """The same exercise with fresh numbers. Keep it with `q = q.another()`.

        An earlier variant comes round again only when no new one turns up.
        """
        latest = self._successor or self
        seen = [*latest._seen_before, latest._statement.fingerprint()]
        following = variants_from(self._definition, latest.seed + 1)
        fresh = freshest((each for each in following if each._key != latest._key), seen)
        self._successor = fresh or Exercise(self._definition, latest.seed + _MOST_TRIES)
        self._successor._seen_before = seen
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
        note = how_to_get_data(self)
        return card(self._statement.html(self._heading, note), "question")


def variants_from(definition: Definition, seed: int) -> Iterator[Exercise]:
    """As many variants as are worth the wait in a search for a new one."""
    return (Exercise(definition, seed + step) for step in range(_MOST_TRIES))


def freshest(variants: Iterable[Exercise], seen: Sequence[str]) -> Exercise | None:
    """The first variant whose fingerprint is not in `seen`, or else the one seen longest ago."""
    last_seen = {fingerprint: turn for turn, fingerprint in enumerate(seen)}
    repeats: dict[int, Exercise] = {}
    for each in variants:
        if (turn := last_seen.get(each._statement.fingerprint())) is None:
            return each
        repeats.setdefault(turn, each)
    return repeats[min(repeats)] if repeats else None


def exercise(name: str, seed: int | None = None) -> Exercise:
    """An exercise from the bank. Without a seed, it is the same question on every run.

    Parameters:
        name: One of those that `ck.list_exercises()` gives.
        seed: The variant.

    >>> ck.exercise("vif-from-r2").check(...).status
    'unanswered'
    """
    return Exercise(EXERCISES.get(name), 0 if seed is None else seed)
