"""What every lesson's file must look like."""

import re

import nbformat
import pytest
from support.snippets import missing_from, promised_numbers, snippet, stored_text

import coursekit as ck
from coursekit import resources
from coursekit.exercises.definition import EXERCISES
from coursekit.explorers.definition import EXPLORERS


@pytest.fixture(params=resources.lessons(), ids=lambda lesson: lesson.number)
def lesson(request):
    return request.param


@pytest.fixture
def notebook(lesson):
    return nbformat.read(lesson.path, as_version=4)


def source(notebook, kind):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == kind)


def test_only_checked_text_is_stored(notebook):
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    for cell in notebook.cells:
        outputs = cell.get("outputs", [])
        assert bool(outputs) == ("nbval-check-output" in cell.metadata.get("tags", [])), cell.source
        for output in outputs:
            assert output.get("name") == "stdout" or list(output.data) == ["text/plain"]


def test_markdown_is_plain_and_spelt_one_way(lesson, notebook):
    text = source(notebook, "markdown")
    assert lesson.title.startswith(f"{lesson.number} ")
    assert not re.search(r"```\{|^:::|\{(ref|doc|eq|term)\}`", text, flags=re.MULTILINE)
    # The titles of papers keep their own spelling, and 2-1 names the other one for searches.
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", text.partition("## Further reading")[0])
    assert prose.count("skedastic") == (lesson.number == "2-1")


def test_lesson_ends_with_further_reading(lesson, notebook):
    headings = re.findall(r"(?m)^## (.+)", source(notebook, "markdown"))
    assert (headings[-1] == "Further reading") == (lesson.number != "0-1")


def test_lesson_shows_exactly_its_own_explorers_and_exercises(lesson, notebook):
    code = source(notebook, "code")
    for call, registry in (("explore", EXPLORERS), ("exercise", EXERCISES)):
        own = {name for name, entry in registry.all().items() if entry.lesson == lesson.number}
        assert set(re.findall(rf'ck\.{call}\(\s*"([\w-]+)"', code)) == own


def test_lesson_has_enough_to_do(lesson, notebook):
    names = [name for name, entry in EXERCISES.all().items() if entry.lesson == lesson.number]
    kinds = {ck.exercise(name).kind for name in names}
    assert len(names) >= (2 if lesson.number == "0-1" else 5 if lesson.chapter < 5 else 3)
    if 1 <= lesson.chapter <= 4:
        assert len(kinds) >= 3
        assert kinds & {"function", "diagnosis"}
        assert "ck.explore(" in source(notebook, "code")


def test_statsmodels_snippet_gives_the_lessons_numbers(lesson, notebook, capsys):
    code = snippet(notebook, "python")
    if lesson.number == "0-1":
        assert not code
        return
    assert "statsmodels" in code
    assert snippet(notebook, "r")
    assert snippet(notebook, "stata")
    exec(code, {})
    promised = promised_numbers(code)
    assert promised
    assert not missing_from(capsys.readouterr().out, promised)
    assert not missing_from(stored_text(notebook), promised)


def test_lesson_has_its_landmarks(lesson, notebook):
    cells = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    text = "\n".join(cells)
    assert 15 <= lesson.minutes <= 60
    assert '## What to remember\n\n<div class="alert alert-info">' in text
    assert text.count("(optional)\n") == text.count("(optional)\n\n> **Optional.**")
    for cell, after in zip(cells, [*cells[1:], ""], strict=True):
        assert cell.count("<div") == cell.count("</div>")
        assert ("> **Predict first" in cell) == after.startswith('<details class="ck-answer">')


ONLY_IN_A_NOTEBOOK = re.compile(r"\bq\d+\.|[`\s]\.data\b|\.(another|hint|solution)\(")


def test_text_that_the_site_shows_needs_no_notebook(lesson, notebook):
    shown = [
        cell for cell in notebook.cells if "notebook-only" not in cell.metadata.get("tags", [])
    ]
    texts = [cell.source for cell in shown if cell.cell_type == "markdown"]
    for definition in EXERCISES.all().values():
        if definition.lesson == lesson.number:
            question, _ = definition.variant(0)
            texts += [question.prompt, *question.hints, question.worked_solution()]
    assert [found[0] for found in map(ONLY_IN_A_NOTEBOOK.search, texts) if found] == []
