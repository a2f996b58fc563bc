"""Marking an answer against a key.

A key is plain data, so the notebook, the site and the grader all mark by the same rules. It holds
the `form`, the `answer`, a `tolerance` for each number, the `slips` and the `praise`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from coursekit.exercises.answers import CHOICE_KINDS, describe_call, read_answer
from coursekit.exercises.markup import card, inline_html
from coursekit.exercises.replies import REPLIES
from coursekit.exercises.unreadable import UnreadableError
from coursekit.spelling import SpelledWhenPrinted

Key = Mapping[str, Any]


@dataclass(frozen=True, repr=False)
class Feedback(SpelledWhenPrinted):
    """The result of a check: `correct` and `message`.

    `status` is "correct", "slip", "wrong", "unanswered", "malformed" or, if written, "unmarked".
    """

    status: str
    _reply: str = ""
    """Markdown by the exercise's author."""
    _detail: str = ""
    """Plain text, which may quote the student."""

    @property
    def correct(self) -> bool:
        return self.status == "correct"

    @property
    def message(self) -> str:
        return " ".join(filter(None, [self._reply, self._detail]))

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        return card(f"{inline_html(self._reply)} {escape(self._detail)}", "feedback", self.status)


def check(key: Key, raw: Any) -> Feedback:
    try:
        return mark(key, read_answer(key["form"], raw))
    except UnreadableError as error:
        return Feedback(error.status, "", str(error))


def mark(key: Key, value: Any) -> Feedback:
    """Mark an answer that `read_answer` has made plain."""
    kind = key["form"]["kind"]
    if kind == "written":
        return Feedback("unmarked", "A written answer is marked by a reader.")
    if is_right(key, value):
        return Feedback("correct", f"{REPLIES['correct']} {key['praise']}".strip())
    if kind in CHOICE_KINDS:
        return _wrong_letters(key, value)
    for slip in key["slips"]:
        if not misses(value, slip["value"], slip["tolerance"]):
            return Feedback("slip", slip["reply"])
    if kind == "function":
        return _wrong_results(key, value)
    return Feedback("wrong", _near_miss(key, flat(value)))


def is_right(key: Key, value: Any) -> bool:
    if key["form"]["kind"] in CHOICE_KINDS:
        return bool(value == key["answer"])
    return not misses(value, key["answer"], key["tolerance"])


def flat(value: Any) -> list[float]:
    return [x for item in value for x in flat(item)] if isinstance(value, list) else [value]


def misses(value: Any, target: Any, tolerance: Any, slack: float = 1) -> list[int]:
    """The positions at which the value is further from the target than the tolerance allows."""
    triples = zip(flat(value), flat(target), flat(tolerance), strict=True)
    return [i for i, (x, t, allowed) in enumerate(triples) if not abs(x - t) <= slack * allowed]


def _near_miss(key: Key, values: Sequence[float]) -> str:
    def off(factor: float, slack: float = 1) -> list[int]:
        return misses([factor * x for x in values], key["answer"], key["tolerance"], slack)

    if not off(1, slack=4):
        return REPLIES["close"]
    if not off(-1):
        return REPLIES["sign"]
    if key["form"]["percent"] and not off(100):
        return REPLIES["wants_percent"]
    if not off(0.01) and any(abs(x) > 0.01 for x in flat(key["answer"])):
        return REPLIES["too_large"]
    if len(off(1)) < len(values):
        entries = ", ".join(key["form"]["labels"][i] for i in off(1))
        return REPLIES["some_wrong"].format(entries=entries)
    return REPLIES["wrong"]


def _wrong_letters(key: Key, letters: Sequence[str]) -> Feedback:
    for letter in letters:
        if letter not in key["answer"]:
            reply = key["replies"][letter]
            if key["form"]["kind"] != "choice":
                reply = REPLIES["option"].format(letter=letter, reply=reply)
            return Feedback("slip", reply)
    missed = min(set(key["answer"]) - set(letters), default="")
    return Feedback("wrong", f"{REPLIES['incomplete']} {key['if_missed'].get(missed, '')}".strip())


def _wrong_results(key: Key, results: Sequence[list[float]]) -> Feedback:
    cases = zip(results, key["answer"], key["tolerance"], strict=True)
    failed = [case for case, parts in enumerate(cases) if misses(*parts)]
    given = ", ".join(f"{x:.6g}" for x in results[failed[0]][:6])
    more = ", ..." if len(results[failed[0]]) > 6 else ""
    detail = (
        f"It is right on {len(results) - len(failed)} of {len(results)} inputs. "
        f"{describe_call(key['form'], failed[0])} should not give {given}{more}."
    )
    return Feedback("wrong", REPLIES["wrong"], detail)
