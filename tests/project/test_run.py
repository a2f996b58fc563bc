"""What `run.py` and the commands do about Windows' habits."""

import importlib.util
import os
import site
import sys
from importlib.metadata import distributions

import pytest

from coursekit import resources
from coursekit.cli import main


@pytest.fixture
def run(tmp_path):
    """The module, as if the course were in a folder with an accent in its name."""
    spec = importlib.util.spec_from_file_location("run", resources.ROOT / "run.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    module.ROOT = tmp_path / "Année Á"
    module.ENVIRONMENT = module.ROOT / ".venv"
    return module


@pytest.mark.parametrize("layout", ["Lib/site-packages", "lib/python3.11/site-packages"])
def test_the_course_is_found_whatever_the_code_page(run, layout, monkeypatch):
    (packages := run.ENVIRONMENT / layout).mkdir(parents=True)
    (pointer := packages / "_clrm_coursekit.pth").write_text(str(run.ROOT), encoding="utf-8")
    run.point_to_the_course()
    assert pointer.read_bytes().isascii()
    monkeypatch.setattr(sys, "path", [])
    site.addsitedir(str(packages))
    assert str(run.ROOT) in sys.path


def test_a_folder_is_refused_only_if_windows_could_not_hold_its_files(run, monkeypatch):
    installed = (str(file) for each in distributions() for file in each.files or [])
    longest = max(len(file) for file in installed if not file.startswith(".."))
    room = 259 - len("\\.venv\\Lib\\site-packages\\") - longest
    monkeypatch.setattr(run, "windows_allows_long_paths", lambda: False)
    run.ROOT = "x" * room
    run.refuse_a_long_folder()
    run.ROOT += "x"
    with pytest.raises(SystemExit, match="Move it to a shorter one"):
        run.refuse_a_long_folder()


@pytest.mark.parametrize("platform", ["win32", "darwin", "linux"])
def test_only_linux_is_told_about_debian(run, platform, monkeypatch):
    monkeypatch.setattr(sys, "platform", platform)
    assert ("Debian" in run.advice_after_a_failure()) == (platform == "linux")


def test_a_regrade_says_to_close_the_open_file_and_changes_nothing(tmp_path, monkeypatch, capsys):
    samples, out = resources.ROOT / "tests/formats/v1", tmp_path / "out"
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.ipynb").write_bytes((samples / "submission.json").read_bytes())
    command = ["grade", str(samples / "key.json"), str(tmp_path / "in"), "--out", str(out)]
    assert main(command) == 0
    before = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
    rename = os.rename

    def refuse_as_windows_does(source, target):
        if str(source) == str(out / "grades.csv"):
            raise PermissionError(13, "The file is in use", str(source), None, str(target))
        rename(source, target)

    if os.name != "nt":
        monkeypatch.setattr(os, "rename", refuse_as_windows_does)
    with (out / "grades.csv").open():
        assert main(command) == 1
    message = capsys.readouterr().err
    assert str(out / "grades.csv") in message
    assert "close it there" in message
    assert {path: path.read_bytes() for path in out.rglob("*") if path.is_file()} == before
