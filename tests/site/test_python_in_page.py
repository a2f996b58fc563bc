"""Writing and running Python in the site's pages and in JupyterLite, in Chromium."""

import json
import re
from urllib.request import urlopen

import nbformat
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from playwright.sync_api import expect
from support.browser import chromium
from support.homework import ASSIGNMENT, right, rows, seeded_secrets
from support.pyodide import pyodide_folder, small_site
from support.site import served, visit, watched_page

import coursekit as ck
from coursekit import resources
from coursekit.cli import main
from coursekit.exercises.definition import EXERCISES
from coursekit.exercises.marking import is_right
from coursekit.publishing.lesson_page import is_blank
from coursekit.teaching.setting.key_file import read_key

pytestmark = pytest.mark.slow
expect.set_options(timeout=30_000)

START = "notebooks/0-1-start-here.html"
CLINIC = "notebooks/5-3-diagnosis-clinic.html"
PATIENCE = 180_000
RSS = "def rss(y, fitted):\n    return np.sum((y - fitted) ** 2)"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def base(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("python")
    with served(small_site(folder, {"0-1", "5-3"}, "--pyodide", pyodide_folder())) as address:
        yield address


@pytest.fixture
def page(browser, base):
    with watched_page(browser, base) as page:
        yield page


def write(place, code):
    editor = place.get_by_role("textbox").last
    editor.click()
    editor.press("Control+a")
    place.page.keyboard.insert_text(code)


def run(place, code, action="Run"):
    write(place, code)
    button = place.locator(".ck-bench").get_by_role("button", name=action, exact=True)
    button.click()
    expect(button).to_have_attribute("aria-disabled", "false", timeout=PATIENCE)
    return place.locator(".ck-output")


def test_a_function_is_checked_stopped_kept_and_reset(page, base):
    asked = []
    page.context.on("request", lambda request: asked.append(request.url))
    visit(page, base + START)
    card = page.locator("[data-name=write-line-score]")
    reply = card.locator(".ck-reply")
    expect(card.get_by_role("textbox")).to_contain_text("def rss(y, fitted):")
    assert not [url for url in asked if re.search(r"pyodide|worker|\.whl", url)]

    run(card, "def rss(y, fitted):\n    return np.mean((y - fitted) ** 2)", "Check")
    expect(reply).to_have_text("That is the mean square. We want the sum.")
    wheels = " ".join(url for url in asked if url.endswith(".whl"))
    assert "numpy" in wheels
    assert not re.search("scipy|pandas|matplotlib", wheels)

    output = run(card, f"for _ in range(9000): print('<img src=x>')\n{RSS}", "Check")
    expect(reply).to_have_text(re.compile("^Correct"))
    expect(card.locator(".ck-solved")).to_be_visible()
    assert output.locator("img").count() == 0
    assert output.inner_text().startswith("<img src=x>")
    assert len(output.inner_text()) < 21_000
    expect(run(card, "def rss(y, fitted:", "Check")).to_contain_text("SyntaxError")

    write(card, "while True: pass")
    card.get_by_role("button", name="Check").click()
    expect(card.locator(".ck-activity")).to_contain_text("Running.")
    card.get_by_role("button", name="Stop").click()
    expect(card.locator(".ck-activity")).to_contain_text("Stopped")
    page.reload()
    expect(card.get_by_role("textbox")).to_have_text("while True: pass")
    card.get_by_role("button", name="Reset").click()
    expect(card.get_by_role("textbox")).to_contain_text("return ...")
    run(card, RSS, "Check")
    expect(reply).to_have_text(re.compile("^Correct"))


def test_an_edited_cell_runs_after_those_above_it(page, base):
    visit(page, base + START)
    cell = page.locator(".cell:has(.ck-edit)").nth(2).element_handle()
    cell = page.locator("." + re.search(r"tag_ck-cell-\w+", cell.get_attribute("class"))[0])
    cell.get_by_role("button", name="Edit and run").click()
    engel = pd.read_csv(resources.ROOT / "data/engel.csv")
    slope = smf.ols("food ~ income", engel).fit().params["income"]
    code = 'print(f"{fit.params.iloc[1]:.8f}")\nck.plots.residuals(fit)\nengel.head(3)'
    output = run(cell, code)
    expect(output.locator("pre")).to_have_text(f"{slope:.8f}")
    expect(output.locator("tbody tr")).to_have_count(3)
    assert output.locator("img").evaluate("image => image.naturalWidth") > 300
    for _ in range(2):
        expect(
            run(cell, "engel.drop(index=engel.index[0], inplace=True)\nlen(engel)")
        ).to_have_text("234")


def test_the_clinic_has_a_scratch_editor_and_no_last_case(page, base):
    visit(page, base + CLINIC)
    # The worst of luck: every draw starts from the same seed.
    page.evaluate("void (Math.random = () => 0)")
    card = page.locator(".ck-exercise:has(.ck-data)").last
    card.get_by_text("Work on the data in Python").click()
    totals = []
    for _ in range(card.locator("template").count() + 3):
        total = float(run(card, 'print(data.select_dtypes("number").sum().sum())').inner_text())
        address = card.locator(".ck-data").evaluate("link => link.href")
        assert total == pytest.approx(
            pd.read_csv(urlopen(address)).select_dtypes("number").sum().sum()
        )
        totals.append(total)
        card.locator(".ck-another").click()
        expect(card.locator(".ck-data")).not_to_have_js_property("href", address, timeout=PATIENCE)
    assert len(set(totals)) == len(totals)


def test_a_draw_says_when_it_can_only_repeat(page, base):
    visit(page, base + START)
    page.evaluate("void (Math.random = () => 0)")
    card = page.locator(".ck-exercise").nth(1)
    # An exercise with few variants stands in for the card's own.
    few = EXERCISES.get("side-effect-of-a-remedy")
    count = len({few.variant(seed)[0].prompt for seed in range(1000, 1100)})
    card.evaluate(
        "(card, source) => Object.assign(card.dataset, source)",
        {"name": few.name, "module": few.build.__module__},
    )
    for _ in range(card.locator("template").count()):
        card.locator(".ck-another").click()
    prompts, notes = [], []
    for turn in range(count + 1):
        form = card.locator("form").element_handle()
        card.get_by_role("button", name="Try another" if turn else "Draw a new one").click()
        page.wait_for_function("form => !form.isConnected", arg=form, timeout=PATIENCE)
        prompts.append(card.locator(".ck-variant > p").first.inner_text())
        notes.append("seen this one before" in card.locator(".ck-activity").inner_text())
    assert len(set(prompts)) == count
    assert prompts[-1] == prompts[0]
    assert notes == [False] * count + [True]


@pytest.mark.parametrize("lost", ["worker.js", "pyodide.asm.wasm", "numpy-*.whl"])
def test_the_page_says_when_python_fails_to_load_and_still_works(browser, base, lost):
    with browser.new_context() as context:
        context.route(f"**/{lost}", lambda route: route.fulfill(status=404))
        page = context.new_page()
        visit(page, base + START)
        card = page.locator("[data-name=write-line-score]")
        run(card, RSS, "Check")
        expect(card.locator(".ck-activity")).to_contain_text("Python could not be loaded")
        other = page.locator(".ck-exercise").first
        other.locator("input").fill("12345")
        other.locator("button[type=submit]").click()
        expect(other.locator(".ck-reply")).to_have_attribute("data-status", "wrong")
        context.unroute(f"**/{lost}")
        run(card, RSS, "Check")
        expect(card.locator(".ck-reply")).to_have_text(re.compile("^Correct"))


def test_an_answer_waits_for_a_guess(page, base):
    visit(page, base + START)
    answer = page.get_by_text("The best setting is 0.5")
    page.get_by_role("button", name="Commit to it").click()
    expect(answer).to_be_hidden()
    page.get_by_label("Your guess").fill("<b>No</b>")
    page.get_by_role("button", name="Commit to it").click()
    expect(answer).to_be_visible()
    page.reload()
    expect(page.locator(".ck-guess")).to_have_text("You guessed: <b>No</b>")


def test_progress_moves_between_the_site_and_the_notebooks(page, base, tmp_path, monkeypatch):
    monkeypatch.setenv("COURSEKIT_PROGRESS", str(tmp_path / "first.json"))
    ck.exercise("write-line-score").check(lambda y, fitted: ((y - fitted) ** 2).sum())
    ck.progress().save(tmp_path / "mine.json")
    (tmp_path / "other.json").write_text("[1]")
    visit(page, base)
    page.locator(".ck-transfer input").set_input_files(tmp_path / "other.json")
    expect(page.locator(".ck-transfer")).to_contain_text("not a progress file")
    page.locator(".ck-transfer input").set_input_files(tmp_path / "mine.json")
    expect(page.locator(".ck-map .ck-done")).to_have_count(1)
    expect(page.locator(".ck-next")).to_contain_text("Go on with 0-1")
    with page.expect_download() as download:
        page.locator(".ck-save").click()
    monkeypatch.setenv("COURSEKIT_PROGRESS", str(tmp_path / "second.json"))
    assert ck.progress().load(download.value.path()).solved == {"write-line-score"}


def test_an_excel_file_is_diagnosed_and_never_sent(page, base, tmp_path):
    rng = np.random.default_rng(3)
    size = rng.uniform(1, 10, 200)
    data = pd.DataFrame({"price": 2 + size + size * rng.normal(size=200), "lot <b>size": size})
    data.to_excel(tmp_path / "my houses.xlsx", index=False)
    sent = []
    page.context.on("request", lambda request: sent.append(request))
    visit(page, f"{base}your-data.html")
    expect(page.locator("article")).to_contain_text("never leaves")
    page.locator("input[type=file]").set_input_files(tmp_path / "my houses.xlsx")
    page.locator("[name=outcome]").select_option("price", timeout=PATIENCE)
    page.get_by_role("checkbox", name="lot <b>size").check()
    page.locator("[name=formula]").press("Enter")
    report = page.locator(".ck-report")
    expect(report.locator("img").first).to_be_visible(timeout=PATIENCE)
    fit = smf.ols("price ~ Q('lot <b>size')", data).fit()
    expect(report).to_contain_text(f"{fit.params.iloc[1]:.3f}"[:-1])
    expect(report).to_contain_text("HC3")
    expect(report).to_contain_text("lot <b>size")
    page.locator("[name=formula]").fill("price ~ nothing")
    page.locator("[name=formula]").press("Enter")
    expect(report.locator(".ck-error")).to_contain_text("nothing")
    assert {request.method for request in sent} == {"GET"}
    assert not [request.url for request in sent if "houses" in request.url]


@pytest.fixture(scope="module")
def python(browser, base):
    """Sends a request to one worker, which is started once."""
    with watched_page(browser, base) as page:
        visit(page, base + START)
        ask = "([kind, values]) => coursePython.ask(kind, JSON.parse(values), { need: 'files' })"
        yield lambda kind, **values: page.evaluate(ask, [kind, json.dumps(values)])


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


def run_notebook(page):
    """Run every cell of the open notebook, and return it."""
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'",
        timeout=PATIENCE,
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => true)")
    notebook = page.evaluate("jupyterapp.shell.currentWidget.model.toJSON()")
    outputs = [out for cell in notebook["cells"] for out in cell.get("outputs", [])]
    assert not [
        out for out in outputs if out["output_type"] == "error" or out.get("name") == "stderr"
    ]
    return json.dumps(outputs)


def fill_cell(page, start, source):
    page.evaluate(
        """([start, source]) => [...jupyterapp.shell.currentWidget.model.cells]
            .map((cell) => cell.sharedModel).find((cell) => cell.source.includes(start))
            .setSource(source)""",
        [start, source],
    )


@pytest.fixture
def lite(browser, base):
    with browser.new_context(viewport={"width": 1200, "height": 6000}) as context:
        asked = []
        context.on("request", lambda request: asked.append(request.url))
        yield context.new_page()
    assert [
        url for url in asked if not url.removeprefix("blob:").startswith("http://127.0.0.1")
    ] == []


def test_jupyterlite_has_live_sliders_and_keeps_progress(lite, base):
    visit(lite, base + START)
    lite.get_by_role("link", name="Open in JupyterLite").click()
    expect(lite.locator(".jp-Notebook .alert-info").first).to_be_visible(timeout=PATIENCE)
    fill_cell(lite, "def rss", f"{RSS}\nq3.check(rss)")
    assert "Solved 1 of" in run_notebook(lite)
    picture = lite.locator(".jupyter-widgets img").first
    before = picture.get_attribute("src")
    lite.locator(".noUi-handle").first.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before)

    lite.reload()
    expect(lite.locator(".jp-Notebook .alert-info").first).to_be_visible(timeout=PATIENCE)
    fill_cell(lite, "def rss", "")
    assert "Solved 1 of" in run_notebook(lite)


def test_homework_done_in_jupyterlite_is_graded(lite, base, tmp_path):
    (tmp_path / "week3.toml").write_text(ASSIGNMENT)
    with seeded_secrets("lite"):
        assert main(["assign", str(tmp_path / "week3.toml"), "--out", str(tmp_path / "set")]) == 0
    key, (notebook,) = read_key(tmp_path / "set/key.json"), (tmp_path / "set").rglob("*.ipynb")
    lite.goto(f"{base}lite/lab/index.html")
    lite.locator(".jp-DirListing-item", has_text="0-1").wait_for(timeout=PATIENCE)
    with lite.expect_file_chooser() as chooser:
        lite.get_by_title("Upload Files").first.click()
    chooser.value.set_files(notebook)
    lite.locator(".jp-DirListing-item", has_text=notebook.name).dblclick()
    expect(lite.locator(".jp-Notebook h1")).to_contain_text("Week 3", timeout=PATIENCE)
    opening = 'import coursekit as ck\nSTUDENT_ID = "s1"\nhw = ck.homework(STUDENT_ID, QUESTIONS)'
    fill_cell(lite, "STUDENT_ID =", opening)
    for number in (1, 3):
        fill_cell(lite, f"answer{number} =", f"q{number}.check({right(key, 's1', number)!r})")
    run_notebook(lite)
    lite.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => true)")
    with lite.expect_download() as download:
        lite.evaluate("jupyterapp.commands.execute('docmanager:download').then(() => true)")
    download.value.save_as(tmp_path / "in/s1.ipynb")
    paths = [str(tmp_path / name) for name in ("set/key.json", "in")]
    assert main(["grade", *paths, "--out", str(tmp_path / "out")]) == 0
    (row,) = rows(tmp_path / "out/grades.csv")
    assert (row["id"], float(row["points"])) == ("s1", 5)
