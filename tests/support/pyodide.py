"""Pyodide's files, and small sites that run on them."""

import shutil

import pytest

from coursekit import resources
from coursekit.cli import main
from coursekit.publishing.python.runtime import lacking

FOLDER = resources.ROOT / ".pyodide"


def pyodide_folder():
    if lacking(FOLDER):
        pytest.skip("No Pyodide. Install npm, and run: python tools/pyodide_for_tests.py .pyodide")
    return FOLDER


def small_site(folder, numbers, *flags):
    """Build a site from some of the lessons."""
    lessons = folder / "lessons"
    lessons.mkdir(exist_ok=True)
    for lesson in resources.lessons():
        if lesson.number in numbers:
            shutil.copy(lesson.path, lessons)
    assert main(["build", str(lessons), "--out", str(folder / "course"), *map(str, flags)]) == 0
    return folder / "course"
