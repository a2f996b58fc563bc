"""Running Python in a lesson's page. An output or a verdict belongs to the code that is shown."""

import re

import pandas as pd
import pytest
import statsmodels.formula.api as smf
from playwright.sync_api import expect
from support.site import visit
from support.student import (
    PATIENCE,
    RSS,
    START,
    button,
    card,
    cell_with,
    edit_cell,
    editor,
    run,
    type_over,
    wait_for_python,
    write,
)

from coursekit import resources

pytestmark = pytest.mark.slow

ENGEL = pd.read_csv(resources.ROOT / "data/engel.csv")
CORRECT = re.compile("^Correct")


def test_a_function_is_checked_and_can_be_stopped(page, base):
    asked = []
    page.context.on("request", lambda request: asked.append(request.url))
    visit(page, base + START)
    exercise = card(page, "write-line-score")
    verdict = exercise.locator(".ck-reply")
    expect(editor(exercise)).to_contain_text("def rss(y, fitted):")
    assert not [url for url in asked if re.search(r"pyodide|worker|\.whl", url)]

    run(exercise, "def rss(y, fitted):\n    return np.mean((y - fitted) ** 2)")
    expect(verdict).to_have_text("That is the mean square. We want the sum.")
    wheels = " ".join(url for url in asked if url.endswith(".whl"))
    assert "numpy" in wheels
    assert not re.search("scipy|pandas|matplotlib", wheels)

    output = run(exercise, f"for _ in range(9000): print('<img src=x>')\n{RSS}")
    expect(verdict).to_have_text(CORRECT)
    expect(exercise.locator(".ck-solved")).to_be_visible()
    assert output.locator("img").count() == 0
    assert output.inner_text().startswith("<img src=x>")
    assert len(output.inner_text()) < 21_000
    expect(run(exercise, "def rss(y, fitted:")).to_contain_text("SyntaxError")
    run(exercise, "def rss(y, fitted):\n    miss = y - fitted\n    return np.sum(mis**2)")
    expect(verdict).to_contain_text("NameError on line 3")

    write(exercise, "while True: pass")
    button(exercise, "Check").click()
    expect(exercise.locator(".ck-activity")).to_contain_text("Running.")
    button(exercise, "Stop").click()
    expect(exercise.locator(".ck-activity")).to_contain_text("Stopped")
    run(exercise, RSS)
    expect(verdict).to_have_text(CORRECT)


def test_code_that_changes_while_it_is_checked_gets_no_verdict(page, base):
    visit(page, base + START)
    exercise = card(page, "write-line-score")
    verdict = exercise.locator(".ck-reply")
    slow_and_right = f"import time; time.sleep(4)\n{RSS}"
    write(exercise, slow_and_right)
    page.keyboard.press("Shift+Enter")
    page.keyboard.type(" + 99")
    wait_for_python(exercise)
    expect(exercise.locator(".ck-activity")).to_contain_text("Press Check again")
    expect(verdict).to_be_empty()
    expect(exercise.locator(".ck-solved")).to_be_hidden()

    # A second request, made while Python is busy, is for the code as it then stands.
    page.keyboard.press("Shift+Enter")
    for _ in " + 99":
        page.keyboard.press("Backspace")
    page.keyboard.press("Shift+Enter")
    expect(verdict).to_have_text(CORRECT, timeout=PATIENCE)

    other = page.context.new_page()
    visit(other, base + START)
    editor(card(other, "write-line-score")).press("x")
    expect(verdict).to_be_empty()


def test_an_edited_cell_runs_after_those_above_it(page, base):
    visit(page, base + START)
    cell = edit_cell(page, "rich = ")
    slope = smf.ols("food ~ income", ENGEL).fit().params["income"]
    output = run(cell, 'print(f"{fit.params.iloc[1]:.8f}")\nck.plots.residuals(fit)\nengel.head(3)')
    expect(output.locator("pre")).to_have_text(f"{slope:.8f}")
    expect(output.locator("tbody tr")).to_have_count(3)
    assert output.locator("img").evaluate("image => image.naturalWidth") > 300
    for _ in range(2):
        output = run(cell, "engel.drop(index=engel.index[0], inplace=True)\nlen(engel)")
        expect(output).to_have_text("234")


def test_outputs_are_marked_while_they_are_out_of_date(page, base):
    visit(page, base + START)
    marks = page.locator(".ck-stale-note:visible")
    upper, lower = edit_cell(page, "engel = "), cell_with(page, "rich = ")
    expect(marks).to_have_count(0)
    code = 'engel = ck.load("engel").head(100)\nfit = ck.ols("food ~ income", engel)\nlen(engel)'
    write(upper, code)
    expect(marks).to_contain_text(["the lesson's own code", "changed a cell above"])
    button(upper, "Run").click()
    expect(upper.locator(".ck-output")).to_have_text("100", timeout=PATIENCE)
    expect(marks).to_contain_text(["changed a cell above"])

    edit_cell(page, "rich = ")
    button(lower, "Run").click()
    few = ENGEL.head(100)
    slope = smf.ols("food ~ income", few.drop(few.income.idxmax())).fit().params["income"]
    expect(lower.locator(".ck-output")).to_contain_text(f"household: {slope:.3f}")
    expect(marks).to_have_count(0)
    editor(upper).press("#")
    expect(marks).to_contain_text(["earlier version of the code", "a cell above has changed"])
    page.keyboard.press("Backspace")
    expect(marks).to_have_count(0)

    page.reload()
    expect(marks).to_have_count(2)
    button(upper, "Reset").click()
    expect(marks).to_have_count(0)


@pytest.mark.parametrize("lost", ["worker.js", "pyodide.asm.wasm", "numpy-*.whl"])
def test_the_page_says_when_python_fails_to_load_and_still_works(browser, base, lost):
    with browser.new_context() as context:
        context.route(f"**/{lost}", lambda route: route.fulfill(status=404))
        page = context.new_page()
        visit(page, base + START)
        exercise, other = card(page, "write-line-score"), card(page, "first-residual")
        run(exercise, RSS)
        expect(exercise.locator(".ck-activity")).to_contain_text("Python could not be loaded")
        type_over(other.locator("input"), "12345\n")
        expect(other.locator(".ck-reply")).to_have_attribute("data-status", "wrong")
        context.unroute(f"**/{lost}")
        run(exercise, RSS)
        expect(exercise.locator(".ck-reply")).to_have_text(CORRECT)
