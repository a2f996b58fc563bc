"""Every key reaches the editor or the box that has the focus, and the focus is never lost."""

import re
import string

import pytest
from playwright.sync_api import expect
from support.site import visit
from support.student import (
    DURBIN_WATSON,
    PATIENCE,
    START,
    button,
    card,
    editor,
    expect_code,
    type_over,
    wait_for_python,
    write,
)

pytestmark = pytest.mark.slow

EVERY_CHARACTER = f"{string.punctuation} {string.digits}{string.ascii_letters}"
# A publisher may add any script, and it may listen in either phase.
GREEDY_SHORTCUTS = """() => {
    const take = (event) => event.preventDefault();
    document.addEventListener("keydown", take);
    window.addEventListener("keypress", take, true);
    window.addEventListener("keydown", (event) => event.key === "/" && take(event), true);
}"""


def test_the_durbin_watson_function_can_be_typed_and_is_right(page, base):
    visit(page, base + DURBIN_WATSON)
    exercise = card(page, "write-durbin-watson")
    code = "def durbin_watson_d(resid):\n    return np.sum(np.diff(resid)**2) / np.sum(resid**2)"
    write(exercise, code)
    page.keyboard.press("Shift+Enter")
    expect(exercise.locator(".ck-reply")).to_have_text(re.compile("^Correct"), timeout=PATIENCE)
    expect_code(exercise, code)


@pytest.mark.parametrize("has_greedy_script", [False, True])
def test_every_character_arrives(page, base, has_greedy_script):
    visit(page, base + START)
    if has_greedy_script:
        page.evaluate(GREEDY_SHORTCUTS)
    exercise = card(page, "write-line-score")
    write(exercise, EVERY_CHARACTER)
    expect_code(exercise, EVERY_CHARACTER)
    page.keyboard.press("Control+k")
    expect(editor(exercise)).to_be_focused()
    for box in (page.get_by_label("Your guess"), card(page, "first-residual").locator("input")):
        type_over(box, f"{EVERY_CHARACTER}x")
        page.keyboard.press("Backspace")
        expect(box).to_have_value(EVERY_CHARACTER)


def test_the_search_keeps_its_shortcut_elsewhere(page, base):
    visit(page, base + START)
    page.locator("article h1").click()
    page.keyboard.press("Control+k")
    expect(page.locator("input[name=q]:focus")).to_be_visible()


def test_an_editor_can_be_left_and_python_stopped_by_keyboard(page, base):
    visit(page, base + START)
    exercise = card(page, "write-line-score")
    write(exercise, "while True: pass")
    for key in ("Escape", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(exercise.locator(".ck-activity")).to_contain_text("Running.", timeout=PATIENCE)
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    expect(button(exercise, "Stop")).to_be_focused()
    page.keyboard.press("Enter")
    expect(exercise.locator(".ck-activity")).to_contain_text("Stopped")
    expect(button(exercise, "Check")).to_be_focused()


def test_a_plain_box_stands_in_if_the_editor_does_not_load(browser, base):
    with browser.new_context() as context:
        context.route("**/editor.js", lambda route: route.fulfill(status=404))
        page = context.new_page()
        visit(page, base + START)
        exercise = card(page, "write-line-score")
        type_over(exercise.locator("textarea"), "print(47/48)")
        page.keyboard.press("Shift+Enter")
        wait_for_python(exercise)
        expect(exercise.locator(".ck-output")).to_have_text(str(47 / 48))


def test_the_sidebars_toggle_shows_the_focus(page, base):
    visit(page, base + START)
    toggle = page.locator(".primary-toggle:visible")
    toggle.press("Shift+Tab")
    page.keyboard.press("Tab")
    expect(toggle).to_be_focused()
    expect(toggle).to_have_css("outline-style", "solid")
    expect(toggle).to_have_css("outline-width", "3px")
