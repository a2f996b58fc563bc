"""The editor in which a student works on an exercise's data."""

import ast
import re
from collections.abc import Callable
from contextlib import suppress
from io import StringIO

import pandas as pd

from coursekit.browser.cells import Cell, LessonRun
from coursekit.browser.console import Screen, fresh_names, run_and_show, usual_names, watching
from coursekit.exercises.practice import Exercise


class Scratch:
    """The variables of one case, which last from run to run, as they do in a notebook.

    Code may also use the functions that the lesson defines, and the lesson's name for this
    exercise, such as `q6`. The lesson's other variables stay out of reach: a forgotten `fit = ...`
    must be an error, and not the lesson's fit to other data.
    """

    def __init__(self, exercise: str, seed: int, table: str) -> None:
        self._exercise, self._seed = exercise, seed
        data = pd.read_csv(
            StringIO(table), keep_default_na=False, na_values=[""], float_precision="round_trip"
        )
        self._names = fresh_names() | {"data": data}
        self._lesson = LessonRun()
        self._borrowed: dict[str, object] = {}

    def run(self, code: str, lesson: list[Cell], tell: Callable[[str], object]) -> Screen:
        offered = self._offered_by(lesson)
        if wanted := [name for name in _names_read(code) & offered.keys() if self._lacks(name)]:
            cells = lesson[: max(offered[name] for name in wanted) + 1]
            # Naming them makes the lesson run the cells that only open an exercise.
            if (screen := self._lesson.run_cell(cells, f"{', '.join(wanted)};", tell)).failed:
                return screen
            for name in wanted:
                self._names[name] = self._borrowed[name] = self._for_this_case(name)
        with watching() as screen:
            for name, module in usual_names(code).items():
                self._names.setdefault(name, module)
            run_and_show(code, self._names)
        return screen

    def _lacks(self, name: str) -> bool:
        """What was borrowed is fetched again, since the student may have edited its cell."""
        return self._names.get(name) is self._borrowed.get(name) or name not in self._names

    def _offered_by(self, lesson: list[Cell]) -> dict[str, int]:
        """Each name that can be borrowed, and the position of the first cell that defines it."""
        opening = rf"""(\w+) = ck\.exercise\(["']{re.escape(self._exercise)}["']"""
        offered: dict[str, int] = {}
        for position, cell in enumerate(lesson):
            for function, exercise in re.findall(rf"(?m)^(?:def (\w+)|{opening})", cell["code"]):
                offered.setdefault(function or exercise, position)
        return offered

    def _for_this_case(self, name: str) -> object:
        value = self._lesson.names[name]
        return Exercise(value._definition, self._seed) if isinstance(value, Exercise) else value


def _names_read(code: str) -> set[str]:
    """The names that the code uses and does not define."""
    with suppress(SyntaxError, ValueError):  # Running it will report that.
        nodes = list(ast.walk(ast.parse(code)))
        names = [node for node in nodes if isinstance(node, ast.Name)]
        defined = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        defined |= {node.id for node in names if isinstance(node.ctx, ast.Store)}
        return {node.id for node in names} - defined
    return set()
