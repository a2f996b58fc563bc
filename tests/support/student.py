"""What a student does in a page, with real keys and clicks.

Text that is put into a box by script skips the keyboard's events, and so every fault in them.
"""

from playwright.sync_api import expect

START = "notebooks/0-1-start-here.html"
DURBIN_WATSON = "notebooks/3-2-durbin-watson.html"
CLINIC = "notebooks/5-3-diagnosis-clinic.html"
PATIENCE = 180_000
"""Milliseconds to wait for Python, which may have to load first."""
RSS = "def rss(y, fitted):\n    return np.sum((y - fitted) ** 2)"


def type_over(box, text):
    """Select all that a box or an editor holds, and type this in its place."""
    keyboard = box.page.keyboard
    box.click()
    keyboard.press("ControlOrMeta+a")
    keyboard.press("Backspace")
    first, *others = text.split("\n")
    keyboard.type(first)
    for line in others:
        keyboard.press("Enter")
        if line:
            keyboard.press("Shift+Home")  # Over the indentation that the editor has suggested.
            keyboard.type(line)


def pick(menu, text):
    """Go to an entry of a menu with the arrow keys."""
    expect(menu).to_be_visible(timeout=PATIENCE)
    steps = menu.locator("option").all_text_contents().index(text)
    steps -= menu.evaluate("menu => menu.selectedIndex")
    for _ in range(abs(steps)):
        menu.press("ArrowDown" if steps > 0 else "ArrowUp")


def choose_file(control, path):
    with control.page.expect_file_chooser() as chooser:
        control.click()
    chooser.value.set_files(path)


def card(page, name):
    return page.locator(f".ck-exercise[data-name={name}]")


def button(place, name):
    return place.get_by_role("button", name=name, exact=True)


def editor(place):
    return place.locator(".cm-content")


def expect_code(place, code):
    expect(editor(place).locator(".cm-line")).to_have_text(code.split("\n"))


def write(place, code):
    type_over(editor(place), code)


def wait_for_python(place):
    main = place.locator(".ck-bench .ck-main")
    expect(main).to_have_attribute("aria-disabled", "false", timeout=PATIENCE)


def run(place, code):
    """Type the code, press Run or Check, and return the output once Python has replied."""
    write(place, code)
    place.locator(".ck-bench .ck-main").click()
    wait_for_python(place)
    return place.locator(".ck-output")


def open_scratch(place):
    place.get_by_text("Work on the data in Python").click()


def cell_with(page, code):
    """The cell of the lesson that was published with this code in it."""
    return page.locator(".cell", has=page.locator(".cell_input .highlight", has_text=code))


def edit_cell(page, code):
    cell = cell_with(page, code)
    cell.get_by_role("button", name="Edit and run").click()
    return cell
