"""Each case of an exercise has its own code, variables, answer and verdict."""

from urllib.request import urlopen

import pandas as pd
import pytest
import statsmodels.formula.api as smf
from playwright.sync_api import expect
from statsmodels.stats.diagnostic import het_breuschpagan
from support.site import visit, watched_page
from support.student import (
    CLINIC,
    PATIENCE,
    START,
    button,
    card,
    choose_file,
    editor,
    expect_code,
    open_scratch,
    pick,
    run,
    type_over,
    wait_for_python,
    write,
)

import coursekit as ck
from coursekit.exercises.definition import EXERCISES

pytestmark = pytest.mark.slow

TOTAL = 'print(data.select_dtypes("number").sum().sum())'


def table_address(exercise):
    return exercise.locator(".ck-data").evaluate("link => link.href")


def table(exercise):
    return pd.read_csv(urlopen(table_address(exercise)))


def another_case(exercise):
    before = table_address(exercise)
    exercise.locator(".ck-another").click()
    expect(exercise.locator(".ck-data")).not_to_have_js_property("href", before, timeout=PATIENCE)


def test_an_answer_and_its_verdict_stay_with_their_numbers(page, base):
    visit(page, base + START)
    exercise, first = card(page, "first-residual"), ck.exercise("first-residual")
    box, verdict = exercise.locator("input"), exercise.locator(".ck-reply")
    type_over(box, f"{first._key['answer']}\n")
    expect(verdict).to_contain_text("Correct")
    button(exercise, "Try other numbers").click()
    expect(box).to_be_focused()
    expect(box).to_be_empty()
    expect(verdict).to_be_empty()
    page.keyboard.type(str(first.another()._key["answer"]))
    page.reload()
    expect(exercise.get_by_role("combobox").locator(":checked")).to_have_text("Case 2 of 2")
    button(exercise, "Check").click()
    expect(verdict).to_contain_text("Correct")
    box.press("7")
    expect(verdict).to_be_empty()
    pick(exercise.get_by_role("combobox"), "Case 1 of 2")
    expect(box).to_have_value(str(first._key["answer"]))
    expect(verdict).to_contain_text("Correct")
    button(exercise, "Try other numbers").dblclick()
    expect(exercise.locator("option")).to_have_count(3)


def test_two_tabs_each_come_back_to_their_own_case(page, base):
    visit(page, base + CLINIC)
    exercise = card(page, "take-a-case")
    another_case(exercise)
    own = table_address(exercise)
    other = page.context.new_page()
    visit(other, base + CLINIC)
    expect(card(other, "take-a-case").locator(".ck-data")).to_have_js_property("href", own)
    another_case(card(other, "take-a-case"))
    page.reload()
    expect(exercise.locator("option")).to_have_count(3)
    expect(exercise.locator(".ck-data")).to_have_js_property("href", own)


def test_every_case_is_new_and_comes_back_with_its_own_code(browser, page, base, tmp_path):
    visit(page, base + CLINIC)
    # The worst of luck: every draw starts from the same seed.
    page.evaluate("void (Math.random = () => 0)")
    exercise = card(page, "take-a-case")
    totals = []
    for number in range(1, exercise.locator("template").count() + 3):
        if number > 1:
            another_case(exercise)
        else:
            open_scratch(exercise)
        expect_code(exercise, "data.describe()\n")
        totals.append(float(run(exercise, f"{TOTAL}  # {number}").inner_text()))
        assert totals[-1] == pytest.approx(table(exercise).select_dtypes("number").sum().sum())
    assert len(set(totals)) == len(totals) == 6

    drawn, asked = table(exercise), []
    page.context.on("request", lambda request: asked.append(request.url))
    page.reload()
    expect_code(exercise, f"{TOTAL}  # 6")
    assert table(exercise).equals(drawn)
    pick(exercise.get_by_role("combobox"), "Case 2 of 6")
    expect_code(exercise, f"{TOTAL}  # 2")
    pick(exercise.get_by_role("combobox"), "Case 6 of 6")
    expect_code(exercise, f"{TOTAL}  # 6")
    assert not [url for url in asked if "pyodide" in url]

    visit(page, base)
    with page.expect_download() as download:
        button(page, "Save progress to a file").click()
    with watched_page(browser, base) as elsewhere:
        visit(elsewhere, base)
        choose_file(button(elsewhere, "Load progress from a file"), download.value.path())
        expect(elsewhere.locator(".ck-transfer")).to_contain_text("6 pieces of code")
        visit(elsewhere, base + CLINIC)
        exercise = card(elsewhere, "take-a-case")
        expect(editor(exercise)).to_contain_text("# 6", timeout=PATIENCE)
        assert table(exercise).equals(drawn)


def test_a_slow_output_stays_with_its_case(page, base):
    visit(page, base + CLINIC)
    exercise = card(page, "take-a-case")
    open_scratch(exercise)
    write(exercise, "import time; time.sleep(3); print('slow', 'one')")
    page.keyboard.press("Shift+Enter")
    expect(exercise.locator(".ck-bench")).to_contain_text("Running.", timeout=PATIENCE)
    another_case(exercise)
    expect(run(exercise, "print('quick')")).to_have_text("quick")
    expect(exercise).not_to_contain_text("slow one")
    pick(exercise.get_by_role("combobox"), "Case 1 of 2")
    wait_for_python(exercise)
    expect(exercise.locator(".ck-output")).to_have_text("slow one")


def test_scratch_code_keeps_its_variables_and_can_use_the_lessons_function(page, base):
    visit(page, base + CLINIC)
    exercise = card(page, "mystery-data-set")
    open_scratch(exercise)
    run(exercise, "mine = 7; data = data.head(5)")
    expect(exercise.locator(".ck-bench")).to_contain_text("The code ran.")
    expect(run(exercise, "mine * len(data)")).to_have_text("35")
    button(exercise, "Forget my variables").click()
    expect(run(exercise, "len(data)")).to_have_text(str(len(table(exercise))))
    run(exercise, "mine = 8")

    another_case(exercise)
    button(exercise, "Use my code from the last case").click()
    expect_code(exercise, "mine = 8")
    expect(run(exercise, "mine")).to_contain_text("NameError")
    fit = smf.ols("y ~ x1 + x2", table(exercise)).fit()
    expected = het_breuschpagan(fit.resid, fit.model.exog)[1]
    for data in ("data", "q4.data"):
        code = f'print(list(check_up(ck.ols("y ~ x1 + x2", {data})).values())[2])'
        assert float(run(exercise, code).inner_text()) == pytest.approx(expected)
    # The lesson's own fit, to other data, must not stand in for one that the student forgot.
    expect(run(exercise, "check_up(proposed)")).to_contain_text("'proposed' is not defined")


def test_a_draw_says_when_it_can_only_repeat(page, base):
    # An exercise with few variants stands in for the card's own.
    few = EXERCISES.get("side-effect-of-a-remedy")
    count = len({few.variant(seed)[0].prompt for seed in range(1000, 1100)})
    own = 'data-name="slope-in-words" data-kind="choice" data-module="'
    stand_in = f'data-name="{few.name}" data-module="{few.build.__module__}" data-was="'
    html = urlopen(base + START).read().decode().replace(own, stand_in)
    page.route(base + START, lambda route: route.fulfill(body=html, content_type="text/html"))
    visit(page, base + START)
    page.evaluate("void (Math.random = () => 0)")
    exercise = card(page, few.name)
    for _ in range(exercise.locator("template").count() - 1):
        exercise.locator(".ck-another").click()
    prompts, notes = [], []
    for turn in range(count + 1):
        form = exercise.locator("form").element_handle()
        exercise.get_by_role("button", name="Try another" if turn else "Draw a new one").click()
        page.wait_for_function("form => !form.isConnected", arg=form, timeout=PATIENCE)
        prompts.append(exercise.locator(".ck-variant > p").first.inner_text())
        notes.append("seen this one before" in exercise.locator(".ck-activity").inner_text())
    assert len(set(prompts)) == count
    assert prompts[-1] == prompts[0]
    assert notes == [False] * count + [True]
