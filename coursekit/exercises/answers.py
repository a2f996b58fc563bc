"""Reading what a student typed, without knowing whether it is right.

A `form` is plain data that says what is wanted: {"kind": "number", "percent": False},
{"kind": "array", "shape": [3], ...}, {"kind": "choice", "options": [...]} and so on.
"""

import copy
import math
import traceback
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from coursekit.exercises.replies import REPLIES
from coursekit.exercises.unreadable import UnreadableError, a_type

Form = Mapping[str, Any]
CHOICE_KINDS = ("choice", "multiple", "diagnosis")
MOST_WRITTEN_CHARACTERS = 10_000


def read_answer(form: Form, raw: Any) -> Any:
    """The answer as plain data: a float, a list, sorted letters, text or a function's results."""
    kind = form["kind"]
    if _is_blank(raw):
        name = "letters" if kind in ("multiple", "diagnosis") else kind
        count = math.prod(form.get("shape", []))
        raise UnreadableError(REPLIES[f"blank_{name}"].format(count=count), "unanswered")
    try:
        if kind == "function":
            return _results(form, raw)
        return _sentences(raw) if kind == "written" else _typed(form, raw)
    except UnreadableError:
        raise
    except Exception:  # A student's object can fail in any way while it is being looked at.
        raise UnreadableError(
            f"An answer of type {type(raw).__name__} cannot be read here."
        ) from None


def takes_one(form: Form) -> bool:
    """Whether exactly one option may be chosen."""
    return form["kind"] == "choice" or bool(form.get("only_one"))


def _sentences(raw: Any) -> str:
    if not isinstance(raw, str):
        raise UnreadableError(f"This needs text in quotes, not {a_type(raw)}.")
    if len(raw) > MOST_WRITTEN_CHARACTERS:
        raise UnreadableError(f"It is longer than {MOST_WRITTEN_CHARACTERS:,} characters.")
    return raw.strip().encode(errors="replace").decode()


def _typed(form: Form, raw: Any) -> Any:
    # These load pandas, which a browser that only checks a function does without.
    from coursekit.exercises.typed_numbers import read_array, read_number
    from coursekit.exercises.typed_options import read_letters

    if form["kind"] in CHOICE_KINDS:
        return read_letters(form, raw)
    return read_array(form, raw) if form["kind"] == "array" else read_number(raw, form["percent"])


def _is_blank(raw: Any) -> bool:
    if isinstance(raw, list | tuple | set):
        return all(item is ... or item is None for item in raw)
    return raw is ... or raw is None or (isinstance(raw, str) and raw.strip() in ("", "...", "…"))


def _results(form: Form, function: Any) -> list[list[float]]:
    if not callable(function):
        raise UnreadableError(
            f"Pass the function itself, without calling it: check({form['name']})."
        )
    return [_result(form, function, case) for case in range(len(form["inputs"]))]


def arguments(form: Form, case: int) -> list[Any]:
    """Fresh copies, so that a function that changes its arguments harms nothing."""
    values = copy.deepcopy(form["inputs"][case])
    return [np.array(value) if isinstance(value, list) else value for value in values]


def describe_call(form: Form, case: int) -> str:
    return f"{form['name']}({', '.join(map(_briefly, arguments(form, case)))})"


def _briefly(value: Any) -> str:
    """An argument to four significant digits, which is enough to recognise it."""
    if np.size(value) > 8:
        return f"<array of shape {value.shape}>"
    if np.ndim(value):
        return f"[{', '.join(map(_briefly, value))}]"
    return repr(float(f"{value:.4g}")) if isinstance(value, float) else str(value)


def _place_of(error: BaseException, function: Callable[..., Any]) -> str:
    """The last of the student's own lines that ran, even if the error arose inside NumPy."""
    file = getattr(getattr(function, "__code__", None), "co_filename", None)
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return f" on line {own[-1].lineno}" if own else ""


def _result(form: Form, function: Callable[..., Any], case: int) -> list[float]:
    call = describe_call(form, case)
    try:
        with np.errstate(all="ignore"):
            value = function(*arguments(form, case))
    except (Exception, SystemExit) as error:
        problem = f"{type(error).__name__}{_place_of(error, function)}: {str(error)[:300]}"
        raise UnreadableError(f"{call} raised {problem}") from None
    if value is ... or (value is None and _has_no_body(function)):
        raise UnreadableError(REPLIES["blank_function"], "unanswered")
    if value is None:
        raise UnreadableError(f"{call} returned None. Is the return statement missing?")
    try:
        array = np.asarray(value)
        if array.dtype.kind in "cUS":
            raise TypeError
        array = array.astype(float).squeeze()
    except (TypeError, ValueError):
        raise UnreadableError(f"{call} returned {a_type(value)}, not numbers.") from None
    wanted = tuple(form["shapes"][case])
    if array.shape != wanted:
        given, needed = (
            f"shape {shape}" if shape else "one number" for shape in (array.shape, wanted)
        )
        raise UnreadableError(f"{call} returned {given}, and should return {needed}.")
    if not np.isfinite(array).all():
        raise UnreadableError(f"{call} returned NaN or infinity. Look for a division by zero.")
    return array.ravel().tolist()


def _has_no_body(function: Callable[..., Any]) -> bool:
    code = getattr(function, "__code__", None)
    # An empty function compiles to at most four instructions of two bytes each.
    return code is not None and len(code.co_code) <= 8


def as_text(form: Form, value: Any) -> str:
    """An answer that `read_answer` has made plain, for reading back to the student."""
    if form["kind"] == "function":
        return f"your function's results on {len(value)} inputs"
    if form["kind"] == "written":
        return f"“{value}”"
    if form["kind"] in CHOICE_KINDS:
        return ", ".join(value)
    return ", ".join(f"{x:.8g}{'%' * form['percent']}" for x in np.ravel(value))
