"""What a student or a marker sees once an export has arrived."""

import json
import re
import zipfile
from html import unescape
from itertools import combinations
from xml.etree import ElementTree

import pytest
from support.homework import ASSIGNMENT, as_bytes, perfect
from support.marking import make_key, text_of

from coursekit.exercises.statement import Statement
from coursekit.teaching.exporting.autograder import results
from coursekit.teaching.setting.key_file import read_key


@pytest.fixture
def quiz(bank, exported):
    return ElementTree.parse(exported(bank[1], "moodle") / "moodle.xml").getroot()


def test_every_cell_of_a_table_has_its_own_padding(bank, exported, quiz):
    with zipfile.ZipFile(exported(bank[1], "canvas") / "canvas.zip") as archive:
        canvas = [archive.read(name).decode() for name in archive.namelist() if ".xml" in name]
    for html in (
        " ".join(t.text for t in quiz.iterfind("*/questiontext/text")),
        unescape("".join(canvas)),
    ):
        cells = re.findall(r"<t[dh](?: [^>]*)?>", html)
        assert len(cells) > 1000
        assert [cell for cell in cells if cell.count('style="padding:') != 1] == []


def test_categories_sort_in_order_and_tell_their_points(quiz):
    names = [text.text for text in quiz.iterfind("*/category/text")]
    assert len(names) > 100
    assert names == sorted(names)
    assert all(name.endswith("(2 points)") for name in names)


def test_the_answer_that_moodle_shows_is_the_one_in_the_solution(quiz):
    compared = 0
    for question in quiz.iterfind("question[@type='numerical']"):
        solution = re.search(
            r"Answer:</strong> (-?[\d.]+)", question.findtext("generalfeedback/text")
        )
        assert float(question.findtext("answer/text")) == pytest.approx(float(solution[1]))
        compared += 1
    assert compared > 50


def test_no_number_in_a_gap_could_get_two_replies(quiz):
    texts = [each.text for each in quiz.iterfind("question[@type='cloze']/questiontext/text")]
    gaps = re.findall(r"\{1:NUMERICAL:(.*?)\}", " ".join(texts))
    assert len(gaps) > 100
    for gap in gaps:
        slips = re.findall(r"%0%(-?[\d.]+):([\d.]+)#([^~]*)", gap)
        for (a, near_a, reply_a), (b, near_b, reply_b) in combinations(slips, 2):
            assert abs(float(a) - float(b)) > float(near_a) + float(near_b) or reply_a == reply_b


def test_an_exam_avoids_the_variants_of_the_homework(tmp_path, exported):
    (tmp_path / "class.csv").write_text("id\na\nb\nc")
    text = ASSIGNMENT.replace("variants = 12", "").rpartition("[[question]]")[0]
    folder = make_key(tmp_path / "key", text, "--roster", str(tmp_path / "class.csv"))
    papers = exported(folder, "paper", "--versions", 3)
    assert "REPEATS" not in (papers / "paper-notes.txt").read_text("utf-8")
    exams = " ".join(text_of(path) for path in papers.glob("exams/*"))
    variants = read_key(folder).questions[0].variants
    numbers = [re.search(r"0\.\d+", Statement(**each.statement).prompt)[0] for each in variants]
    assert [number in exams for number in numbers[:3] + numbers[-3:]] == [False] * 3 + [True] * 3
    exported(folder, "paper", "--versions", 6, "--replace")
    assert "REPEATS" in (papers / "paper-notes.txt").read_text("utf-8")


def test_a_papers_notes_and_answers_speak_of_what_is_printed(tmp_path, exported):
    names = ["take-a-case", "write-vif"]
    questions = "".join(f'[[question]]\nexercise = "{name}"\npoints = 1\n' for name in names)
    papers = exported(
        make_key(tmp_path / "key", f'title = "T"\nvariants = 2\n{questions}'), "paper"
    )
    notes = (papers / "paper-notes.txt").read_text("utf-8")
    assert "The assignment's question 1 (take-a-case) is LEFT OUT" in notes
    assert "Question 1 on the paper (write-vif)" in notes
    assert "also set as homework" in notes


def test_no_answer_sheet_cites_an_input(bank, exported):
    sheet = text_of(exported(bank[1], "paper") / "answers/answers-A.html")
    assert "def vif_of" in sheet
    assert "first input" not in sheet


@pytest.mark.parametrize("when", ["visible", "after_due_date", "after_published"])
def test_gradescope_keeps_solutions_until_grades_are_published(
    assigned, key, exported, capsys, when
):
    root = exported(assigned, "gradescope", "--show-marks", when)
    with zipfile.ZipFile(root / "autograder.zip") as archive:
        archive.extractall(root / "source")
    (root / "submission").mkdir()
    (root / "submission/a.ipynb").write_bytes(as_bytes(perfect(key, "a")))
    capsys.readouterr()
    found, printed = results(root), capsys.readouterr().out
    assert found["score"] == 7
    assert {test["visibility"] for test in found["tests"]} == {"visible", when}
    assert "Owner not checked" in printed
    is_late = when == "after_published"
    assert ("**Answer:**" in json.dumps(found), "**Answer:**" in printed) == (is_late, not is_late)
    assert found["stdout_visibility"] == ("hidden" if is_late else "after_published")
