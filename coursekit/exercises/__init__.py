"""Exercises that check themselves. These names are all that the definition of one needs."""

from coursekit.exercises.definition import exercise, require
from coursekit.exercises.questions import (
    Choice,
    Diagnosis,
    Function,
    MultipleChoice,
    Number,
    Numbers,
    Right,
    Slip,
    Written,
    Wrong,
)

__all__ = [
    "Choice",
    "Diagnosis",
    "Function",
    "MultipleChoice",
    "Number",
    "Numbers",
    "Right",
    "Slip",
    "Written",
    "Wrong",
    "exercise",
    "require",
]
