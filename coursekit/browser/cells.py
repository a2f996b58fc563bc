"""Running one cell of a lesson as if the lesson had just been run from the top down to it."""

import re
from collections.abc import Callable
from copy import deepcopy
from types import ModuleType
from typing import Any

from coursekit.browser.console import Namespace, Screen, fresh_names, run, run_and_show, watching

Cell = dict[str, Any]


class LessonRun:
    def __init__(self) -> None:
        self.names = fresh_names()
        self._ran: list[str] = []
        self._before_last: Namespace | None = None

    def run_cell(self, above: list[Cell], code: str, tell: Callable[[str], object]) -> Screen:
        """What the cell shows, or else the error of the first cell above it that fails."""
        # A cell that only opens an exercise loads the whole bank, so it waits until it is needed.
        text = "\n".join([*(cell["code"] for cell in above if "only_for" not in cell), code])
        words = set(re.findall(r"\w+", text))
        above = [cell for cell in above if "only_for" not in cell or cell["only_for"] in words]
        self._rewind([cell["code"] for cell in above])
        for cell in above[len(self._ran) :]:
            tell(f"Running the cells above: {len(self._ran) + 1} of {len(above)}.")
            self._ran.append(cell["code"])
            with watching() as screen:
                run(cell["code"], self.names)
            if screen.failed and not cell["may_fail"]:
                self._restart()
                first_line = cell["code"].strip().partition("\n")[0]
                error = screen.outputs[-1]
                error["content"] = (
                    f"The cell above that starts\n{first_line}\nfailed. {error['content']}"
                )
                screen.outputs = [error]
                return screen
        tell("Running.")
        self._before_last = _copied(self.names)
        self._ran.append(code)
        with watching() as screen:
            run_and_show(code, self.names)
        if screen.failed:
            self._ran[-1] += "\0"  # Matches no cell, so that nothing below builds on half a run.
        return screen

    def _rewind(self, wanted: list[str]) -> None:
        """Undo whatever has run that is not the start of the wanted cells."""
        before_last, self._before_last = self._before_last, None
        if self._ran == wanted[: len(self._ran)]:
            return
        self._ran.pop()
        if before_last is None or self._ran != wanted[: len(self._ran)]:
            self._restart()
            return
        # Functions keep this very dictionary as their globals.
        self.names.clear()
        self.names.update(before_last)

    def _restart(self) -> None:
        self.names, self._ran = fresh_names(), []


def _copied(names: Namespace) -> Namespace | None:
    """A deep copy, since a cell may change a table in place or move a random generator on."""
    shared = (v for k, v in names.items() if isinstance(v, ModuleType) or k == "__builtins__")
    try:
        return deepcopy(names, {id(value): value for value in shared})
    except Exception:  # Some objects cannot be copied. The cells above are then run again.
        return None
