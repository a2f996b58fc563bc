"""The page on which a user diagnoses a file of their own."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from playwright.sync_api import expect
from support.site import visit
from support.student import PATIENCE, button, choose_file, pick, type_over

from coursekit import resources

pytestmark = pytest.mark.slow

OF_THE_TERMINAL = re.compile(r"\b(time|sheet|cluster|decimal|missing)=|--[a-z]{4}|Course[EW]")


@pytest.fixture
def houses():
    rng = np.random.default_rng(3)
    size = rng.uniform(1, 10, 200)
    price = 30 + size + size * rng.normal(size=200)
    return pd.DataFrame({"price": price, "lot <b>size": size, "age": rng.uniform(1, 50, 200)})


def choose(page, path):
    choose_file(page.locator(".ck-drop"), path)
    expect(page.locator(".ck-reading-result")).not_to_be_empty(timeout=PATIENCE)


def diagnose(page):
    # With a pause between the press and the release, as a hand makes it.
    button(page, "Diagnose").click(delay=150)
    expect(page.locator(".ck-report")).not_to_be_empty(timeout=PATIENCE)
    return page.locator(".ck-report")


def slope(formula, data):
    return f"{smf.ols(formula, data).fit().params.iloc[1]:.3f}"[:-1]


def test_an_excel_file_is_diagnosed_and_never_sent(page, base, houses, tmp_path):
    with pd.ExcelWriter(tmp_path / "my houses.xlsx") as workbook:
        houses.to_excel(workbook, sheet_name="All", index=False)
        pd.DataFrame({"note": ["a", "b"]}).to_excel(workbook, sheet_name="Notes", index=False)
        houses.head(60).to_excel(workbook, sheet_name="<i>Few", index=False)
    sent = []
    page.context.on("request", lambda request: sent.append(request))
    visit(page, f"{base}your-data.html")
    expect(page.locator("article")).to_contain_text("never leaves")
    choose(page, tmp_path / "my houses.xlsx")
    pick(page.get_by_label("Dependent variable"), "price")
    page.get_by_role("checkbox", name="lot <b>size").click()
    report = diagnose(page)
    expect(report.locator("img").first).to_be_visible()
    expect(report).to_contain_text(slope("price ~ Q('lot <b>size')", houses))
    expect(report).to_contain_text("HC3")
    expect(report).to_contain_text("lot <b>size")
    assert not OF_THE_TERMINAL.search(page.inner_text(".ck-own-data"))

    time = page.get_by_role("combobox", name="Time")
    pick(time, "age")
    pick(page.get_by_label("Sheet or table"), "Notes")
    expect(time.locator("option")).to_have_text(["None", "note"])
    pick(page.get_by_label("Sheet or table"), "<i>Few")
    expect(report).to_be_empty()
    expect(time).to_have_value("age")
    pick(time, "None")
    pick(page.get_by_label("Dependent variable"), "price")
    page.get_by_role("checkbox", name="lot <b>size").check()
    expect(diagnose(page)).to_contain_text("n = 60 rows")
    page.get_by_text("Read the file another way").click()
    type_over(page.get_by_label("Marks for missing values"), repr(float(houses.price[0]))[:5])
    expect(diagnose(page)).to_contain_text("Diagnosis of")

    type_over(page.get_by_label("Formula"), "price ~ nothing\n")
    expect(report.locator(".ck-error")).to_contain_text("nothing")
    assert not OF_THE_TERMINAL.search(report.inner_text())
    assert {request.method for request in sent} == {"GET"}
    assert not [request.url for request in sent if "houses" in request.url]


def test_a_typed_formula_outlasts_ticks_a_corrected_file_and_a_reload(page, base, houses, tmp_path):
    file, formula = tmp_path / "houses.csv", page.get_by_label("Formula")
    houses.astype(object).mask(houses == houses.age[4], "unknown!").to_csv(file, index=False)
    visit(page, f"{base}your-data.html")
    choose(page, file)
    expect(page.locator(".ck-warning")).to_contain_text("“Marks for missing values”")
    type_over(formula, "log(price) ~ log(age)")
    expect(page.get_by_role("checkbox", name="age")).to_be_checked()
    page.get_by_role("checkbox", name="lot <b>size").click()
    expect(formula).to_have_value("log(price) ~ log(age) + `lot <b>size`")

    houses.to_csv(file, index=False)
    choose(page, file)
    expect(page.locator(".ck-warning")).to_have_count(0)
    expected = slope("np.log(price) ~ np.log(age) + Q('lot <b>size')", houses)
    expect(diagnose(page)).to_contain_text(expected)

    page.reload()
    expect(page.locator(".ck-drop")).to_contain_text("Choose houses.csv again")
    choose(page, file)
    expect(formula).to_have_value("log(price) ~ log(age) + `lot <b>size`")
    assert "houses" not in page.evaluate("JSON.stringify(localStorage)")


def test_the_same_file_is_read_after_python_failed_to_load(browser, base):
    with browser.new_context() as context:
        context.route("**/pyodide.asm.wasm", lambda route: route.fulfill(status=404))
        page = context.new_page()
        visit(page, f"{base}your-data.html")
        choose_file(page.locator(".ck-drop"), resources.ROOT / "data/us_macro.csv")
        expect(page.locator(".ck-activity")).to_contain_text("Python could not be loaded")
        context.unroute("**/pyodide.asm.wasm")
        choose(page, resources.ROOT / "data/us_macro.csv")
        type_over(page.get_by_label("Formula"), "inflation ~ unemployment")
        expect(diagnose(page)).to_contain_text("The rows look like periods within each year")
