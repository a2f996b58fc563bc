"""A site of three lessons, which is built once however many processes run the tests."""

import os

import pytest
from filelock import FileLock
from playwright.sync_api import expect
from support.browser import chromium
from support.pyodide import pyodide_folder, small_site
from support.site import served, watched_page

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def three_lessons(tmp_path_factory):
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if os.environ.get("PYTEST_XDIST_WORKER") else own) / "three-lessons"
    folder.mkdir(exist_ok=True)
    with FileLock(folder / "lock"):
        if not (folder / "course/index.html").exists():
            small_site(folder, {"0-1", "3-2", "5-3"}, "--pyodide", pyodide_folder())
    return folder / "course"


@pytest.fixture(scope="module")
def base(three_lessons):
    with served(three_lessons) as address:
        yield address


@pytest.fixture
def page(browser, base):
    with watched_page(browser, base) as page:
        yield page
