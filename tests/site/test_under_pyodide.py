"""Every lesson and exercise of the course gives the same results in the site's Python."""

import json
import re

import nbformat
import pytest
from support.site import visit, watched_page

import coursekit as ck
from coursekit import resources
from coursekit.exercises.definition import EXERCISES
from coursekit.exercises.marking import is_right
from coursekit.publishing.lesson_page import is_blank

pytestmark = pytest.mark.slow

ASK = """([kind, values]) => new Promise((resolve, reject) => {
    window.worker ??= new Worker("python/worker.js", { type: "module" });
    worker.onmessage = ({ data }) => {
        if (data.reply) resolve(data.reply);
        if (data.failure) reject(data.failure);
    };
    const groups = ["check", "course", "files"];
    worker.postMessage({ kind, values: JSON.parse(values), groups, files: {} });
})"""


@pytest.fixture(scope="module")
def python(browser, base):
    """Sends a request to one worker, which is started once."""
    with watched_page(browser, base) as page:
        visit(page, base)
        yield lambda kind, **values: page.evaluate(ASK, [kind, json.dumps(values)])


@pytest.mark.parametrize("lesson", resources.lessons(), ids=lambda lesson: lesson.number)
def test_every_lesson_runs_under_pyodide_with_its_stored_results(python, lesson):
    above = []
    for cell in nbformat.read(lesson.path, 4).cells:
        if cell.cell_type != "code" or is_blank(cell) or "ck.explore(" in cell.source:
            continue
        outputs = python("cell", code=cell.source, above=above)["outputs"]
        may_fail = "raises-exception" in cell.metadata.get("tags", [])
        above.append({"code": cell.source, "may_fail": may_fail})
        assert any(output["kind"] == "error" for output in outputs) == may_fail, outputs
        shown = " ".join(each["content"] for each in outputs if each["kind"] != "png")
        stored = "".join(out.get("text") or out.data["text/plain"] for out in cell.outputs)
        assert set(re.findall(r"\d+\.\d+", stored)) <= set(re.findall(r"\d+\.\d+", shown))


@pytest.mark.parametrize("name", ck.list_exercises())
def test_every_exercise_has_the_same_answer_under_pyodide(python, name):
    question, key = EXERCISES.get(name).variant(0)
    code = (
        f"import json, coursekit\nq = coursekit.exercise({name!r})\n"
        "print(json.dumps([q._key['answer'], q._statement.fingerprint()]))"
    )
    (output,) = python("cell", code=code, above=[])["outputs"]
    answer, fingerprint = json.loads(output["content"])
    assert is_right(key, answer)
    if question.data is not None or not question.figure:
        assert fingerprint == ck.exercise(name)._statement.fingerprint()
    if question.kind == "function":
        solution = question.answer_text().removeprefix("```python").removesuffix("```")
        assert python("check", code=solution, key=key)["status"] == "correct"
