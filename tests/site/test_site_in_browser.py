"""The whole course, built once and visited in Chromium."""

import gzip
import os
import re
from pathlib import Path

import nbformat
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from support.pyodide import FOLDER as PYODIDE
from support.pyodide import small_site
from support.site import served, visit, watched_page
from support.student import type_over

import coursekit as ck
from coursekit import resources
from coursekit.cli import main
from coursekit.exercises.definition import EXERCISES
from coursekit.exercises.marking import flat
from coursekit.explorers.definition import EXPLORERS
from coursekit.publishing.python.runtime import lacking

pytestmark = pytest.mark.slow

LONGLEY = "notebooks/1-2-detecting-multicollinearity.html"
PHONE = {"width": 390, "height": 800}
UNRENDERED = r"""() => {
    const copy = document.querySelector("article").cloneNode(true);
    const errors = [...copy.querySelectorAll("mjx-merror, mjx-mtext[style*='color: red']")];
    const code = "pre, code, script, style, mjx-container, .ck-result";
    copy.querySelectorAll(code).forEach((part) => part.remove());
    const raw = copy.textContent.match(/\\[a-zA-Z([].{0,30}|\$[a-zA-Z$].{0,30}/g) ?? [];
    return [...raw, ...errors.map((error) => error.outerHTML.slice(0, 200))];
}"""


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    kept = os.environ.get("COURSEKIT_TEST_SITE")
    out = Path(kept).resolve() if kept else tmp_path_factory.mktemp("published") / "course"
    python = [] if lacking(PYODIDE) else ["--pyodide", str(PYODIDE)]
    assert main(["build", str(resources.ROOT / "notebooks"), "--out", str(out), *python]) == 0
    return out


@pytest.fixture(scope="module")
def base(site):
    with served(site) as address:
        yield address


def assert_readable(page):
    assert page.evaluate(UNRENDERED) == [], page.url
    assert page.locator("article img:not([alt]), article img[alt$='.png']").count() == 0
    page.set_viewport_size(PHONE)
    page.wait_for_function("document.documentElement.scrollWidth <= 390", timeout=5000)


def assert_accessible(page, with_contrast=True):
    # Preloading would make requests of axe's own, which the page would be blamed for.
    options = {"preload": False, "resultTypes": ["violations"]}
    options["rules"] = {"color-contrast": {"enabled": with_contrast}}
    found = Axe().run(page, "article", options).response["violations"]
    grave = [each for each in found if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"][:200]) for each in grave] == []


def slide_to(slider, position):
    slider.press("Home")
    for _ in range(position):
        slider.page.keyboard.press("ArrowRight")


def move_every_control(box):
    readout = box.locator(".ck-readout")
    for control in box.locator("input, select, button").all():
        before = box.locator("img").evaluate_all("images => images.map((image) => image.src)")
        height = box.bounding_box()["height"]
        value = control.get_attribute("value")
        if control.evaluate("element => element.tagName") == "SELECT":
            control.press("ArrowDown" if control.input_value() == "0" else "Home")
        elif value is None:
            control.click()
        else:
            control.press("End" if value == "0" else "Home")
        box.page.wait_for_function(
            """([box, before]) => [...box.querySelectorAll("img")].some(
                (image, i) => image.src !== before[i] && image.complete && image.naturalWidth)""",
            arg=[box.element_handle(), before],
        )
        assert box.bounding_box()["height"] == height
        assert readout.inner_text() in box.locator("img").first.get_attribute("alt")
        if value is not None:
            slide_to(control, int(value))
            expect(box.locator("img").last).to_have_js_property("src", before[-1])
            expect(box.locator("img").first).to_have_js_property("src", before[0])


def answer(box, value):
    """Fill in the form as a student would, and return the status of the reply."""
    inputs = box.locator("input").all()
    if inputs[0].get_attribute("type") == "text":
        for field, number in zip(inputs, flat(value), strict=True):
            type_over(field, repr(number))
    else:
        for ticked in box.locator("input[type=checkbox]:checked").all()[::-1]:
            ticked.uncheck()
        for letter in value:
            box.locator(f"input[value={letter}]").check()
    box.locator("button[type=submit]").click()
    return box.locator(".ck-reply").get_attribute("data-status")


def work_through(box, name):
    key = ck.exercise(name)._key
    if key["form"]["kind"] == "function":
        expect(box.locator("a[href$='.ipynb']").first).to_be_visible()
        return
    wrong = key["slips"][0]["value"] if key["slips"] else [min(key["replies"])]
    assert answer(box, wrong) == "slip"
    assert answer(box, key["answer"]) == "correct"
    expect(box.locator(".ck-solved")).to_be_visible()


@pytest.mark.parametrize("lesson", resources.lessons(), ids=lambda lesson: lesson.number)
def test_every_explorer_moves_and_every_exercise_checks(page, base, site, lesson):
    loaded = set()
    page.on("request", lambda request: loaded.add(request.url))
    visit(page, f"{base}notebooks/{lesson.path.stem}.html")
    page.wait_for_load_state("networkidle")
    files = [site / url.removeprefix(base).partition("?")[0] for url in list(loaded)]
    assert sum(len(gzip.compress(file.read_bytes(), 6)) for file in files) <= 1_600_000
    assert not re.search(r"answer = \.\.\.|Not answered yet\. Re", page.inner_text("article"))

    predictions = lesson.path.read_text(encoding="utf-8").count("**Predict first")
    expect(page.locator(".ck-answer:not([open])")).to_have_count(predictions)
    for button in page.get_by_role("button", name="Just show me").all():
        button.click()
    expect(page.locator(".ck-answer[open]")).to_have_count(predictions)

    for name, explorer in EXPLORERS.all().items():
        if explorer.lesson == lesson.number:
            move_every_control(page.locator(f".ck-explorer[data-name={name}]").first)
    for name, definition in EXERCISES.all().items():
        if definition.lesson == lesson.number:
            work_through(page.locator(f".ck-exercise[data-name={name}]").first, name)
    solved = page.locator(".ck-solved:visible").count()
    expect(page.locator(".bd-docs-nav a.current .ck-count")).to_contain_text(f"{solved}/")

    page.evaluate("document.querySelectorAll('article details').forEach((d) => (d.open = true))")
    assert_readable(page)
    # Contrast is slow to check and comes from one style sheet, so a lesson a chapter will do.
    assert_accessible(page, with_contrast=lesson.section == 1)
    download = nbformat.read(site / "downloads" / lesson.path.name, 4)
    assert any("blank" in cell.metadata.get("tags", []) for cell in download.cells)


def test_every_other_page(page, base, site):
    names = {path.relative_to(site).as_posix() for path in site.glob("**/*.html")}
    names = {name for name in names if not name.startswith(("_", "notebooks/", "search", "lite/"))}
    assert names >= {"index.html", "glossary.html", "data.html", "docs/instructors.html"}
    for name in sorted(names):
        visit(page, base + name)
        assert_readable(page)
        assert_accessible(page)
    visit(page, f"{base}api.html")
    assert all(f"ck.{name}" in page.inner_text("article") for name in ck.__all__)


def test_the_front_page_opens_on_an_explorer_that_matches_the_notebooks(page, base):
    visit(page, base)
    expect(page.locator(".ck-explorer img").first).to_be_in_viewport(ratio=0.9)
    widget = ck.explore("coefficient-cloud")
    for position, name in enumerate(widget.controls):
        widget.controls[name].index = position + 1
        slide_to(page.locator(".ck-explorer input").nth(position), position + 1)
    sentence = re.sub("<.*?>", "", widget.readout.value)
    expect(page.locator(".ck-readout")).to_have_text(sentence)


def test_other_numbers_have_their_own_answer_and_progress_lasts(page, base):
    visit(page, base + LONGLEY)
    box, first = page.locator("[data-name=vif-from-r2]"), ck.exercise("vif-from-r2")
    box.get_by_text("Try other numbers").click()
    assert answer(box, first._key["answer"]) != "correct"
    assert answer(box, first.another()._key["answer"]) == "correct"
    assert page.evaluate(UNRENDERED) == []
    visit(page, base)
    expect(page.locator(".ck-count")).to_have_text(re.compile(r"^1/\d$"))


def test_from_disk_in_the_dark_with_storage_blocked(browser, site):
    with watched_page(browser, site.as_uri(), color_scheme="dark") as page:
        page.add_init_script(
            """Object.defineProperty(window, "localStorage", {
                configurable: true, get() { throw new DOMException("", "SecurityError"); } })"""
        )
        visit(page, (site / LONGLEY).as_uri())
        move_every_control(page.locator(".ck-explorer").first)
        work_through(page.locator("[data-name=vif-from-r2]"), "vif-from-r2")
        expect(page.locator("html")).to_have_attribute("data-theme", "dark")
        assert_readable(page)
        assert_accessible(page)
        visit(page, (site / "search.html").as_uri() + "?q=Klein")
        expect(page.locator("#search-results")).to_contain_text("1-2")


def test_the_menu_theme_and_search_work_on_a_phone(page, base):
    page.set_viewport_size(PHONE)
    visit(page, base)
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-docs-nav a", has_text="1-2").click()
    expect(page.locator("article h1")).to_contain_text("1-2")
    page.wait_for_load_state()
    page.locator(".secondary-toggle:visible").click()
    page.locator(".page-toc a", has_text="What to remember").click()
    expect(page.locator("#what-to-remember h2")).to_be_in_viewport()
    visit(page, base)
    page.locator(".theme-switch-button:visible").click()
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.locator(".search-button__button:visible").click()
    page.keyboard.type("Moulton\n")
    expect(page.locator("#search-results")).to_contain_text("2-6")


@pytest.mark.parametrize(
    ("query", "lesson"), [("HC3", "2-5"), ("VIF", "1-2"), ("Prais", "3-5"), ("Cook", "4-3")]
)
def test_a_search_lists_first_the_lesson_that_teaches_the_word(page, base, query, lesson):
    visit(page, f"{base}search.html?q={query}")
    first = page.locator("#search-results li a[href^='notebooks/']").first
    expect(first).to_have_attribute("href", re.compile(f"^notebooks/{lesson}-"))


def test_without_scripts_the_opening_frame_shows(browser, base):
    with watched_page(browser, base, java_script_enabled=False) as page:
        page.goto(base + LONGLEY)
        expect(page.locator(".ck-explorer img").first).to_have_js_property("naturalWidth", 600)
        expect(page.locator(".ck-solution").first).to_be_visible()


def test_the_site_is_small_and_invents_no_address(site):
    files = (path for path in site.rglob("*") if path.is_file())
    pages = (path for path in files if path.relative_to(site).parts[0] not in ("python", "lite"))
    assert sum(path.stat().st_size for path in pages) <= 100e6
    for path in site.glob("notebooks/*.html"):
        assert not re.search("mybinder|git-pull", path.read_text(encoding="utf-8"))


def test_a_site_built_without_python_offers_none(browser, tmp_path):
    with served(small_site(tmp_path, {"0-1"})) as base, watched_page(browser, base) as page:
        visit(page, f"{base}notebooks/0-1-start-here.html")
        for box in page.locator(".ck-exercise").all():
            work_through(box, box.get_attribute("data-name"))
        expect(page.locator(".bd-docs-nav a.current .ck-count")).to_contain_text("✓")
        assert not re.search("Edit and run|JupyterLite", page.inner_text("article"))
        visit(page, f"{base}your-data.html")
        expect(page.locator(".ck-no-python")).to_be_visible()
