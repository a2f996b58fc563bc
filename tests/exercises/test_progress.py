import json
import subprocess
import sys

import pytest

import coursekit as ck
from coursekit.exercises import progress_file


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch):
    monkeypatch.setenv("COURSEKIT_PROGRESS", str(tmp_path / "progress.json"))
    monkeypatch.setattr(progress_file, "_unsaved", {})
    monkeypatch.setattr(progress_file, "_unsaved_work", [])
    return tmp_path / "progress.json"


def solve(name="vif-from-r2"):
    q = ck.exercise(name)
    return q.check(q._key["answer"])


def test_only_a_right_answer_counts():
    ck.exercise("vif-from-r2").check(-1)
    assert ck.progress().solved == set()
    solve()
    assert ck.progress().table.loc["1-2", "solved"] == 1


def test_two_kernels_at_once_keep_each_others_progress():
    names = ck.list_exercises()[:60]
    code = "import sys; from coursekit.exercises.progress_file import record_solved as r\n"
    code += "print(flush=True); input(); [r(name) for name in sys.argv[1:]]"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    kernels = [
        subprocess.Popen([sys.executable, "-c", code, *names[i::2]], **pipes) for i in (0, 1)
    ]
    for kernel in kernels:
        kernel.stdout.readline()
    for kernel in kernels:
        kernel.stdin.write(b"\n")
        kernel.stdin.flush()
    for kernel in kernels:
        kernel.communicate()
    assert ck.progress().solved == set(names)


@pytest.mark.parametrize(
    "content", ["", '{"version": 1, "sol', "[]", '{"version": 1, "solved": 3}']
)
def test_a_damaged_file_is_kept_and_stops_nothing(file, content):
    file.write_text(content)
    assert "damaged" in repr(ck.progress())
    assert solve().correct
    assert ck.progress().solved == {"vif-from-r2"}
    assert [path.read_text() for path in file.parent.glob("*.damaged-*")] == [content]


def test_a_newer_file_is_left_alone(file):
    file.write_text(content := json.dumps({"version": 3}))
    assert "newer version" in solve().message
    assert file.read_text() == content


def test_a_folder_that_cannot_be_written_stops_nothing(file, monkeypatch):
    file.touch()  # A file in the folder's place blocks even root.
    monkeypatch.setenv("COURSEKIT_PROGRESS", str(file / "progress.json"))
    feedback = solve()
    assert feedback.correct
    assert "cannot be saved" in feedback.message
    assert ck.progress().solved == {"vif-from-r2"}


def test_code_from_the_site_is_passed_on_once_and_never_dropped(file, tmp_path):
    first, second = ({"kind": "code", "text": text} for text in ("1 / 2", "3"))
    for name, piece in {"a.json": first, "b.json": second}.items():
        (tmp_path / name).write_text(json.dumps({"version": 2, "solved": {}, "work": [piece]}))
    solve()
    assert json.loads(file.read_text())["version"] == 1
    for _ in range(2):
        ck.progress().load(tmp_path / "a.json")
    ck.progress().save(tmp_path / "b.json")
    saved = json.loads((tmp_path / "b.json").read_text())
    assert (saved["version"], saved["work"]) == (2, [first, second])
    assert list(saved["solved"]) == ["vif-from-r2"]
