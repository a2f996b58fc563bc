"""The TOML file in which an instructor describes an assignment."""

import math
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from coursekit import resources
from coursekit.arguments import whole_number
from coursekit.errors import CourseError, listed, unknown
from coursekit.exercises.definition import EXERCISES, Definition
from coursekit.exercises.questions import Written
from coursekit.teaching.setting.catalogue import load_private
from coursekit.teaching.setting.rules import SETTINGS, Rules, rules_in

VERSION = 2
READY = resources.ROOT / "assignments"
MOST_VARIANTS = 200
_WRITTEN = ["written", "model_answer", "rubric", "title", "lesson"]


@dataclass(frozen=True)
class Assignment:
    title: str
    instructions: str
    variants: int | None
    questions: list[tuple[Definition, float]]
    """Each exercise with its points."""
    rules: Rules = field(default_factory=Rules)


def read_assignment(path: Path) -> Assignment:
    ready = {file.stem: file for file in sorted(READY.glob("*.toml"))}
    if not path.is_file():
        if str(path) not in ready:
            raise CourseError(f"There is no file {path}. The ready ones are {listed(ready)}.")
        path = ready[str(path)]
    content = path.read_bytes()
    try:
        encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        return _assignment(tomllib.loads(content.decode(encoding)), path.parent)
    except UnicodeError:
        raise CourseError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise CourseError(
            f'{path} is not valid TOML: {error}. Text goes in straight quotes: title = "Week 3".'
        ) from None
    except CourseError as error:
        raise CourseError(f"{path}: {error}") from None


def _assignment(settings: dict[str, Any], folder: Path) -> Assignment:
    if whole_number("version", settings.get("version", VERSION), 1) > VERSION:
        raise CourseError("It needs a newer version of the course.")
    _only(
        settings, ["title", "question", "instructions", "private", "variants", "version", *SETTINGS]
    )
    title, instructions = settings.get("title"), settings.get("instructions", "")
    if not isinstance(title, str) or not title.strip() or not isinstance(instructions, str):
        raise CourseError('It needs a title, as in title = "Week 3"; instructions are text too.')
    private = settings.get("private", [])
    for file in private if isinstance(private, list) else [private]:
        load_private(folder / str(file))
    variants = settings.get("variants")
    if variants is not None and whole_number("variants", variants, 1) > MOST_VARIANTS:
        raise CourseError(f"variants can be at most {MOST_VARIANTS}.")
    tables = settings.get("question")
    if not isinstance(tables, list) or not tables or not all(isinstance(t, dict) for t in tables):
        raise CourseError("It needs at least one [[question]] table, in double brackets.")
    questions = [_question(number, table) for number, table in enumerate(tables, 1)]
    return Assignment(
        " ".join(title.split()), instructions, variants, questions, rules_in(settings)
    )


def _question(number: int, table: dict[str, Any]) -> tuple[Definition, float]:
    is_written = "exercise" not in table and bool(table.keys() & _WRITTEN)
    _only(table, [*_WRITTEN, "points"] if is_written else ["exercise", "points"])
    points = table.get("points")
    is_number = isinstance(points, int | float) and not isinstance(points, bool)
    if not (is_written or "exercise" in table) or not (
        is_number and 0 < table["points"] < math.inf
    ):
        raise CourseError(
            f'Question {number} needs exercise = "a-name" or written = "A question?", and '
            "positive points, as in points = 2."
        )
    definition = _written(number, table) if is_written else EXERCISES.get(table["exercise"])
    return definition, table["points"]


def _written(number: int, table: dict[str, Any]) -> Definition:
    prompt, model, rubric = table.get("written"), table.get("model_answer"), table.get("rubric", [])
    title, lesson = table.get("title", "In your own words"), table.get("lesson", "")
    texts = [prompt, model, title, *rubric] if isinstance(rubric, list) else [None]
    if not all(isinstance(text, str) and text.strip() for text in texts):
        raise CourseError(
            f"Question {number} needs written and model_answer as text, and any rubric as a list "
            "of texts."
        )
    if any(character in "".join(map(str, texts)) for character in "\b\f\r\t"):
        raise CourseError(
            f"Question {number} has a control character. Put text with \\beta or \\rho between "
            "single quotes, where a backslash stays a backslash."
        )
    question = Written(prompt=table["written"], solution=table["model_answer"], rubric=rubric)
    return Definition(f"written-{number}", str(lesson), title, "medium", lambda _: question)


def _only(table: dict[str, Any], allowed: list[str]) -> None:
    for name in table:
        if name not in allowed:
            raise unknown("setting", name, allowed)
