"""The notebook that students are given."""

import json
import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from coursekit.resources import LESSON_METADATA
from coursekit.teaching.answering.records import packed, plain_id
from coursekit.teaching.setting.key_file import Key
from coursekit.teaching.setting.rules import Rules

_HOW_TO = """
1. {first_step}
2. Replace each `...` with your answer, and run its cell. You may add cells for your working.
3. The check confirms that your answer is recorded. It does not say whether it is right. You can
   answer again: the last answer that you *run* counts.
4. Save the notebook **with its outputs**, and hand in the `.ipynb` file.
"""
_TYPE_ID = "Type your student ID below, and run all the cells. Your ID decides your numbers."
_CHECK_ID = "Check that the ID below is yours, and run all the cells."


def questions_source(key: Key, student: str | None) -> str:
    return (
        f"# The questions of assignment {key.id}. Run this cell, and do not change it.\n"
        f'QUESTIONS = "{packed(key.for_students(student))}"'
    )


def notebook_text(key: Key, instructions: str, student_id: str | None = None) -> str:
    how_to = _HOW_TO.format(first_step=_CHECK_ID if student_id else _TYPE_ID)
    opening = (
        "import numpy as np\n\nimport coursekit as ck\n\n"
        f"STUDENT_ID = {json.dumps(student_id or '', ensure_ascii=False)}\n"
        "hw = ck.homework(STUDENT_ID, QUESTIONS)"
    )
    folded = {"jupyter": {"source_hidden": True}, "cellView": "form"}
    cells = [
        new_markdown_cell(
            f"# {_as_markdown_text(key.title)}\n\n{instructions}\n{how_to}{_rules_text(key.rules)}"
        ),
        new_code_cell(questions_source(key, student_id and plain_id(student_id)), metadata=folded),
        new_code_cell(opening),
    ]
    for number, question in enumerate(key.questions, 1):
        points = f"{question.points:g} point{'s' * (question.points != 1)}"
        cells += [
            new_markdown_cell(f"## Question {number} ({points})"),
            new_code_cell(f"q{number} = hw.question({number})\nq{number}"),
            new_code_cell(_blank(number, question.variants[0].statement["form"])),
        ]
    cells += [new_markdown_cell("## Before you hand in"), new_code_cell("hw.summary()")]
    return str(nbformat.writes(new_notebook(cells=cells, metadata=LESSON_METADATA)))


def instructions_in(notebook: Path) -> str:
    """The instructor's words in a notebook that was handed out."""
    opening = str(nbformat.read(notebook, 4).cells[0].source)
    return opening.partition("\n\n")[2].partition(f"\n\n1. {_CHECK_ID}")[0]


def _rules_text(rules: Rules) -> str:
    once, daily = rules.late_penalty_percent, rules.late_penalty_percent_per_day
    costs = [f"{once:g}% of the points"] * bool(once)
    costs += [f"{daily:g}% of the points for each day begun"] * bool(daily)
    due = f"\n**Due:** {rules.due.replace('T', ' ')[:16]}." if rules.due else ""
    return due + (f"\nLate work loses {', and '.join(costs)}." if costs else "")


def _blank(number: int, form: dict[str, Any]) -> str:
    if form["kind"] == "function":
        return f"def {form['signature']}:\n    return ...\n\n\nq{number}.check({form['name']})"
    if form["kind"] == "written":
        return f'answer{number} = r"""\n...\n"""\nq{number}.check(answer{number})'
    # A name of its own, so that a question cannot pick up another's answer.
    return f"answer{number} = ...\nq{number}.check(answer{number})"


def _as_markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>$&#])", r"\\\1", text)
