"""The kinds of question. Texts are Markdown, with mathematics between dollar signs."""

import inspect
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from coursekit.errors import CourseError
from coursekit.exercises.answers import arguments
from coursekit.exercises.markup import tidy

if TYPE_CHECKING:
    import pandas as pd

RUBRIC_HEADING = "**A full answer:**"


@dataclass(frozen=True)
class Slip:
    """What a particular mistake gives (in a `Function`, the mistaken function), and the reply."""

    value: Any
    reply: str


@dataclass(frozen=True)
class Wrong:
    """An option that students believe, and the reply to choosing it."""

    text: str
    reply: str


@dataclass(frozen=True)
class Right:
    """An option that should be chosen. `if_missed` is said to a student who leaves it out."""

    text: str
    if_missed: str = ""


@dataclass(kw_only=True)
class Question:
    """What every kind has.

    `hints` go from a nudge to nearly the method. `praise` follows "Correct." and says what the
    answer means. `data` is the student's `q.data`. `output` is a fit, a test, a table or text to
    be read. `figure` draws on the one axes that it is given, and `alt` describes it without giving
    the answer away.
    """

    kind: ClassVar[str]
    prompt: str
    hints: Sequence[str]
    solution: str
    praise: str = ""
    data: "pd.DataFrame | None" = None
    output: Any = None
    figure: Callable[[Any], object] | None = None
    alt: str = ""
    _is_endless: bool = False
    """Its data are simulated afresh, so no search could meet a homework's variant."""

    def key(self) -> dict[str, Any]:
        """Everything that marking needs, as plain data."""
        return {"praise": tidy(self.praise), "slips": []}

    def instruction(self) -> str:
        """The form and precision that the answer should have."""
        raise NotImplementedError

    def answer_text(self) -> str:
        """The line that ends the worked solution."""
        raise NotImplementedError

    def worked_solution(self) -> str:
        return f"{tidy(self.solution)}\n\n{self.answer_text()}".strip()


@dataclass(kw_only=True)
class Number(Question):
    """One number. An integer `answer` must be met exactly.

    Any other is met within its rounding to `decimals` places, or within `rtol` of its size if
    that is wider. With `percent`, the answer is a percentage, such as 35.
    """

    kind = "number"
    answer: Any
    slips: Sequence[Slip] = ()
    decimals: int = 2
    rtol: float = 0.005
    percent: bool = False

    @property
    def _is_whole(self) -> bool:
        return np.asarray(self.answer).dtype.kind in "iu"

    def _target(self, value: Any) -> dict[str, Any]:
        values = np.asarray(value, dtype=float)
        if values.shape != np.shape(self.answer):
            raise CourseError("A slip must have the same shape as the answer.")
        tolerance = np.maximum(0.51 * 10.0**-self.decimals, self.rtol * np.abs(values))
        if self._is_whole:
            tolerance = np.where(values == np.round(values), 1e-9, tolerance)
        shape = () if self.kind == "number" else -1
        return {
            "value": values.reshape(shape).tolist(),
            "tolerance": tolerance.reshape(shape).tolist(),
        }

    def _form(self) -> dict[str, Any]:
        return {"kind": self.kind, "percent": self.percent}

    def key(self) -> dict[str, Any]:
        right = self._target(self.answer)
        return super().key() | {
            "form": self._form(),
            "answer": right["value"],
            "tolerance": right["tolerance"],
            "slips": [
                self._target(slip.value) | {"reply": tidy(slip.reply)} for slip in self.slips
            ],
        }

    def _precision(self) -> str:
        places = f"to {self.decimals} decimal place{'s' * (self.decimals != 1)}"
        if self._is_whole or not self.decimals:
            places = "without decimals"
        return f"in percent, {places}" if self.percent else places

    def instruction(self) -> str:
        return f"Give one number, {self._precision()}."

    def answer_text(self) -> str:
        texts = [
            f"{value:z.{self.decimals * (value != round(value))}f}{'%' * self.percent}"
            for value in np.ravel(self.answer)
        ]
        return f"**Answer:** {', '.join(texts)}"


@dataclass(kw_only=True)
class Numbers(Number):
    """Several numbers in order, or a matrix. `labels` name them, in plain text."""

    kind = "array"
    labels: Sequence[str] = ()

    def _form(self) -> dict[str, Any]:
        shape = np.shape(self.answer)
        places = [", ".join(str(i + 1) for i in place) for place in np.ndindex(shape)]
        labels = list(self.labels) or [f"entry ({place})" for place in places]
        if len(labels) != len(places):
            raise CourseError(f"There are {len(labels)} labels for {len(places)} numbers.")
        return super()._form() | {"shape": list(shape), "labels": labels}

    def instruction(self) -> str:
        shape = np.shape(self.answer)
        if len(shape) > 1:
            return f"Give a {shape[0]} × {shape[1]} matrix, row by row, {self._precision()}."
        order = f" ({'; '.join(self.labels)})" if self.labels else ""
        return f"Give a list of {shape[0]} numbers{order}, {self._precision()}."


@dataclass(kw_only=True)
class Choice(Question):
    """One `Right` option among `Wrong` ones. They are shuffled for each variant."""

    kind = "choice"
    options: Sequence[Right | Wrong]

    def key(self) -> dict[str, Any]:
        lettered = dict(zip(ascii_uppercase, self.options, strict=False))
        answer = [letter for letter, option in lettered.items() if isinstance(option, Right)]
        if not answer or (self.kind == "choice" and len(answer) > 1):
            raise CourseError(
                f"A question of kind {self.kind} cannot have {len(answer)} Right options."
            )
        return super().key() | {
            "form": {"kind": self.kind, "options": [tidy(option.text) for option in self.options]},
            "answer": answer,
            "replies": {k: tidy(o.reply) for k, o in lettered.items() if isinstance(o, Wrong)},
            "if_missed": {
                k: tidy(o.if_missed) for k, o in lettered.items() if isinstance(o, Right)
            },
        }

    def instruction(self) -> str:
        return "Choose one option, by its letter in quotes."

    def answer_text(self) -> str:
        return f"**Answer:** {', '.join(self.key()['answer'])}"


@dataclass(kw_only=True)
class MultipleChoice(Choice):
    """One or more `Right` options, all of which must be chosen."""

    kind = "multiple"

    def instruction(self) -> str:
        return "Choose every option that applies, by their letters in quotes."


@dataclass(kw_only=True)
class Diagnosis(Choice):
    """What is wrong with `data`? The options are short names of faults, in a fixed order.

    Which are `Right` depends on the variant, and each reply should cite its evidence.
    """

    kind = "diagnosis"
    only_one: bool = False
    """Set it where the prompt says that exactly one option holds."""

    def key(self) -> dict[str, Any]:
        key = super().key()
        if self.only_one and len(key["answer"]) > 1:
            raise CourseError("A diagnosis with only_one cannot have several Right options.")
        return key | {"form": key["form"] | ({"only_one": True} if self.only_one else {})}

    def instruction(self) -> str:
        if self.only_one:
            return "Give the letter or name of your one finding, in quotes."
        return "Give the letter or name of your finding, in quotes. If several hold, give all."


@dataclass(kw_only=True)
class Function(Question):
    """Write a function. `answer` is the model one, whose source ends the worked solution.

    `inputs` are tuples of numbers and arrays. Results must agree within `rtol`.
    """

    kind = "function"
    answer: Callable[..., Any]
    inputs: Sequence[tuple[Any, ...]]
    slips: Sequence[Slip] = ()
    rtol: float = 1e-4

    @property
    def signature(self) -> str:
        return f"{self.answer.__name__}({', '.join(inspect.signature(self.answer).parameters)})"

    def key(self) -> dict[str, Any]:
        inputs = [[np.asarray(value).tolist() for value in case] for case in self.inputs]
        form: dict[str, Any] = {"kind": self.kind, "name": self.answer.__name__, "inputs": inputs}

        def results(function: Callable[..., Any]) -> list[Any]:
            cases = (arguments(form, case) for case in range(len(inputs)))
            return [np.asarray(function(*case), dtype=float).squeeze() for case in cases]

        def target(arrays: list[Any]) -> dict[str, Any]:
            if [list(array.shape) for array in arrays] != form["shapes"]:
                raise CourseError("A slip must return the same shape as the answer.")
            allowed = [self.rtol * np.abs(a) + 1e-9 * np.abs(a).max() + 1e-12 for a in arrays]
            return {
                "value": [array.ravel().tolist() for array in arrays],
                "tolerance": [array.ravel().tolist() for array in allowed],
            }

        expected = results(self.answer)
        form |= {"shapes": [list(array.shape) for array in expected], "signature": self.signature}
        right = target(expected)
        slips = [target(results(slip.value)) | {"reply": tidy(slip.reply)} for slip in self.slips]
        marks = {"answer": right["value"], "tolerance": right["tolerance"], "slips": slips}
        return super().key() | {"form": form} | marks

    def instruction(self) -> str:
        return f"Write `{self.signature}`. It is tried on several inputs; do not round its result."

    def answer_text(self) -> str:
        source = textwrap.dedent(inspect.getsource(self.answer)).strip()
        # A student writes no type annotations, so the model answer shows none.
        header_end = source.index(":\n") + 1
        return f"```python\ndef {self.signature}:{source[header_end:]}\n```"


@dataclass(kw_only=True)
class Written(Question):
    """A few sentences, which the instructor marks. `solution` is the model answer.

    `rubric` lists what a full answer does, each for an equal share of the points.
    """

    kind = "written"
    hints: Sequence[str] = ()
    rubric: Sequence[str] = ()

    def key(self) -> dict[str, Any]:
        rubric = [tidy(line) for line in self.rubric]
        return super().key() | {"form": {"kind": self.kind}, "answer": "", "rubric": rubric}

    def instruction(self) -> str:
        return "Answer in a few sentences."

    def answer_text(self) -> str:
        lines = [f"- {' '.join(line.split())}" for line in self.rubric]
        return "\n".join([RUBRIC_HEADING, "", *lines]) if lines else ""
