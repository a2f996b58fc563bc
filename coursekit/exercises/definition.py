"""Registering an exercise, and drawing a fair variant of it from a seed."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import Any, TypeVar
from zlib import crc32

import numpy as np

from coursekit.arguments import whole_number
from coursekit.errors import CourseError, one_of
from coursekit.exercises.marking import flat
from coursekit.exercises.questions import Choice, Question
from coursekit.exercises.reserve import OPEN_SEEDS, is_reserved
from coursekit.registry import Registry

DIFFICULTIES = ("easy", "medium", "hard")
_MOST_DRAWS = 300
_MOST_RESERVED_DRAWS = 30
Builder = TypeVar("Builder", bound=Callable[[np.random.Generator], Question])


class _UnfairVariantError(Exception):
    pass


def require(condition: Any) -> None:
    """Inside a definition: draw the numbers again unless the condition holds."""
    if not condition:
        raise _UnfairVariantError


@dataclass(frozen=True)
class Definition:
    name: str
    lesson: str
    title: str
    difficulty: str
    build: Callable[[np.random.Generator], Question]

    @property
    def is_public(self) -> bool:
        """Whether every student has it, to practise on."""
        return self.build.__module__.startswith("coursekit.exercises.bank.")

    def variant(self, seed: int) -> tuple[Question, dict[str, Any]]:
        """The practice question for this seed, and its key."""
        seed = whole_number("seed", seed, 0)
        rng = np.random.default_rng([crc32(self.name.encode()), seed])
        for _ in range(_MOST_RESERVED_DRAWS):
            drawn = self.draw(rng, f"for seed {seed}")
            if seed < OPEN_SEEDS or not self.is_public or not is_reserved(*drawn):
                break
        return drawn

    def draw(self, rng: np.random.Generator, occasion: str) -> tuple[Question, dict[str, Any]]:
        """The next fair variant. `occasion` is for the message, should the author's code fail."""
        for _ in range(_MOST_DRAWS):
            try:
                question = self.build(rng)
            except _UnfairVariantError:
                continue
            except Exception as error:  # An author's code can fail in any way.
                raise CourseError(
                    f"{self.name!r} fails {occasion}: {type(error).__name__}: {error}"
                ) from error
            if not isinstance(question, Question):
                raise CourseError(f"{self.name!r} must return a question, such as Number(...).")
            if isinstance(question, Choice) and question.kind != "diagnosis":
                options = question.options
                question.options = [options[i] for i in rng.permutation(len(options))]
            key = question.key()
            if _tells_slips_apart(key):
                return question, key
        raise CourseError(
            f"{self.name!r} gave no fair variant in {_MOST_DRAWS} draws. Either require() is too "
            "strict, or a slip is not finite or always lands on the answer or on another slip."
        )


def _tells_slips_apart(key: dict[str, Any]) -> bool:
    """Whether no answer could lie within the tolerance of two targets."""
    if "tolerance" not in key:
        return True
    targets = [(key["answer"], key["tolerance"])]
    targets += [(slip["value"], slip["tolerance"]) for slip in key["slips"]]
    arrays = [(np.array(flat(value)), np.array(flat(allowed))) for value, allowed in targets]
    return all(np.isfinite(value).all() for value, _ in arrays) and all(
        np.any(np.abs(a - b) > a_allowed + b_allowed)
        for (a, a_allowed), (b, b_allowed) in combinations(arrays, 2)
    )


EXERCISES = Registry[Definition]("exercise", "coursekit.exercises.bank")


def exercise(
    name: str, *, lesson: str, title: str, difficulty: str = "medium"
) -> Callable[[Builder], Builder]:
    """Register a function that takes a NumPy generator and returns a question."""
    difficulty = one_of("difficulty", difficulty, DIFFICULTIES)

    def register(build: Builder) -> Builder:
        EXERCISES.add(name, Definition(name, lesson, title, difficulty, build), build.__module__)
        return build

    return register


def list_exercises() -> list[str]:
    """The names that `ck.exercise` accepts, in the order of the lessons.

    >>> "vif-from-r2" in ck.list_exercises()
    True
    """
    return list(EXERCISES.all())
