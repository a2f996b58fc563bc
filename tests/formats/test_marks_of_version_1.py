"""Marks and a folder of grades as def100a wrote them. Never write these files again."""

import shutil
from pathlib import Path

from support.homework import rows
from support.marking import text_of

from coursekit.cli import main

FOLDER = Path(__file__).with_name("marks-def100a")
MARKS = FOLDER / "written-marks.csv"


def grade(out, *tables):
    words = ["grade", FOLDER, FOLDER / "class.zip", "--out", out]
    assert main(list(map(str, words + [w for table in tables for w in ("--adjust", table)]))) == 0
    return [row["points"] or row["status"] for row in rows(out / "grades.csv")]


def test_the_marks_give_the_grades_that_they_gave(tmp_path):
    assert grade(tmp_path, MARKS) == [row["points"] for row in rows(FOLDER / "grades.csv")]
    assert "Half of it" in text_of(tmp_path / "feedback/002.html")


def test_of_two_files_the_later_flag_counts_and_a_folder_has_no_later(tmp_path):
    first, second = (tmp_path / "marks" / name / MARKS.name for name in "ab")
    for path, points in [(first, b"1"), (second, b"1.5")]:
        path.parent.mkdir(parents=True)
        path.write_bytes(MARKS.read_bytes().replace(b'"1","Half', b'"' + points + b'","Half'))
    assert grade(tmp_path / "out", first, second) == ["2", "1.5", "0"]
    assert "Where markers disagree" in text_of(tmp_path / "out/report.html")
    assert grade(tmp_path / "out", tmp_path / "marks") == ["2", "needs attention", "0"]


def test_a_released_folder_of_grades_is_compared_with(tmp_path):
    shutil.copy(FOLDER / "grades.csv", tmp_path)
    shutil.copy(FOLDER / "adjusted-with.json", tmp_path / ".adjusted-with.json")
    grade(tmp_path)
    report = text_of(tmp_path / "report.html")
    assert "002 1 of 2 not yet marked" in report
    assert "used --adjust written-marks.csv, and this one does not" in report
