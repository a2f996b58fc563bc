"""Drawing a question's variants from the key's secret, and saying how well they are hidden."""

import json
from dataclasses import asdict
from itertools import cycle, islice
from typing import Any, TypeAlias

import numpy as np

from coursekit.exercises.definition import Definition
from coursekit.exercises.markup import tidy
from coursekit.exercises.questions import Question
from coursekit.exercises.reserve import ONE_IN, OPEN_SEEDS, identity, is_reserved
from coursekit.exercises.statement import Statement
from coursekit.teaching.setting.key_file import Variant

FEW = 10
Drawn: TypeAlias = tuple[Question, dict[str, Any]]


def frozen(question: Question, key: dict[str, Any]) -> Variant:
    statement = asdict(Statement.of(question, key["form"]))
    return Variant(statement, key, question.worked_solution(), list(map(tidy, question.hints)))


def draw_variants(
    definition: Definition, count: int, secret: str, number: int
) -> tuple[list[Variant], str]:
    """The variants, and what the instructor should know about them, if anything."""
    rng = np.random.default_rng([int(secret, 16), number])
    first = definition.draw(rng, "while drawing homework")
    if first[0].kind in ("function", "written"):
        others = (definition.draw(rng, "while drawing homework") for _ in range(count - 1))
        note = "has one answer for everyone" if first[0].kind == "function" else ""
        if note and definition.is_public:
            note += ", and practice prints it"
        return [frozen(*each) for each in (first, *others)], note

    is_searchable = definition.is_public and not first[0]._is_endless
    practice = [definition.variant(seed) for seed in range(OPEN_SEEDS * is_searchable)]
    shown = {identity(*each) for each in practice}
    hidden: dict[str, Drawn] = {}
    seen: list[Drawn] = []
    while len(hidden) < count and len(seen) < 4 * ONE_IN * max(count, FEW):
        seen.append(drawn := definition.draw(rng, "while drawing homework"))
        if not is_searchable or (is_reserved(*drawn) and identity(*drawn) not in shown):
            hidden.setdefault(identity(*drawn), drawn)
        elif len(seen) > 8 * FEW and not hidden:
            break

    notes = []
    if (answers := len({_answer(key) for _, key in (*practice, *seen)})) < min(FEW, len(seen)):
        notes.append(
            f"has only {answers} different answers"
            if answers > 1
            else "has one answer for everyone"
        )
    pool = list(hidden.values())
    if len(pool) < min(count, FEW):
        pool = list((hidden | {identity(*each): each for each in seen}).values())
        if is_searchable:
            notes.append("has so few variants that practice can show them, solutions and all")
        # Repeats differ at least in the order of their options, or in their story.
        pool += seen
    elif len(pool) < count:
        notes.append(f"has {len(pool)} variants that practice cannot show, so these are reused")
    variants = [frozen(*each) for each in pool[:count]]
    return list(islice(cycle(variants), count)), "; it ".join(notes)


def _answer(key: dict[str, Any]) -> str:
    options = key["form"].get("options")
    if options:
        return json.dumps(sorted(options[ord(letter) - ord("A")] for letter in key["answer"]))
    return json.dumps(np.round(key["answer"], 8).tolist())
