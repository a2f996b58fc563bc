"""The page's requests. Each imports what it needs, so that a first check loads only NumPy."""

import json
import os
from base64 import b64encode
from collections.abc import Callable
from html import escape
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coursekit.browser.cells import Cell, LessonRun
from coursekit.browser.console import run, usual_names, watching
from coursekit.controls import naming_the_page
from coursekit.exercises import marking
from coursekit.exercises.definition import EXERCISES
from coursekit.exercises.markup import inline_html

if TYPE_CHECKING:
    from coursekit.browser.scratch import Scratch

Reply = dict[str, Any]
Tell = Callable[[str], object]
_lesson = LessonRun()
_scratches: dict[tuple[str, int], tuple[str, "Scratch"]] = {}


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


def scratch(
    tell: Tell, code: str, table: str, name: str, seed: int, session: str, lesson: list[Cell]
) -> Reply:
    """Variables last for as long as the page sends the same `session` for this case."""
    from coursekit.browser.scratch import Scratch

    if (name, seed) not in _scratches or _scratches[name, seed][0] != session:
        _scratches[name, seed] = session, Scratch(name, seed, table)
    return {"outputs": _scratches[name, seed][1].run(code, lesson, tell).outputs}


def cell(tell: Tell, code: str, above: list[Cell]) -> Reply:
    return {"outputs": _lesson.run_cell(above, code, tell).outputs}


def variant(
    tell: Tell, name: str, module: str, seed: int, seen: list[str], above: list[Cell]
) -> Reply:
    """The first variant from this seed on that was not seen. With none seen, it is the seed's own.

    `above` holds the lesson's cells, for an exercise that one of them defines.
    """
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
    from coursekit.data.reading import tables_in

    columns, tables = None, []
    with naming_the_page(), watching(for_a_form=True) as screen:
        tables = tables_in(Path(file))
        columns = own_data.preview(screen, file, options)
    return {"outputs": screen.outputs, "columns": columns, "tables": tables}


def diagnose(tell: Tell, file: str, options: dict[str, str], model: dict[str, str]) -> Reply:
    from coursekit.browser import own_data

    page = None
    with naming_the_page(), watching(for_a_form=True) as screen:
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
