"""Numbers as students type them. The site's `typed-numbers.js` has the same rules."""

import math
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from coursekit.exercises.unreadable import UnreadableError, a_type, refusal

_DRESSED = re.compile(
    r"(?:[^\W\d][^=≈:<>!≠≤≥]{0,40}?(?:[=≈:]|\sis\s)\s*)?"
    r"(?:(?:[=≈~±]|\+/-|about|approx(?:imately|\.)?|around|roughly)\s*)*"
    r"(?P<sign>[+-])?\s?[$€£]?\s?"
    r"(?P<figure>[+-]?[.,]?[0-9](?:[0-9.,]*[0-9])?(?:e[+-]?[0-9]+)?"
    r"(?:\s*/\s*[+-]?[0-9.,]+(?:e[+-]?[0-9]+)?)?)"
    r"(?P<percent>\s*%|\s+per\s?cent\b)?\s?[$€£×]?"
    r"(?P<unit>(?:\s+(?:[^\W\d_]|[-/.'])+){1,4})?\.?",
    re.IGNORECASE,
)
_CHANGES_THE_NUMBER = re.compile(
    r"(?:^|[\s/-])(?:or|and|to|not|no|plus|minus|negative|less|more|over|under|least|most"
    r"|squared|cubed|half|pi|e|k|m|mn|bn"
    r"|(?:hundred|thousand|million|billion|trillion)(?:th)?s?)(?:$|[\s.])",
    re.IGNORECASE,
)


def read_number(raw: Any, percent: bool) -> float:
    if isinstance(raw, tuple) and [type(item) for item in raw] == [int, int]:
        raise UnreadableError("Python reads a comma as two numbers. Write a decimal with a point.")
    if isinstance(raw, list | tuple | np.ndarray | pd.Series | pd.DataFrame):
        items = np.asarray(raw, dtype=object).ravel()
        if len(items) != 1:
            raise UnreadableError(f"This needs one number, and the answer has {len(items)}.")
        raw = items[0]
    if raw is ...:
        raise UnreadableError("One entry is still ... Replace it with a number.")
    if isinstance(raw, str):
        value = _number_in_text(raw.strip(), percent)
    elif isinstance(raw, Real | Decimal) and not isinstance(raw, bool):
        value = float(raw)
    else:
        tip = " Did you mean its .statistic or .pvalue?" if hasattr(raw, "statistic") else ""
        raise UnreadableError(f"This needs a number, not {a_type(raw)}.{tip}")
    if not math.isfinite(value):
        raise refusal("not_finite")
    return value


def _number_in_text(text: str, percent: bool) -> float:
    dressed = _DRESSED.fullmatch(re.sub("[−–]", "-", text)) if len(text) < 200 else None
    if not dressed or _changes_the_number(dressed["unit"] or ""):
        raise refusal("not_a_number", text=text)
    digits = (dressed["sign"] or "") + dressed["figure"]
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", digits):
        raise refusal("ambiguous_comma", text=text)
    has_thousands = re.fullmatch(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?", digits)
    digits = digits.replace(",", "" if has_thousands else ".")
    decimal = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
    parts = re.fullmatch(rf"({decimal})(?:\s*/\s*({decimal}))?", digits)
    if not parts:
        raise refusal("not_a_number", text=text)
    top, bottom = float(parts[1]), float(parts[2] or 1)
    if bottom == 0:
        raise refusal("not_finite")
    return top / bottom / (100 if dressed["percent"] and not percent else 1)


def _changes_the_number(unit: str) -> bool:
    """A numeral may follow a letter, as in m², but 2 ½ must not be read as 2."""
    initials = (word[0] for word in re.findall(r"\w+", unit))
    return bool(_CHANGES_THE_NUMBER.search(unit)) or not all(map(str.isalpha, initials))


def read_array(form: Mapping[str, Any], raw: Any) -> list[float]:
    shape, count = tuple(form["shape"]), math.prod(form["shape"])
    if isinstance(raw, Mapping | pd.Series):
        raw = pd.Series(raw)
        if set(raw.index) == set(form["labels"]):
            raw = raw[form["labels"]]
    if isinstance(raw, set):
        raise UnreadableError("Curly brackets lose the order. Use square ones: [1.5, 2.0].")
    if isinstance(raw, str):
        items = _split_numbers(raw, form["labels"])
    elif _is_ragged(raw):
        items = _flattened(raw)
    else:
        array = np.asarray(list(raw) if isinstance(raw, range) else raw, dtype=object)
        items = list(array.ravel())
        if len(items) == count and array.squeeze().ndim > 1 and array.shape != shape:
            raise UnreadableError(
                f"This needs the shape {shape}, and the answer has {array.shape}."
            )
    if len(items) != count:
        raise refusal("wrong_count", count=count, given=len(items))
    return [read_number(item, form["percent"]) for item in items]


def _is_ragged(raw: Any) -> bool:
    """As [2.89, (16, 16)] is, for a statistic and its pair of degrees of freedom."""
    return isinstance(raw, list | tuple) and len({len(_flattened(item)) for item in raw}) > 1


def _flattened(raw: Any) -> list[Any]:
    is_several = isinstance(raw, list | tuple | pd.Series) or (
        isinstance(raw, np.ndarray) and raw.ndim
    )
    return [value for item in raw for value in _flattened(item)] if is_several else [raw]


def _split_numbers(text: str, labels: Sequence[str]) -> list[str]:
    """Take commas as decimal marks if that gives the right count, and else as separators."""
    text = re.sub(r"(?i),?\s+(?:and|&)\s+", "; ", text.strip())
    pieces = [piece.strip() for piece in re.split(r"[;\n]|,\s", re.sub(r"[\[\]()]", " ", text))]
    named = {piece.partition("=")[0].strip().lower(): piece for piece in pieces}
    wanted = [label.lower() for label in labels]
    if len(pieces) == len(labels) and named.keys() == set(wanted):
        return [named[label] for label in wanted]
    if len(pieces) == len(labels) and all(pieces):
        return pieces
    text = re.sub(r"(?<!\w)[^\W\d]\w*\s*=|[\[\]()]", " ", re.sub(r"\s+%", "%", text))
    for separator in (r"[,;]*\s[,;\s]*|;", r"[,;\s]+"):
        items = [item for item in re.split(separator, text) if item]
        if len(items) == len(labels):
            break
    return items
