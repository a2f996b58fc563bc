"""Files as version 1 wrote them. They must open in every release, so never write them again.

The submitted notebook is named .json to keep nbval and ruff away from it.
"""

import json
import re
from pathlib import Path

from support.homework import rows, write_zip

import coursekit as ck
from coursekit.cli import main
from coursekit.teaching.setting.assignment_file import read_assignment

FOLDER = Path(__file__).with_name("v1")
SUBMISSION = (FOLDER / "submission.json").read_bytes()


def test_progress(monkeypatch):
    monkeypatch.setenv("COURSEKIT_PROGRESS", str(FOLDER / "progress.json"))
    assert ck.progress().solved == {"vif-from-r2"}


def test_assignment():
    questions = read_assignment(FOLDER / "assignment.toml").questions
    assert [points for _, points in questions] == [1, 2, 4, 8]


def test_key_and_submission(tmp_path):
    archive = write_zip(tmp_path / "class.zip", {"a.ipynb": SUBMISSION})
    assert main(["grade", str(FOLDER / "key.json"), str(archive), "--out", str(tmp_path)]) == 0
    (row,) = rows(tmp_path / "grades.csv")
    assert [row[name] for name in ("id", "q1", "q2", "q3", "q4")] == ["a07", "1", "0", "4", "8"]


def test_the_questions_in_a_students_notebook():
    cells = json.loads(SUBMISSION)["cells"]
    homework = ck.homework("A07", re.search(r'"(.*)"', "".join(cells[1]["source"]))[1])
    shown = [cell["outputs"][0]["data"]["text/plain"] for cell in cells[4:14:3]]
    for number, lines in enumerate(shown, 1):
        assert homework.question(number)._statement.prompt in "".join(lines)


def test_a_newer_key_is_refused_by_name(tmp_path, capsys):
    newer = json.loads((FOLDER / "key.json").read_text()) | {"version": 3}
    (tmp_path / "key.json").write_text(json.dumps(newer))
    assert main(["grade", str(tmp_path / "key.json"), str(FOLDER), "--out", str(tmp_path)]) == 1
    assert "newer version" in capsys.readouterr().err
