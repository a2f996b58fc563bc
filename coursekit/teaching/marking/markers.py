"""Turning the markers' opinions of each written answer into one mark, or into a disagreement."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from coursekit.errors import listed
from coursekit.teaching.marking.adjustments import Adjustment, stamp
from coursekit.teaching.marking.marks import Mark
from coursekit.teaching.marking.results import Result
from coursekit.teaching.setting.key_file import Key, KeyQuestion


@dataclass(frozen=True)
class Disagreement:
    result: Result
    question: int
    opinions: list[Adjustment]

    @property
    def mark(self) -> Mark:
        """As it stands after any ruling."""
        return self.result.marks[self.question - 1]

    @property
    def is_decided(self) -> bool:
        """Whether the instructor has settled it."""
        is_final = any(row.is_final and row.points is not None for row in self.opinions)
        return self.mark.points is not None and (self.mark.is_ruling or is_final)


def apply_marks(
    pairs: Sequence[tuple[Adjustment, Result | None]], key: Key
) -> tuple[list[Disagreement], list[str]]:
    """A mark for an answer that is not here changes nothing. Their order never counts."""
    answers = defaultdict(list)
    without_answer, for_other_answer = list[Adjustment](), list[tuple[Adjustment, Result]]()
    for row, result in pairs:
        if not result or not result.marks or result.marks[row.question - 1].value is None:
            without_answer.append(row)
        elif row.value != stamp(result.marks[row.question - 1].value):
            for_other_answer.append((row, result))
        else:
            answers[id(result), row.question].append((row, result))
    disagreements, notes = [], []
    for group in answers.values():
        rows, (first, result) = [row for row, _ in group], group[0]
        position, opinions = first.question - 1, _latest_of_each_marker(rows)
        question = key.questions[position]
        result.marks[position] = mark = _agreed(result.marks[position], opinions, question)
        if len({row.points for row in opinions} - {None}) > 1:
            disagreements.append(Disagreement(result, first.question, opinions))
        if (mark.points or 0) > question.points:
            notes.append(
                f"{mark.source} gave {result.id} {mark.points:g} points for question "
                f"{first.question}, which is worth {question.points:g}."
            )
    if without_answer:
        notes.append(
            f"The marks for {_whose(without_answer)} were not applied, because this grading has no "
            "readable answer from them. They will count whenever it has."
        )
    if outdated := [row for row, r in for_other_answer if not r.marks[row.question - 1].source]:
        notes.append(
            f"The marks for {_whose(outdated)} were not applied, because they were given for other "
            "answers than those now handed in."
        )
    return sorted(disagreements, key=lambda each: (each.result.id, each.question)), notes


def _whose(rows: list[Adjustment]) -> str:
    return listed(sorted({row.id for row in rows}), most=12)


def marker_identity(name: str) -> str:
    """The marking page compares names in the same way."""
    return unicodedata.normalize("NFKC", name).lower()


def _latest_of_each_marker(rows: list[Adjustment]) -> list[Adjustment]:
    """Two different marks of one moment are both kept, since neither is the later."""
    by_marker = defaultdict(list)
    for row in rows:
        by_marker[marker_identity(row.marker) or row.table].append(row)
    opinions: dict[object, Adjustment] = {}
    for marker, own in by_marker.items():
        latest = max((row.time for row in own if row.time), default=None)
        opinions |= {(marker, row.points): row for row in own if row.time == latest}
    kept = [row for row in opinions.values() if row.points is not None or row.note]
    return sorted(kept, key=lambda row: (row.author, row.points or 0))


def _that_count(opinions: list[Adjustment]) -> list[Adjustment]:
    given = [row for row in opinions if row.points is not None]
    if final := [row for row in given if row.is_final]:
        return final
    # A file of version 1 names no marker and no time. Of those, the last that was named counts.
    last = max((row.table.rank for row in given if not row.marker), default=0)
    return [row for row in given if row.marker or row.table.rank == last]


def _agreed(mark: Mark, opinions: list[Adjustment], question: KeyQuestion) -> Mark:
    mark, counted = replace(mark, opinions=tuple(opinions)), _that_count(opinions)
    if not counted:
        return mark
    if len({row.points for row in counted}) > 1:
        given = ", and ".join(f"{row.author} gave {row.points:g}" for row in counted)
        problem = (
            f"the markers disagree on question {counted[0].question}: {given}. Settle it on the "
            "marking page, or with a row of --adjust"
        )
        return replace(mark, points=None, problem=problem)
    points = counted[0].points
    rubric = question.variants[mark.variant].marking.get("rubric", [])
    ticked = {row.ticks for row in counted if row.ticks}
    # Points that were typed say which lines were earned only if they are all or nothing.
    ticks = {0: (), question.points: tuple(range(len(rubric)))}.get(points or 0)
    noted = [row for row in opinions if row in counted or row.points is None]
    return replace(
        mark,
        points=points,
        note="\n".join(dict.fromkeys(row.note for row in noted if row.note)),
        source=listed(row.author for row in counted),
        ticks=ticked.pop() if len(ticked) == 1 else ticks,
    )
