"""What the marks say about the class: hard questions, common slips, look-alike answers."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from coursekit.exercises.answers import CHOICE_KINDS
from coursekit.exercises.marking import flat
from coursekit.teaching.marking.marks import Mark
from coursekit.teaching.marking.results import Result
from coursekit.teaching.setting.key_file import Key, KeyQuestion


@dataclass(frozen=True)
class QuestionSummary:
    number: int
    question: KeyQuestion
    statuses: Counter[str]
    slips: list[tuple[str, int]]
    """One student's reply for each slip, with the number who made it; commonest first."""
    earned: float | None = None
    """The share of a written question's points that was earned, once all its answers are marked."""

    @property
    def share_right(self) -> float:
        return self.statuses["correct"] / max(self.statuses.total(), 1)

    @property
    def success(self) -> float | None:
        return self.earned if self.question.kind == "written" else self.share_right


def summaries(graded: list[Result], key: Key) -> list[QuestionSummary]:
    found = []
    for position, question in enumerate(key.questions):
        marks = [result.marks[position] for result in graded]
        alike = defaultdict(list)
        for mark in marks:
            if mark.feedback.status == "slip":
                reply = re.sub(r"^About [A-Z]: ", "", mark.feedback._reply)
                # Replies to one slip differ between variants only in their numbers.
                alike[re.sub(r"[-\d.,\s]", "", reply)].append(reply)
        slips = sorted(((each[0], len(each)) for each in alike.values()), key=lambda s: -s[1])
        statuses = Counter(mark.feedback.status for mark in marks)
        found.append(
            QuestionSummary(position + 1, question, statuses, slips, _earned(marks, question))
        )
    return found


def _earned(marks: list[Mark], question: KeyQuestion) -> float | None:
    if not marks or not question.points or any(mark.points is None for mark in marks):
        return None
    return sum(mark.points or 0 for mark in marks) / len(marks) / question.points


def note_other_variants(results: list[Result], key: Key) -> list[tuple[Result, str]]:
    """Wrong answers that would be right for a classmate. Letters are too few to mean anything."""
    marked = [result for result in results if result.marks]
    fits: dict[int, dict[int, list[int]]] = defaultdict(dict)
    holders: dict[tuple[int, int], list[int]] = defaultdict(list)
    for position, question in enumerate(key.questions):
        if question.kind in (*CHOICE_KINDS, "written"):
            continue
        for who, result in enumerate(marked):
            holders[position, result.marks[position].variant].append(who)
        targets = _Targets(question, [v for p, v in holders if p == position])
        for who, result in enumerate(marked):
            if variants := targets.fitted_by(result.marks[position]):
                fits[who][position] = variants
    notes = []
    for who, questions in fits.items():
        counts = Counter(o for q, vs in questions.items() for v in vs for o in holders[q, v])
        most = max(counts.values())
        closest = [marked[other].id for other, count in counts.items() if count == most]
        whose = ", ".join(closest) if len(closest) <= 3 else f"{len(closest)} other students"
        numbers = ", ".join(f"q{position + 1}" for position in questions)
        note = f"Right for another student's variant: {numbers} ({most} of them for {whose})."
        marked[who].notes.append(note)
        notes.append((marked[who], note))
    return notes


class _Targets:
    """The right answers of the variants in use, stacked by length for quick comparison."""

    def __init__(self, question: KeyQuestion, in_use: list[int]) -> None:
        groups = defaultdict(list)
        for variant in in_use:
            marking = question.variants[variant].marking
            answer = flat(marking["answer"])
            groups[len(answer)].append((variant, answer, flat(marking["tolerance"])))
        self._stacks: dict[int, Any] = {
            length: [np.array(part) for part in zip(*rows, strict=True)]
            for length, rows in groups.items()
        }

    def fitted_by(self, mark: Mark) -> list[int]:
        if mark.feedback.status != "wrong":
            return []
        values = flat(mark.value)
        variants, answers, tolerances = self._stacks[len(values)]
        return list(variants[np.all(np.abs(answers - values) <= tolerances, axis=1)].tolist())
