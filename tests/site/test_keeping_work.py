"""Nothing that a student wrote is lost by a reload, another tab, a reset or a full storage."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect
from support.site import visit, watched_page
from support.student import (
    CLINIC,
    RSS,
    START,
    button,
    card,
    cell_with,
    choose_file,
    edit_cell,
    editor,
    expect_code,
    open_scratch,
    type_over,
    write,
)

import coursekit as ck

pytestmark = pytest.mark.slow

FORMATS = Path(__file__).parents[1] / "formats"
FUNCTION = "write-line-score"
FILL_THE_STORAGE = """() => {
    for (let size = 2 ** 22, count = 0; size >= 1; ) {
        try { localStorage.setItem(`${count++}`, "x".repeat(size)); } catch { size /= 2; }
    }
}"""
NO_DATABASE = "IDBFactory.prototype.open = () => { throw new DOMException('', 'SecurityError'); }"


@pytest.fixture(autouse=True)
def without_python(page):
    """These tests never run code, so they need not wait while an editor warms Python up."""
    page.context.route("**/worker.js", lambda route: route.fulfill(content_type="text/javascript"))


def second_tab(page):
    other = page.context.new_page()
    visit(other, page.url)
    return other


def earlier_versions(place):
    return place.locator(".ck-earlier pre")


def save_progress(page, base, path):
    visit(page, base)
    with page.expect_download() as download:
        button(page, "Save progress to a file").click()
    download.value.save_as(path)
    return path


def load_progress(page, base, path):
    visit(page, base)
    choose_file(button(page, "Load progress from a file"), path)
    status = page.locator(".ck-transfer [role=status]")
    expect(status).not_to_be_empty()
    return status.inner_text()


def test_answers_ticks_and_half_typed_guesses_survive_a_reload(page, base):
    visit(page, base + START)
    type_over(card(page, "first-residual").locator("input"), "47/48")
    card(page, "slope-in-words").locator("input[value=B]").click()
    type_over(page.get_by_label("Your guess"), "I think that")
    page.reload()
    expect(card(page, "first-residual").locator("input")).to_have_value("47/48")
    expect(card(page, "slope-in-words").locator("input[value=B]")).to_be_checked()
    expect(page.get_by_label("Your guess")).to_have_value("I think that")
    expect(page.get_by_text("The best setting is 0.5")).to_be_hidden()


def test_an_answer_waits_for_a_guess_which_then_cannot_be_rewritten(page, base):
    visit(page, base + START)
    other = second_tab(page)
    answer = page.get_by_text("The best setting is 0.5")
    button(page, "Commit to it").click()
    expect(answer).to_be_hidden()
    type_over(page.get_by_label("Your guess"), "<b>No</b>")
    button(page, "Commit to it").click()
    expect(answer).to_be_visible()
    expect(page.get_by_label("Your guess")).to_be_focused()
    for tab in (page, other):
        expect(tab.get_by_label("Your guess")).not_to_be_editable()
        tab.get_by_label("Your guess").click()
        tab.keyboard.type("Yes\n")
    page.reload()
    expect(page.locator(".ck-guess")).to_have_text("You guessed: <b>No</b>")


@pytest.mark.parametrize("is_full", [False, True], ids=["roomy storage", "full storage"])
def test_two_tabs_build_on_each_others_code(page, base, is_full):
    visit(page, base + START)
    if is_full:
        page.evaluate(FILL_THE_STORAGE)
    other = second_tab(page)
    first, second = card(page, FUNCTION), card(other, FUNCTION)
    write(first, RSS)
    expect_code(second, RSS)
    editor(second).press("ControlOrMeta+End")
    other.keyboard.type("  # sum")
    expect_code(first, f"{RSS}  # sum")
    expect(earlier_versions(first)).to_have_count(0)

    write(second, "another idea")
    expect_code(first, "another idea")
    page.reload()
    expect_code(first, "another idea")
    expect(earlier_versions(first)).to_have_text([RSS])
    expect(page.locator(".ck-not-kept")).to_have_count(0)


def test_a_tab_that_missed_the_news_overwrites_nothing(page, base):
    visit(page, base + START)
    frozen = page.context.new_page()
    frozen.add_init_script('addEventListener("storage", (e) => e.stopImmediatePropagation())')
    visit(frozen, base + START)
    expect(editor(card(frozen, FUNCTION))).to_be_visible()
    write(card(page, FUNCTION), RSS)
    page.close()
    editor(card(frozen, FUNCTION)).press("Space")
    frozen.reload()
    expect(earlier_versions(card(frozen, FUNCTION))).to_have_text([RSS])


def test_code_that_was_reset_can_be_brought_back_after_a_reload(page, base):
    visit(page, base + START)
    exercise, cell = card(page, FUNCTION), edit_cell(page, "rich = ")
    write(cell, "1 + 1")
    button(cell, "Reset").click()
    for code in ("first try", RSS):
        write(exercise, code)
        button(exercise, "Reset").dblclick()
    page.reload()
    expect(editor(exercise)).to_contain_text("return ...")
    write(exercise, "third try")
    exercise.get_by_text("Earlier versions of your code (2)").click()
    button(exercise, "Bring this back").first.click()
    expect_code(exercise, RSS)
    expect(earlier_versions(exercise)).to_have_text(["third try", "first try"])
    page.once("dialog", lambda dialog: dialog.accept())
    button(exercise, "Delete it").last.click()
    expect(earlier_versions(exercise)).to_have_text(["third try"])

    button(cell, "Edit and run, or bring back your code").click()
    expect(earlier_versions(cell)).to_have_text(["1 + 1"])


def test_a_first_visit_with_full_storage_keeps_everything(page, base):
    page.goto(f"{base}_static/course.css")
    page.evaluate(FILL_THE_STORAGE)
    visit(page, base + START)
    write(card(page, FUNCTION), RSS)
    answer = ck.exercise("first-residual")._key["answer"]
    type_over(card(page, "first-residual").locator("input"), f"{answer}\n")
    type_over(page.get_by_label("Your guess"), "No\n")
    expect(page.locator(".ck-guess")).to_be_visible()
    other = second_tab(page)
    page.close()
    expect_code(card(other, FUNCTION), RSS)
    expect(card(other, "first-residual").locator(".ck-solved")).to_be_visible()
    expect(other.locator(".ck-guess")).to_have_text("You guessed: No")


def test_a_browser_that_keeps_nothing_says_so_and_offers_a_file(page, base):
    page.add_init_script(NO_DATABASE)
    visit(page, base + START)
    page.evaluate(FILL_THE_STORAGE)
    write(card(page, FUNCTION), RSS)
    warning = page.locator(".ck-not-kept")
    expect(warning).to_contain_text("not keeping your work")
    with page.expect_event("dialog") as leaving:
        page.close(run_before_unload=True)
    leaving.value.dismiss()
    with page.expect_download() as download:
        button(warning, "Save progress to a file").click()
    work = json.loads(Path(download.value.path()).read_text())["work"]
    assert [piece["text"] for piece in work] == [RSS]


def test_work_travels_to_another_browser_by_way_of_a_notebook(
    browser, page, base, tmp_path, monkeypatch
):
    visit(page, base + START)
    write(card(page, FUNCTION), RSS)
    type_over(page.get_by_label("Your guess"), "<i>No</i>\n")
    visit(page, base + CLINIC)
    clinic = card(page, "take-a-case")
    button(clinic, "Try another case").click()
    story = clinic.locator(".ck-variant > p").first.inner_text()
    open_scratch(clinic)
    write(clinic, "data.head()")

    monkeypatch.setenv("COURSEKIT_PROGRESS", str(tmp_path / "progress.json"))
    ck.exercise(FUNCTION).check(lambda y, fitted: ((y - fitted) ** 2).sum())
    ck.progress().load(save_progress(page, base, tmp_path / "site.json"))
    ck.progress().save(tmp_path / "mine.json")

    with watched_page(browser, base) as elsewhere:
        said = load_progress(elsewhere, base, tmp_path / "mine.json")
        assert said == "Added 1 solved exercise, 2 pieces of code and 1 guess to what was here."
        expect(elsewhere.locator(".ck-next")).to_contain_text("Go on with 0-1")
        assert "0 solved exercises, 0 pieces" in load_progress(
            elsewhere, base, tmp_path / "mine.json"
        )
        visit(elsewhere, base + START)
        expect_code(card(elsewhere, FUNCTION), RSS)
        expect(elsewhere.locator(".ck-guess")).to_have_text("You guessed: <i>No</i>")
        visit(elsewhere, base + CLINIC)
        expect_code(card(elsewhere, "take-a-case"), "data.head()")
        assert story in card(elsewhere, "take-a-case").inner_text()


def test_an_old_file_does_not_replace_newer_code(page, base, tmp_path):
    visit(page, base + START)
    write(card(page, FUNCTION), "older")
    file = save_progress(page, base, tmp_path / "old.json")
    visit(page, base + START)
    write(card(page, FUNCTION), "newer")
    assert "Earlier versions" in load_progress(page, base, file)
    visit(page, base + START)
    expect_code(card(page, FUNCTION), "newer")
    expect(earlier_versions(card(page, FUNCTION))).to_have_text(["older"])


def test_only_this_sites_exercises_are_counted_as_added(page, base, tmp_path):
    solved = dict.fromkeys(["no-such-exercise", "nor-this", "first-residual"], "")
    (tmp_path / "mine.json").write_text(json.dumps({"version": 1, "solved": solved}))
    said = load_progress(page, base, tmp_path / "mine.json")
    assert said.startswith("Added 1 solved exercise,")
    assert "2 exercises that this site does not have" in said
    saved = json.loads(save_progress(page, base, tmp_path / "again.json").read_text())
    assert saved["solved"].keys() == solved.keys()
    (tmp_path / "other.json").write_text("[1]")
    assert "not a progress file" in load_progress(page, base, tmp_path / "other.json")


def restore_storage(page, base, items):
    visit(page, base)
    page.evaluate("items => Object.assign(localStorage, items) && true", items)


def test_what_the_released_site_stored_still_opens(page, base):
    stored = json.loads((FORMATS / "site-def100a/local-storage.json").read_text())
    restore_storage(page, base, stored)
    visit(page, base + START)
    expect_code(card(page, FUNCTION), RSS)
    expect_code(cell_with(page, "rich = "), 'engel["food"].mean()')
    expect(card(page, "first-residual").locator(".ck-solved")).to_be_visible()
    expect(page.locator(".ck-guess")).to_have_text("You guessed: No, the rich by more")
    expect(page.locator(".ck-leftovers")).to_have_count(0)
    visit(page, base + CLINIC)
    expect_code(card(page, "take-a-case"), "data.corr(numeric_only=True)")


def test_the_released_sites_file_still_loads(page, base):
    said = load_progress(page, base, FORMATS / "site-def100a/course-progress.json")
    assert said.startswith("Added 1 solved exercise,")


def test_work_on_a_cell_that_has_since_changed_is_still_shown(page, base):
    prefix = "-v1:/course/notebooks/0-1-start-here:"
    items = {f"coursekit-code{prefix}0123": "<b>x</b>", f"coursekit-guess{prefix}Why: how?": "No"}
    restore_storage(page, base, items)
    visit(page, base + START)
    page.get_by_text("Your work on an earlier edition").click()
    expect(page.locator(".ck-leftovers pre")).to_have_text(["<b>x</b>", "No"])
