"""An exercise as HTML that checks itself, in a few variants."""

import json
from base64 import b64decode
from collections.abc import Callable
from html import escape
from typing import Any

from coursekit.errors import CourseError
from coursekit.exercises.answers import takes_one
from coursekit.exercises.markup import block_html, inline_html, tidy
from coursekit.exercises.practice import Exercise
from coursekit.exercises.replies import REPLIES
from coursekit.publishing.cache import Cache, digest
from coursekit.publishing.templating import render

Store = Callable[[bytes, str, str], str]
"""Keeps a file's content, given its suffix and the start of its name, and returns its address."""
VARIANTS = 4
PAGE_REPLIES = {name: text for name, text in REPLIES.items() if not name.startswith("blank_")}
PAGE_REPLIES["blank"] = "Not answered yet."


def key_for_page(key: dict[str, Any]) -> dict[str, Any]:
    """The key, with its Markdown turned into HTML."""
    return key | {
        "praise": inline_html(key["praise"]),
        "slips": [slip | {"reply": inline_html(slip["reply"])} for slip in key["slips"]],
        **{
            name: {letter: inline_html(text) for letter, text in key.get(name, {}).items()}
            for name in ("replies", "if_missed")
        },
    }


def variant_html(exercise: Exercise, store: Store, notebook: str = "") -> str:
    statement, question = exercise._statement, exercise._question
    download = ""
    if (data := statement.data) is not None:
        table = data.to_csv(index=False, lineterminator="\n").encode()
        download = (
            f'<a class="ck-data" href="{store(table, "csv", exercise.name)}" '
            f'download="{escape(exercise.name)}.csv">Download the data (CSV)</a>'
        )
    material = statement.material_html(download)
    if statement.figure:
        address = store(b64decode(statement.figure), "png", "")
        material = material.replace(f"data:image/png;base64,{statement.figure}", address)
    if exercise.kind == "written":
        raise CourseError(f"{exercise.name!r} has a written answer, so it is for homework only.")
    is_function = exercise.kind == "function"
    return render(
        "variant.html",
        kind=exercise.kind,
        seed=exercise.seed,
        fingerprint=statement.fingerprint(),
        material=material,
        instruction=inline_html(statement.instruction.replace("Give a list of", "Give")),
        form=statement.form,
        takes_one=takes_one(statement.form),
        options={letter: inline_html(text) for letter, text in statement.options.items()},
        hints=[block_html(tidy(hint)) for hint in question.hints],
        solution=block_html(exercise.solution().text),
        key=None if is_function else key_for_page(exercise._key),
        key_address=is_function and store(json.dumps(exercise._key).encode(), "json", ""),
        notebook=notebook,
    )


def exercise_html(exercise: Exercise, cache: Cache, notebook: str) -> str:
    """`notebook` is the address of the lesson's download, where a function can be checked."""
    # A copy, because another() would move the lesson's own exercise on.
    first = Exercise(exercise._definition, exercise.seed)
    others = [first.another() for _ in range(0 if first.kind == "function" else VARIANTS - 1)]
    distinct: dict[str, Exercise] = {}
    for each in (first, *others):
        distinct.setdefault(each._statement.fingerprint(), each)

    def store(content: bytes, suffix: str, stem: str) -> str:
        return f"assets/{cache.store(content, suffix, stem)}"

    variants = [variant_html(each, store, notebook) for each in distinct.values()]
    return render(
        "exercise.html",
        name=exercise.name,
        kind=exercise.kind,
        heading=exercise._heading,
        module=exercise._definition.build.__module__,
        variants=variants,
        # A browser keeps the variants that Python drew, until the exercise itself changes.
        edition=digest(*variants),
    )
