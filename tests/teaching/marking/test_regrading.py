"""Grading again: what changed, what was left out, and a kill at any moment."""

import shutil
import subprocess
import sys
from datetime import timedelta

import pytest
from support.homework import rows, write_zip
from support.marking import DUE, NAMES, make_key

from coursekit.cli import main
from coursekit.teaching.setting.key_file import read_key

HELD = "needs attention"


@pytest.fixture
def marked(course):
    for student in course.files:
        course.mark("Jo", student, 4)
    return course


def term(course, *folders):
    assert main(["term", *map(str, folders or [course.out]), "--out", str(course.folder)]) == 0
    return {row["id"]: row["percent"] for row in rows(course.folder / "term.csv")}


def test_every_changed_total_is_listed_first_with_its_reason(marked):
    marked.grade()
    marked.grade()
    assert "Changed since" not in marked.page()
    marked.hand_in("001", essay="The essay of 001.", is_right=False)
    marked.hand_in("002", essay="The essay of 002.", at=DUE + timedelta(hours=1))
    marked.hand_in("044", essay=None)
    marked.rule("003,1,5,")
    assert marked.grade() == {"001": 4, "002": 9, "003": 9, "044": 6}
    changes = marked.page().partition("Changed since")[2].partition("Before you import")[0]
    assert "001 10 of 10 4 of 10 Question 1: 6 became 0, because another answer" in changes
    assert "The penalty for lateness was 0, and is 1." in changes
    assert "Question 1: 6 became 5, given by the ruling in rulings.csv, line 2." in changes
    assert "044 no submission 6 of 10 A file was handed in." in changes
    marked.rule()
    marked.grade()
    assert "the points from the ruling in rulings.csv, line 2 no longer apply" in marked.page()


@pytest.mark.parametrize("roster", [True, False])
def test_grading_one_late_file_gives_nobody_else_a_grade_or_a_zero(marked, roster):
    marked.rule("001,1,5,An appeal")
    marked.grade(roster=roster)
    marked.hand_in("044", essay=None)
    for _ in range(2):
        found = marked.grade(only=["044"], roster=roster)
        assert found == {"001": HELD, "002": HELD, "003": HELD, "044": 6}
        assert marked.imported() == {"044": 6}
        assert term(marked) == {"001": "", "002": "", "003": "", "044": "60"}
    assert marked.grade(roster=roster) == {"001": 9, "002": 10, "003": 10, "044": 6}


def test_a_file_that_was_removed_on_purpose_can_be_let_go(marked):
    marked.grade()
    del marked.files["003"]
    assert marked.grade()["003"] == HELD
    marked.rule("003,,,,ignore")
    assert marked.grade()["003"] == "no submission"


@pytest.mark.parametrize(
    ("first", "rulings", "before", "confirmed"),
    [
        ("a PDF", ["001,,,{},ignore"], "no submission", "no submission"),
        ("nothing", ["001,,,{},ignore"], "no submission", "no submission"),
        ("a PDF", ["001,,,,accept", "001,1,2,{}"], 2, 2),
        ("nothing", ["001,1,2,{}"], 2, 2),
        ("a wrong answer", ["001,1,2,{}"], 2, 2),
    ],
)
def test_a_ruling_does_not_pass_to_later_work_in_silence(course, first, rulings, before, confirmed):
    course.hand_in("001", essay=None, is_right=False)
    if first == "a PDF":
        course.files["001"] = (course.files["001"][0], b"%PDF")
    elif first == "nothing":
        del course.files["001"]
    course.rule(*(row.format("") for row in rulings))
    assert course.grade()["001"] == before
    course.hand_in("001", essay=None)
    for _ in range(2):
        assert course.grade()["001"] == HELD
    assert "was made for other work" in course.page()
    course.rule(*(row.format("Still so") for row in rulings))
    assert course.grade()["001"] == confirmed
    course.rule()
    assert course.grade()["001"] == 6


def test_the_term_gives_no_zero_for_marked_work_that_a_new_folder_lacks(marked, tmp_path, capsys):
    marked.grade(only=["001"])
    assert term(marked) == {"001": "100", "002": "", "003": "", "044": "0"}
    marked.grade(out=tmp_path / "whole")
    term(marked, marked.out, tmp_path / "whole")
    assert "graded with the same key" in capsys.readouterr().out


def test_the_term_names_a_student_with_a_graded_file_and_a_held_one(marked, capsys):
    marked.files["extra"] = (marked.files["001"][0].replace("work", "final"), b"")
    marked.grade()
    assert term(marked)["001"] == "100"
    assert "a file of 001 is held" in capsys.readouterr().out


def test_an_appeal_is_no_grade_for_a_file_left_out_of_a_new_folder(course):
    course.rule("001,1,5,An appeal")
    assert course.grade(only=["002"])["001"] == HELD
    course.rule("001,1,5,On paper", "001,2,1,On paper")
    assert course.grade(only=["002"])["001"] == 6


def test_a_mistyped_id_is_traced_and_its_owner_has_no_total(marked, capsys):
    marked.hand_in("003", essay=None, typed="030")
    marked.files = {s: (f"{s}.ipynb", notebook) for s, (_, notebook) in marked.files.items()}
    assert marked.grade()["030"] == HELD
    assert "probably the work of Cy Reed (003)" in marked.page()
    assert term(marked) == {"001": "100", "002": "100", "003": "", "044": "0"}
    assert "is probably 003" in capsys.readouterr().out
    marked.rule("003,,,,accept,030")
    marked.grade()
    assert term(marked) == {"001": "100", "002": "100", "003": "60", "044": "0"}


@pytest.mark.parametrize("kind", ["no ID at all", "a classmate's ID"])
def test_a_file_of_unknown_owner_withholds_the_zero_until_it_is_dealt_with(marked, kind):
    marked.hand_in("044", essay=None, typed="001")
    marked.files = {s: (f"{s}.ipynb", notebook) for s, (_, notebook) in marked.files.items()}
    if kind == "no ID at all":
        marked.files["044"] = ("044.ipynb", b"%PDF")
    marked.grade()
    assert term(marked)["044"] == ""
    marked.rule(",,,,ignore,044.ipynb")
    marked.grade()
    assert term(marked) == {"001": "100", "002": "100", "003": "100", "044": "0"}


def test_enrol_is_advised_for_a_late_student_and_not_for_a_typing_error(course, tmp_path, capsys):
    seated = tmp_path / "seated"
    make_key(
        seated,
        (course.key_folder / "week.toml").read_text(),
        "--roster",
        str(tmp_path / "roster.csv"),
    )
    key = read_key(seated)
    for typed, advice in [("030", "probably the work of Cy Reed"), ("7777", "coursekit enrol")]:
        cell = {"cell_type": "code", "source": f'STUDENT_ID = "{typed}"'}
        opening = {"cell_type": "code", "source": f"# The questions of assignment {key.id}"}
        download = write_zip(tmp_path / "one.zip", {"a.ipynb": {"cells": [opening, cell]}})
        capsys.readouterr()
        assert main(["grade", str(seated), str(download), "--out", str(tmp_path / typed)]) == 0
        said = capsys.readouterr().out
        assert advice in said
        assert ("coursekit enrol" in said) == (typed == "7777")


def test_the_report_has_no_mean_before_marking_and_names_every_total(course):
    course.hand_in("044", essay=None, is_right=False)
    course.grade()
    assert "The mean is" not in course.page()
    for student, points in {"001": 1, "002": 2, "003": 3}.items():
        course.mark("Jo", student, points)
    course.grade()
    report = course.page()
    assert "The mean is 6.0" in report
    assert report.index("2. In your own words 38% of the points") < report.index("1-2 75%")
    assert all(f"{NAMES[s]} {s} {t} Open" in report for s, t in [("001", 7), ("044", 0)])
    html = (course.out / "report.html").read_text("utf-8")
    assert 'href="written-answers.html"' in html
    assert 'href="feedback/001.html"' in html
    course.rule(",1,,,drop")
    course.grade()
    assert "(dropped)" in course.page()


def test_feedback_does_not_contradict_itself(course):
    course.hand_in("001", essay=None, at=DUE + timedelta(days=3))
    course.hand_in("002", essay=None, is_right=False)
    course.grade()
    assert "Not right." in course.page("feedback/002.html")
    course.rule("001,,,,excuse", "002,1,6,Fair enough")
    course.grade()
    assert "late" not in course.page("feedback/001.html").lower().partition("question 1")[0]
    assert "Not right." not in course.page("feedback/002.html")


KILLED = """
import os, pathlib, sys
from coursekit.cli import main
left, rename = int(sys.argv[1]), pathlib.Path.rename
def rename_or_die(source, target):
    global left
    if (left := left - 1) < 0:
        os._exit(9)
    return rename(source, target)
pathlib.Path.rename = rename_or_die
main(sys.argv[2:])
"""


def killed(renames, words):
    assert subprocess.run([sys.executable, "-c", KILLED, str(renames), *words]).returncode == 9


def results_in(folder):
    files = [path for path in folder.glob("*") if path.suffix in (".csv", ".html")]
    return {path.name: path.read_bytes() for path in [*files, *folder.glob("feedback/*")]}


@pytest.mark.parametrize("renames", [0, 7, 15, 21])
def test_after_a_kill_the_next_command_finds_whole_results(marked, tmp_path, renames):
    marked.grade()
    old = results_in(marked.out)
    marked.rule("001,1,0,")
    marked.grade(out=shutil.copytree(marked.out, tmp_path / "undisturbed"))
    killed(renames, marked.command())
    assert term(marked)["001"] == "40"
    assert results_in(marked.out) == results_in(tmp_path / "undisturbed")
    assert [results_in(folder) for folder in (marked.out / "earlier").iterdir()] == [old]
    assert not list(marked.out.glob(".writing-*"))


@pytest.mark.filterwarnings("ignore:An earlier command was stopped")
def test_a_key_that_was_being_replaced_is_whole_after_a_kill(course, tmp_path):
    folder = shutil.copytree(course.key_folder, tmp_path / "key")
    killed(2, ["assign", str(folder / "week.toml"), "--out", str(folder), "--replace"])
    assert not (folder / "key.json").exists()
    key = read_key(folder)
    assert key.id in next((folder / "student").iterdir()).read_text("utf-8")
    assert read_key(next((folder / "earlier").iterdir())).id == course.key.id
