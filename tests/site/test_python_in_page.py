"""Writing and running Python in the site's pages, in Chromium."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect
from support.browser import chromium
from support.pyodide import pyodide_folder, small_site
from support.site import served, watched_page

pytestmark = pytest.mark.slow
expect.set_options(timeout=30_000)

START = "notebooks/0-1-start-here.html"
CLINIC = "notebooks/5-3-diagnosis-clinic.html"
PATIENCE = 180_000


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def base(browser, tmp_path_factory):
    folder = Path(os.environ.get("DEV") or tmp_path_factory.mktemp("python"))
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


def press(place, name):
    button = place.get_by_role("button", name=name, exact=True).last
    button.click()
    expect(button).to_have_attribute("aria-disabled", "false", timeout=PATIENCE)
