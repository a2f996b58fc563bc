"""Moodle XML, as `question/format/xml/format.php` reads it."""

import re
from base64 import b64encode
from collections.abc import Sized
from html import escape
from xml.etree.ElementTree import Element

from coursekit.exercises.answers import takes_one
from coursekit.exercises.markup import inline_html
from coursekit.exercises.statement import Statement
from coursekit.teaching.exporting.shared import (
    Export,
    Part,
    child,
    digits,
    no_code_runs,
    parts_of,
    quiz_html,
    quiz_material,
    xml_bytes,
)
from coursekit.teaching.setting.key_file import Key, KeyQuestion, Variant
from coursekit.teaching.setting.rules import Rules

# Moodle refuses other shares. It knows 1/n too, for n up to this.
_MOST_SHARES = 10
_PERCENTS = (0, 5, 10, 12.5, 20, 25, 30, 40, 50, 60, 70, 75, 80, 90, 100)
_TYPES = {"number": "numerical", "array": "cloze", "written": "essay"}
_CLOZE_MARKS = str.maketrans({"{": "&#123;", "}": "&#125;", "~": "&#126;"})


def export(key: Key) -> Export:
    made = Export(
        "Import moodle.xml into the question bank as Moodle XML, with categories from the file. "
        "Then add to a quiz one random question from each category. Moodle makes every random "
        "question worth 1 mark, so set each one's marks in the quiz to the points in the name of "
        "its category."
    )
    made.take(key, _obstacle)
    made.note_late_rules(key)
    if not key.secret:
        made.general_note("This key is of version 1, which kept no hints. Assign again for them.")
    quiz = Element("quiz")
    for number, question in made.questions:
        points = f"{question.points:g} {'point' if question.points == 1 else 'points'}"
        names = (
            key.title,
            f"Question {_padded(number, key.questions)}: {question.title} ({points})",
        )
        path = "/".join(name.replace("/", "//").strip("/ ") for name in names)
        child(child(quiz, "question", type="category"), "category/text", f"$course$/top/{path}")
        for index, variant in enumerate(question.variants, 1):
            stem = f"q{_padded(number, key.questions)}-v{_padded(index, question.variants)}"
            _question(quiz, question, variant, stem, key.rules)
        for difference in _differences(question, key.rules):
            made.note(number, question, difference)
    made.files["moodle.xml"] = xml_bytes(quiz)
    return made


def _padded(number: int, items: Sized) -> str:
    """Moodle sorts names as text, which would put 10 before 2."""
    return f"{number:0{len(str(len(items)))}}"


def _obstacle(question: KeyQuestion) -> str:
    for marking in (variant.marking for variant in question.variants):
        if "replies" in marking and len(marking["answer"]) > _MOST_SHARES:
            return f"Moodle cannot share the marks among more than {_MOST_SHARES} right options"
    return no_code_runs(question)


def _differences(question: KeyQuestion, rules: Rules) -> list[str]:
    form, found = question.variants[0].marking["form"], []
    if question.kind == "array" and not rules.parts:
        found.append("earns part of its points there, since Moodle marks each number alone")
    if "options" in form and not takes_one(form) and not rules.choices:
        found.append("earns part of its points there for some right options and no wrong one")
    is_odd_share = question.kind == "number" and rules.slip_percent not in _PERCENTS
    if rules.slip_percent and (question.kind == "array" or is_odd_share):
        found.append(f"cannot give {rules.slip_percent:g}% for a slip there")
    return found


def _html(parent: Element, tag: str, html: str, **attributes: str) -> Element:
    element = child(parent, tag, format="html", **attributes)
    child(element, "text", html)
    return element


def _question(
    quiz: Element, question: KeyQuestion, variant: Variant, stem: str, rules: Rules
) -> None:
    marking, kind = variant.marking, question.kind
    element = child(quiz, "question", type=_TYPES.get(kind, "multichoice"))
    child(element, "name/text", f"{question.title} ({stem})")
    html, files = quiz_material(variant, stem, "@@PLUGINFILE@@")
    if kind == "array":
        gaps = (
            f"<p>{part.label.translate(_CLOZE_MARKS)}: {_gap(part, variant)}</p>"
            for part in parts_of(marking)
        )
        html = html.translate(_CLOZE_MARKS) + "".join(gaps)
    text = _html(element, "questiontext", html)
    for name, content in files.items():
        child(text, "file", b64encode(content).decode(), name=name, path="/", encoding="base64")
    _html(element, "generalfeedback", quiz_html(variant.solution))
    child(element, "defaultgrade", f"{question.points:g}")
    child(element, "penalty", "0.3333333")
    if kind == "number":
        _numerical(element, variant, rules)
    elif kind == "written":
        settings = {"responseformat": "editor", "responserequired": 1, "responsefieldlines": 10}
        for tag, value in (settings | {"attachments": 0}).items():
            child(element, tag, value)
        _html(element, "graderinfo", quiz_html(variant.solution))
    elif kind != "array":
        _options(element, variant, rules)
    for hint in variant.hints:
        _html(element, "hint", quiz_html(hint))


def _right_answers(part: Part, variant: Variant) -> list[tuple[float, float]]:
    """Each value with its tolerance. Moodle's review shows the first, so that one is rounded.

    The second is the true answer, which decides what is accepted.
    """
    asked = re.search(r"to (\d+) decimal", variant.statement["instruction"])
    rounded = round(part.answer, int(asked[1]) if asked else 0) + 0.0
    if rounded == part.answer or abs(rounded - part.answer) > part.tolerance:
        return [(part.answer, part.tolerance)]
    return [(rounded, 0), (part.answer, part.tolerance)]


def _numerical(element: Element, variant: Variant, rules: Rules) -> None:
    """The first answer that matches wins, so the right ones lead."""
    marking = variant.marking
    (part,) = parts_of(marking)
    for_slips = rules.slip_percent if rules.slip_percent in _PERCENTS else 0
    answers = [(100.0, *each, marking["praise"]) for each in _right_answers(part, variant)]
    for percent, value, tolerance, reply in answers + [(for_slips, *slip) for slip in part.slips]:
        answer = child(element, "answer", fraction=f"{percent:g}")
        child(answer, "text", digits(value))
        child(answer, "tolerance", digits(tolerance))
        _html(answer, "feedback", inline_html(reply))


def _gap(part: Part, variant: Variant) -> str:
    def reply_text(reply: str) -> str:
        # Moodle decodes entities once, after it has cut the gap at its marks.
        return escape(" ".join(inline_html(reply).split()), quote=False).translate(_CLOZE_MARKS)

    answers = [f"={digits(v)}:{digits(t)}" for v, t in _right_answers(part, variant)]
    answers += [f"%0%{digits(v)}:{digits(t)}#{reply_text(reply)}" for v, t, reply in part.slips]
    return f"{{1:NUMERICAL:{'~'.join(answers)}}}"


def _options(element: Element, variant: Variant, rules: Rules) -> None:
    marking, options = variant.marking, Statement(**variant.statement).options
    is_single, right = takes_one(marking["form"]), marking["answer"]
    child(element, "single", str(is_single).lower())
    child(element, "shuffleanswers", "false")  # The solution names the options by their letters.
    child(element, "answernumbering", "ABCD")
    _html(element, "correctfeedback", inline_html(marking["praise"]))
    wrong_shares = min(max(len(options) - len(right), 1), _MOST_SHARES) if rules.choices else 1
    for letter, text in options.items():
        percent = 100 / len(right) if letter in right else 0 if is_single else -100 / wrong_shares
        answer = _html(element, "answer", inline_html(text), fraction=digits(round(percent, 5)))
        _html(answer, "feedback", inline_html(marking["replies"].get(letter, "")))
