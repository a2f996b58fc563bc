"""The page's requests. Each imports what it needs, so that a first check loads only NumPy."""

import json
import os
from base64 import b64encode
from collections.abc import Callable
from html import escape
from importlib import import_module
from io import StringIO
from typing import Any

from coursekit.browser.cells import Cell, LessonRun
from coursekit.browser.console import run, run_and_show, usual_names, watching
from coursekit.exercises import marking
from coursekit.exercises.definition import EXERCISES
from coursekit.exercises.markup import inline_html

Reply = dict[str, Any]
Tell = Callable[[str], object]
_lesson = LessonRun()


def check(tell: Tell, code: str, key: dict[str, Any]) -> Reply:
    name = key["form"]["name"]
    feedback = marking.Feedback("malformed", "The code stopped with the error below.")
    with watching() as screen:
        run(code, names := usual_names(code))
        feedback = marking.Feedback("malformed", f"Keep the function's name, `{name}`.")
        if callable(names.get(name)):
            feedback = marking.check(key, names[name])
    html = f"{inline_html(feedback._reply)} {escape(feedback._detail)}".strip()
    return {"outputs": screen.outputs, "status": feedback.status, "html": html}


def scratch(tell: Tell, code: str, table: str) -> Reply:
    import pandas as pd

    data = pd.read_csv(
        StringIO(table), keep_default_na=False, na_values=[""], float_precision="round_trip"
    )
    with watching() as screen:
        run_and_show(code, usual_names(code) | {"data": data})
    return {"outputs": screen.outputs}


def cell(tell: Tell, code: str, above: list[Cell]) -> Reply:
    return {"outputs": _lesson.run_cell(above, code, tell).outputs}


def variant(
    tell: Tell, name: str, module: str, seed: int, seen: list[str], above: list[Cell]
) -> Reply:
    """`above` holds the lesson's cells, for an exercise that one of them defines."""
    from coursekit.exercises.practice import freshest, variants_from
    from coursekit.publishing.static_exercise import variant_html

    def inline(content: bytes, suffix: str, _: str) -> str:
        kind = "image/png" if suffix == "png" else f"text/{suffix}"
        return f"data:{kind};base64,{b64encode(content).decode()}"

    if above and (screen := _lesson.run_cell(above, "", tell)).failed:
        return {"outputs": screen.outputs}
    html = None
    with watching() as screen:
        import_module(module)
        drawn = freshest(variants_from(EXERCISES.get(name), seed), seen)
        html = drawn and variant_html(drawn, inline)
    return {"outputs": screen.outputs, "html": html}


def preview(tell: Tell, file: str, options: dict[str, str]) -> Reply:
    from coursekit.browser import own_data

    columns = None
    with watching() as screen:
        columns = own_data.preview(screen, file, options)
    return {"outputs": screen.outputs, "columns": columns}


def diagnose(tell: Tell, file: str, options: dict[str, str], model: dict[str, str]) -> Reply:
    from coursekit.browser import own_data

    page = None
    with watching() as screen:
        page = own_data.report(screen, file, options, model)
    return {"outputs": screen.outputs, "page": page}


def warm(tell: Tell, modules: list[str]) -> Reply:
    """Import ahead of time, while the student is still typing."""
    for module in modules:
        import_module(module)
    return {}


_REQUESTS: list[Callable[..., Reply]] = [check, scratch, cell, variant, preview, diagnose, warm]


def prepare() -> None:
    os.environ["MPLBACKEND"] = "module://coursekit.browser.backend"
    os.environ["TQDM_DISABLE"] = "1"
    os.environ["COURSEKIT_PROGRESS"] = "/tmp/progress.json"


def answer(kind: str, arguments: str, tell: Tell) -> str:
    """Arguments and the reply are JSON. `tell` shows a sentence while the work goes on."""
    request = next(each for each in _REQUESTS if each.__name__ == kind)
    return json.dumps(request(tell, **json.loads(arguments)))
