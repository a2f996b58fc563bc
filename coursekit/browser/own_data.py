"""The page on which a user diagnoses a file of their own."""

import keyword
from pathlib import Path
from typing import Any

import pandas as pd

from coursekit.browser.console import Screen
from coursekit.controls import setting
from coursekit.data.doubts import Doubts
from coursekit.data.options import Options
from coursekit.data.reading import read, require_columns
from coursekit.diagnosis.from_file import diagnose_file, report_page
from coursekit.errors import CourseError


def _options(typed: dict[str, str]) -> tuple[Options, list[str]]:
    """The form's options, and the columns to keep as text."""
    given: dict[str, Any] = {name: text.strip() for name, text in typed.items() if text.strip()}
    for name in given.keys() & {"missing", "text", "codes"}:
        given[name] = [part.strip() for part in given[name].split("|")]
    for name in given.keys() & {"header", "first_year"}:
        if not given[name].isdecimal():
            raise CourseError(f"{setting(name)} must be a whole number, not {given[name]!r}.")
        given[name] = int(given[name])
    text = given.pop("text", [])
    return Options(**given), text


def preview(screen: Screen, file: str, typed: dict[str, str]) -> list[dict[str, Any]]:
    """Show what was assumed and the first rows, and return the columns."""
    options, text = _options(typed)
    # As on the command line, a doubtful column matters only if the regression uses it.
    doubts = Doubts(lambda _: True)
    data = read(Path(file), options, lambda name: name in text, doubts)
    require_columns(data, text)
    for doubt in doubts.messages:
        screen.add("warning", f"{doubt} Meanwhile you can use the other columns.")
    screen.add("text", "\n".join(data.attrs["assumed"]))
    with pd.option_context("display.max_columns", 40):
        screen.show(data.head())
    return [{"name": name, "term": _term(name)} for name in data]


def _term(name: str) -> str:
    return name if name.isidentifier() and not keyword.iskeyword(name) else f"`{name}`"


def report(screen: Screen, file: str, typed: dict[str, str], model: dict[str, str]) -> str:
    """Show the report, and return it as a page to keep."""
    options, text = _options(typed)
    time, cluster = model["time"] or None, model["cluster"] or None
    html = diagnose_file(Path(file), model["formula"], time, cluster, options, text)._repr_html_()
    screen.add("html", html)
    return report_page(html, Path(file))
