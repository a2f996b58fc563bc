"""Exams to print, in several versions, each with a sheet of answers."""

import re
from dataclasses import replace
from pathlib import Path
from string import ascii_uppercase
from typing import Any

from jinja2 import Environment, PackageLoader

from coursekit.exercises.marking import flat
from coursekit.exercises.markup import block_html, inline_html, with_mathml
from coursekit.exercises.statement import ROWS_SHOWN, Statement
from coursekit.pages import page
from coursekit.teaching.exporting.critical_values import tables_for
from coursekit.teaching.exporting.shared import Export, instruction_html, parts_of
from coursekit.teaching.setting.key_file import Key, KeyQuestion, Variant

_TEMPLATES = Environment(loader=PackageLoader(__package__), autoescape=True)
_STYLE = (Path(__file__).with_name("templates") / "paper.css").read_text("utf-8")
# The rest of a paragraph, from a sentence about the inputs that a notebook tries a function on.
_ABOUT_THE_FIRST_INPUT = re.compile(r"(?s)(?:On\s+the|The)\s+first\s+input\b.*?(?=\n\n|\Z)")


def export(key: Key, versions: int) -> Export:
    made = Export(
        "Print the pages in exams/ from a browser. Those in answers/ are for you alone.",
        renumbers=True,
    )
    made.take(key, _obstacle)
    _prefer_unassigned_variants(made, key, versions)
    for number, question in made.questions:
        if (count := len(question.variants)) < versions:
            made.note(
                number, question, f"has {count} variant{'s' * (count > 1)}, so versions share it"
            )
        if question.kind == "function":
            made.note(number, question, "asks every version for the same code, written by hand")
    template = _TEMPLATES.get_template("paper.html")
    points = sum(question.points for _, question in made.questions)
    # The same tables for all, so that no version is better helped than another.
    tables = tables_for(v for _, question in made.questions for v in question.variants[:versions])
    for index in range(versions):
        version = ascii_uppercase[index] if versions <= len(ascii_uppercase) else str(index + 1)
        items = [_item(q, q.variants[index % len(q.variants)]) for _, q in made.questions]
        for folder, kind in (("exams", "exam"), ("answers", "answers")):
            title = f"{key.title}: {'answers to ' * (kind == 'answers')}version {version}"
            body = template.render(
                title=title, items=items, points=points, kind=kind, tables=tables
            )
            made.files[f"{folder}/{kind}-{version}.html"] = page(
                title, with_mathml(body), _STYLE
            ).encode()
    return made


def _prefer_unassigned_variants(made: Export, key: Key, versions: int) -> None:
    """A student's feedback has the solution to their homework, so an exam should not repeat it."""
    if not key.roster:
        made.general_note(
            "If this key was also set as homework, students have seen these variants with their "
            "solutions. For an exam, run coursekit assign again into another folder, and export "
            "that key."
        )
        return
    for position, (number, question) in enumerate(made.questions):
        # A late student takes the next free variant, so the exam takes them from the far end.
        assigned = key.questions[number - 1].variants[: len(key.seats)]
        seen = {Statement(**variant.statement).fingerprint() for variant in assigned}
        is_seen = [Statement(**each.statement).fingerprint() in seen for each in question.variants]
        order = sorted(range(len(is_seen)), key=lambda index: (is_seen[index], -index))
        variants = [question.variants[index] for index in order]
        made.questions[position] = number, replace(question, variants=variants)
        if any(is_seen[index] for index in order[:versions]):
            advice = "so a student may have seen it with its solution"
            made.note(
                number, question, f"REPEATS a variant that was assigned as homework, {advice}"
            )


def _obstacle(question: KeyQuestion) -> str:
    columns = (c for each in question.variants for c in (each.statement["columns"] or {}).values())
    rows = max(map(len, columns), default=0)
    return f"it has {rows:,} rows of data, which need a computer" * (rows > ROWS_SHOWN)


def _item(question: KeyQuestion, variant: Variant) -> dict[str, Any]:
    statement, marking = Statement(**variant.statement), variant.marking
    solution = variant.solution
    if question.kind == "function":
        solution = _ABOUT_THE_FIRST_INPUT.sub("", solution)
        statement = replace(
            statement, instruction=f"Write `{marking['form']['signature']}` in Python."
        )
    parts = parts_of(marking) if question.kind in ("number", "array") else []
    return {
        "question": question,
        "material": statement.material_html(""),
        "instruction": instruction_html(statement),
        "options": {letter: inline_html(text) for letter, text in statement.options.items()},
        "parts": parts,
        "solution": block_html(solution),
        "slips": [
            (", ".join(f"{x:.4g}" for x in flat(slip["value"])), inline_html(slip["reply"]))
            for slip in (marking["slips"] if parts else [])
        ],
    }
