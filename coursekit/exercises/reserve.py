"""A quarter of each exercise's variants are kept for homework.

A secret seed is not enough. Most exercises have only some thousands of variants, so a search over
practice seeds would soon meet the same numbers, and print their solution.
"""

from typing import Any
from zlib import crc32

from coursekit.exercises.marking import flat
from coursekit.exercises.questions import Question

OPEN_SEEDS = 50
"""The first practice seeds may give any variant, and homework avoids those that they give."""
ONE_IN = 4


def identity(question: Question, key: dict[str, Any]) -> str:
    """What makes two variants the same problem, whatever their story or order of options."""
    if "tolerance" in key:
        return " ".join(f"{value:z.6g}" for value in flat(key["answer"]))
    data = "" if question.data is None else question.data.head(30).round(4).to_csv(None)
    options = sorted(key["form"].get("options", []))
    drawn = _drawn(question) if question.figure and not data else ""
    return " ".join(f"{question.prompt} {options} {question.output} {data} {drawn}".split())


def _drawn(question: Question) -> int:
    from coursekit.plots.style import png_of  # Loads matplotlib, which few questions need.

    assert question.figure is not None
    return crc32(png_of(question.figure))


def is_reserved(question: Question, key: dict[str, Any]) -> bool:
    if question.kind in ("function", "written") or question._is_endless:
        return False
    return crc32(identity(question, key).encode()) % ONE_IN == 0
