"""A folder made by `coursekit init`: validating it, and bringing it up to date."""

import json
import re
from pathlib import Path

import pytest
import yaml
from support.wheel import installed

from coursekit import own_copy, resources
from coursekit.cli import main

RELEASED_LESSON = Path(__file__).parents[1] / "formats/released-lesson.json"
NAME = "1-2-detecting-multicollinearity.ipynb"


def update(folder, capsys):
    capsys.readouterr()
    assert main(["init", "--update", str(folder)]) == 0
    return capsys.readouterr().out


@pytest.mark.slow
def test_the_copy_validates_with_the_wheel_that_its_workflow_and_binder_install(tmp_path):
    folder = tmp_path / "mine"
    assert main(["init", str(folder)]) == 0
    (wheel,) = yaml.safe_load((folder / "environment.yml").read_text())["dependencies"][-1]["pip"]
    steps = yaml.safe_load((folder / ".github/workflows/course.yml").read_text())["jobs"]["test"]
    assert {"run": f"pip install {wheel}"} in steps["steps"]
    python = installed(folder / wheel, tmp_path)
    assert re.search(r"\d\d passed", python("-m", "pytest", "--nbval-lax", NAME, cwd=folder))
    python("-m", "coursekit", "init", "again")
    assert (tmp_path / "again" / wheel).read_bytes() == (folder / wheel).read_bytes()


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_a_lesson_as_the_first_release_wrote_it_is_replaced(tmp_path, capsys, line_end):
    (tmp_path / NAME).write_bytes(RELEASED_LESSON.read_bytes().replace(b"\n", line_end))
    assert f"Replaced:\n  {NAME}" in update(tmp_path, capsys)
    assert (tmp_path / NAME).read_bytes() == (resources.ROOT / "notebooks" / NAME).read_bytes()
    assert list(tmp_path.glob("3-8-*.ipynb"))
    assert (tmp_path / "conftest.py").exists()


def test_an_update_keeps_what_the_user_did(tmp_path, capsys, monkeypatch):
    names = [f"1-{n}-a.ipynb" for n in range(1, 6)]
    untouched, edited, edited_only, deleted, new = names
    files = dict.fromkeys(names[:4], b"first")
    monkeypatch.setattr(own_copy, "course_files", lambda: files)
    assert main(["init", str(tmp_path)]) == 0
    for name in (edited, edited_only):
        (tmp_path / name).write_text("mine")
    (tmp_path / deleted).unlink()
    files |= dict.fromkeys([untouched, edited, deleted, new], b"second")
    assert re.findall(r"1-\S+", update(tmp_path, capsys))[:4] == [
        untouched,
        "1-2-a.new.ipynb",
        deleted,
        new,
    ]
    (tmp_path / "1-2-a.new.ipynb").write_text("half merged")
    assert "beside" not in update(tmp_path, capsys)
    files[edited] = b"third"
    update(tmp_path, capsys)
    assert {path.name: path.read_text() for path in tmp_path.glob("*.ipynb")} == {
        untouched: "second",
        edited: "mine",
        "1-2-a.new.ipynb": "half merged",
        "1-2-a.new2.ipynb": "third",
        edited_only: "mine",
        new: "second",
    }
    (tmp_path / own_copy.MANIFEST).write_text(json.dumps({"version": 2, "files": {}}))
    assert main(["init", "--update", str(tmp_path)]) == 1
