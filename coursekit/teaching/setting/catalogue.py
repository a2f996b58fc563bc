"""Choosing exercises, from the bank or from an instructor's own file."""

import importlib.util
import sys
import traceback
from pathlib import Path

from coursekit.errors import CourseError, one_of
from coursekit.exercises.definition import DIFFICULTIES, EXERCISES, Definition
from coursekit.exercises.practice import Exercise
from coursekit.exercises.self_test import problems_with

KINDS = ("number", "array", "choice", "multiple", "function", "diagnosis", "written")


def load_private(path: Path) -> list[Definition]:
    """Run an instructor's Python file, and return the exercises that it defines."""
    spec = importlib.util.spec_from_file_location(f"private_exercises_{path.stem}", path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise CourseError(f"There is no Python file {path}.")
    before = EXERCISES.all()
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception as error:  # The instructor's code can fail in any way.
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == spec.origin]
        raise CourseError(f"{path}{''.join(lines[-1:])}: {type(error).__name__}: {error}") from None
    defined = [entry for name, entry in EXERCISES.all().items() if entry is not before.get(name)]
    if not defined:
        raise CourseError(f"{path} defines no exercise. Each needs the @exercise decorator.")
    return defined


def select(
    name: str | None,
    lesson: str | None,
    kind: str | None,
    difficulty: str | None,
    private: Path | None,
) -> list[Definition]:
    chosen = load_private(private) if private else list(EXERCISES.all().values())
    if name:
        return [EXERCISES.get(name)]
    if lesson:
        chosen = [entry for entry in chosen if lesson in (entry.lesson, entry.lesson.split("-")[0])]
    if difficulty:
        difficulty = one_of("difficulty", difficulty, DIFFICULTIES)
        chosen = [entry for entry in chosen if entry.difficulty == difficulty]
    if kind:
        kind = one_of("kind of exercise", kind, KINDS)
        chosen = [entry for entry in chosen if entry.variant(0)[0].kind == kind]
    if not chosen:
        raise CourseError("No exercise matches. A lesson is written as 2-3, and a chapter as 2.")
    return chosen


def table(chosen: list[Definition]) -> str:
    rows = [("lesson", "name", "kind", "difficulty", "title")]
    rows += [(e.lesson, e.name, e.variant(0)[0].kind, e.difficulty, e.title) for e in chosen]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def preview(definition: Definition, seed: int) -> str:
    shown = Exercise(definition, seed)
    hints = [shown.hint() for _ in shown._question.hints]
    replies = [slip["reply"] for slip in shown._key["slips"]] + [
        f"{letter}: {reply}" for letter, reply in shown._key.get("replies", {}).items()
    ]
    slips = "\n".join(["Replies to slips", *(f"- {' '.join(r.split())}" for r in replies)])
    return "\n\n".join([*map(repr, [shown, *hints, shown.solution()]), slips])


def self_test(chosen: list[Definition]) -> int:
    """Print what is wrong with each exercise, and return the command's exit status."""
    failed = 0
    for definition in chosen:
        problems = problems_with(definition)
        failed += bool(problems)
        print("\n".join(problems) or f"{definition.name}: ok", flush=True)
    print(f"{len(chosen) - failed} of {len(chosen)} exercises pass.")
    return int(failed > 0)
