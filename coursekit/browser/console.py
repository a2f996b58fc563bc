"""Running a student's code, and collecting what it shows."""

import ast
import io
import linecache
import re
import sys
import traceback
import warnings
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from importlib import import_module
from itertools import count
from typing import Any

from coursekit.errors import CourseError, CourseWarning

MOST_CHARACTERS, MOST_OUTPUTS, MOST_HTML = 20_000, 30, 3_000_000
_USUAL_NAMES = {"np": "numpy", "pd": "pandas", "plt": "matplotlib.pyplot", "ck": "coursekit"}
# These escape the text that they hold. Any other object's HTML is shown as text.
_TRUSTED_HTML = ("coursekit.", "pandas.core.frame")
_runs = count(1)
Namespace = dict[str, Any]


class Screen(io.TextIOBase):
    """One run's outputs. Each has a `kind` (text, warning, error, html or png) and `content`."""

    current: "Screen"

    def __init__(self) -> None:
        self.outputs: list[dict[str, str]] = []
        self._room = {"text": MOST_CHARACTERS, "html": MOST_HTML}
        self._is_cut = False

    def write(self, text: str) -> int:
        self.add("text", text)
        return len(text)

    def add(self, kind: str, content: str) -> None:
        pool = "html" if kind in ("html", "png") else "text"
        joins = kind == "text" and bool(self.outputs) and self.outputs[-1]["kind"] == kind
        room = self._room[pool] if joins or len(self.outputs) < MOST_OUTPUTS else 0
        if len(content) > room:
            self._is_cut, content = True, content[:room] if pool == "text" else ""
        self._room[pool] -= len(content)
        if content and joins:
            self.outputs[-1]["content"] += content
        elif content:
            self.outputs.append({"kind": kind, "content": content})

    def show(self, *values: object) -> None:
        for value in values:
            as_html = getattr(type(value), "_repr_html_", None)
            if hasattr(type(value), "savefig"):
                self._add_figure(value)
            elif (
                as_html
                and as_html.__module__.startswith(_TRUSTED_HTML)
                and (html := as_html(value))
            ):
                self.add("html", html)
            else:
                self.add("text", f"{value!r}\n")

    def show_figures(self) -> None:
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            for number in pyplot.get_fignums():
                self._add_figure(pyplot.figure(number))

    def _add_figure(self, figure: Any) -> None:
        try:
            figure.savefig(buffer := io.BytesIO(), format="png", bbox_inches="tight")
            self.add("png", b64encode(buffer.getvalue()).decode())
        finally:
            import_module("matplotlib.pyplot").close(figure)

    def finish(self, error: str | None) -> None:
        if self._is_cut:
            self.outputs.append({"kind": "warning", "content": "The rest of the output is cut."})
        if error is not None:
            self.outputs.append({"kind": "error", "content": error})

    @property
    def failed(self) -> bool:
        return any(output["kind"] == "error" for output in self.outputs)


@contextmanager
def watching(*, for_a_form: bool = False) -> Iterator[Screen]:
    """Collect what is printed, drawn, warned of and raised.

    Someone who fills in a form has written no Python, and is spared the names of our classes.
    """
    Screen.current = screen = Screen()
    failure = None

    def warn(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        is_plain = for_a_form and category is CourseWarning
        screen.add("warning", str(message) if is_plain else f"{category.__name__}: {message}")

    stream: Any = screen
    with redirect_stdout(stream), redirect_stderr(stream), warnings.catch_warnings():
        warnings.showwarning = warn
        try:
            yield screen
            screen.show_figures()
        except BaseException as error:  # Even exit() must leave the worker running.
            failure = error
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                pyplot.close("all")
    if for_a_form and isinstance(failure, CourseError):
        screen.finish(str(failure))
    else:
        screen.finish(described(failure) if failure else None)


def described(error: BaseException) -> str:
    """The error, under the student's own lines that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [f"Line {f.lineno}: {f.line}" for f in frames if f.filename.startswith("<code")]
    if isinstance(error, SyntaxError) and (error.filename or "").startswith("<code"):
        own.append(f"Line {error.lineno}: {(error.text or '').strip()}")
        message = error.msg
    elif isinstance(error, ModuleNotFoundError):
        message = f"{error.name} is not available in the page."
    else:
        message = str(error)
    return "\n".join([*own[-4:], f"{type(error).__name__}: {message[:2000]}"])


def _no_input(*_: object) -> str:
    raise RuntimeError("input() does not work here. Write the value into the code.")


def fresh_names() -> Namespace:
    def display(*values: object) -> None:
        Screen.current.show(*values)

    return {"__name__": "__main__", "display": display, "input": _no_input}


def usual_names(code: str) -> Namespace:
    """Those of np, pd, plt and ck that the code uses, so that no other is loaded."""
    used = (name for name in _USUAL_NAMES if re.search(rf"\b{name}\b", code))
    return fresh_names() | {name: import_module(_USUAL_NAMES[name]) for name in used}


def run(code: str, names: Namespace) -> object:
    """Run the code and return its last expression, as a notebook would show it."""
    code = re.sub(r"(?m)^%(matplotlib|config|load_ext)\b.*", "", code)
    file = f"<code {next(_runs)}>"
    linecache.cache[file] = (len(code), None, code.splitlines(keepends=True), file)
    module = ast.parse(code, file)
    last = module.body[-1] if module.body else None
    if not isinstance(last, ast.Expr) or code.rstrip().endswith(";"):
        exec(compile(module, file, "exec"), names)
        return None
    module.body.pop()
    exec(compile(module, file, "exec"), names)
    return eval(compile(ast.Expression(last.value), file, "eval"), names)


def run_and_show(code: str, names: Namespace) -> None:
    if (value := run(code, names)) is not None:
        Screen.current.show(value)
