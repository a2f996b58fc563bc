"""What the targets have in common."""

import json
import re
from base64 import b64decode
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from coursekit.exercises.answers import takes_one
from coursekit.exercises.markup import block_html, inline_html
from coursekit.exercises.statement import Statement
from coursekit.teaching.setting.key_file import Key, KeyQuestion, Variant

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CELL = "padding:2px 10px;text-align:right"
_PICTURE = re.compile(r'src="data:image/png;base64,([\w+/=]+)"')


@dataclass
class Export:
    next_step: str
    questions: list[tuple[int, KeyQuestion]] = field(default_factory=list)
    """Those that are carried, with their numbers, and without repeated variants."""
    files: dict[str, bytes] = field(default_factory=dict)
    notes: list[tuple[int, str]] = field(default_factory=list)
    renumbers: bool = False
    """Whether the target numbers from 1 the questions that it carries."""

    def take(self, key: Key, obstacle: Callable[[KeyQuestion], str]) -> None:
        for number, question in enumerate(key.questions, 1):
            if reason := obstacle(question):
                self.note(number, question, f"is LEFT OUT: {reason}")
                continue
            distinct = {json.dumps(each.statement): each for each in question.variants}
            self.questions.append((number, replace(question, variants=list(distinct.values()))))

    def note(self, number: int, question: KeyQuestion, text: str) -> None:
        carried = [each for each, _ in self.questions]
        name = f"Question {number} ({question.exercise})"
        if self.renumbers and number not in carried:
            name = f"The assignment's question {number} ({question.exercise})"
        elif self.renumbers:
            name = f"Question {carried.index(number) + 1} on the paper ({question.exercise})"
        self.notes.append((number, f"{name} {text}."))

    def general_note(self, text: str) -> None:
        self.notes.append((0, text))

    def note_late_rules(self, key: Key) -> None:
        if key.rules.due or key.rules.has_penalty:
            self.general_note("The due date and late penalty are not exported. Set them there.")


def no_code_runs(question: KeyQuestion) -> str:
    return "a quiz cannot run a student's function" * (question.kind == "function")


def instruction_html(statement: Statement) -> str:
    """The notebook's instruction, less what is about Python."""
    text = statement.instruction.replace("Give a list of", "Give")
    if statement.options:
        text = (
            "Choose one option."
            if takes_one(statement.form)
            else "Choose every option that applies."
        )
    return f"<p><em>{inline_html(text)}</em></p>"


def quiz_material(variant: Variant, stem: str, base: str) -> tuple[str, dict[str, bytes]]:
    """A question's HTML, and the pictures and data that it links to under `base`."""
    statement, files = Statement(**variant.statement), dict[str, bytes]()

    def as_file(match: re.Match[str]) -> str:
        name = f"{stem}-figure{len(files) + 1}.png"
        files[name] = b64decode(match[1])
        return f'src="{base}/{name}"'

    html = statement.material_html(f'<a href="{base}/{stem}.csv">Download the data (CSV).</a>')
    html = _with_padded_cells(_PICTURE.sub(as_file, html))
    if (data := statement.data) is not None:
        files[f"{stem}.csv"] = data.map(_inert).rename(columns=_inert).to_csv(index=False).encode()
    return html + instruction_html(statement), files


def quiz_html(markdown: str) -> str:
    return _with_padded_cells(block_html(markdown))


def _with_padded_cells(html: str) -> str:
    """A quiz drops style sheets and pads no cell, so that 32.50 and 5.20 would run together."""
    styled = re.sub(r'(<t[dh] [^>]*style=")', rf"\1{_CELL};", html)
    return re.sub(r"<(t[dh])(?=[ >])(?![^>]*style=)", rf'<\1 style="{_CELL}"', styled)


def _inert(cell: Any) -> Any:
    """A spreadsheet would run such text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@].", cell) else cell


@dataclass(frozen=True)
class Part:
    """One number of an answer."""

    label: str
    answer: float
    tolerance: float
    slips: list[tuple[float, float, str]]
    """The value, tolerance and reply of each slip that shows in this number."""


def parts_of(marking: dict[str, Any]) -> list[Part]:
    parts = []
    for i, label in enumerate(marking["form"].get("labels", [""])):
        answer, tolerance = (float(np.ravel(marking[name])[i]) for name in ("answer", "tolerance"))
        slips = [
            (float(np.ravel(s["value"])[i]), float(np.ravel(s["tolerance"])[i]), s["reply"])
            for s in marking["slips"]
        ]
        visible = [slip for slip in slips if abs(slip[0] - answer) > tolerance]
        if marking["form"]["kind"] == "array":
            visible = [slip for slip in visible if not _is_shared(slip, visible)]
        parts.append(Part(escape(label), answer, tolerance, visible))
    return parts


def _is_shared(slip: tuple[float, float, str], slips: list[tuple[float, float, str]]) -> bool:
    """Two slips can agree in one number of several. That number alone cannot say which was made."""
    value, tolerance, reply = slip
    return any(abs(v - value) <= t + tolerance and r != reply for v, t, r in slips)


def digits(value: float) -> str:
    """Without an exponent, which not every importer reads."""
    return np.format_float_positional(value, precision=13, fractional=False, trim="-")


def child(parent: Element, path: str, text: object = None, /, **attributes: str) -> Element:
    """Add nested elements such as "name/text". The last has the text and the attributes."""
    for tag in path.split("/"):
        parent = ElementTree.SubElement(parent, tag)
    parent.attrib |= attributes
    parent.text = None if text is None else str(text)
    return parent


def xml_bytes(root: Element) -> bytes:
    ElementTree.indent(root)
    text = _NOT_IN_XML.sub("", ElementTree.tostring(root, "unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()
