"""Several markers, their files in any order, and the instructor's rulings above them."""

from itertools import permutations

import pytest

from coursekit.cli import main

HELD, WAITING = "needs attention", "not yet marked"


def test_a_markers_later_mark_counts_in_any_order_of_files(course):
    files = [course.mark(name, "001", points) for name, points in [("Jo", 1), (" JO ", 3)]]
    files.append(course.mark("Kim", "002", 2))
    for order in permutations(files):
        assert list(course.grade(adjust=order).values())[:3] == [9, 8, WAITING]


def test_a_mark_can_be_taken_back_and_a_note_alone_is_kept(course):
    course.mark("Jo", "001", 4)
    course.mark("Jo", "001", "", note="Ask about this one")
    assert course.grade()["001"] == WAITING
    assert "Ask about this one" in (course.out / "written-answers.html").read_text("utf-8")


@pytest.mark.parametrize("how", ["ruling", "final mark", "change of mind"])
def test_a_disagreement_is_held_until_it_is_settled(course, how):
    course.mark("Jo", "001", 1, name="a/marks.csv")
    course.mark("Kim", "001", 3, name="b/marks.csv")
    assert course.grade()["001"] == HELD
    assert "Jo: 1 Kim: 3 You must decide" in course.page()
    assert course.imported() == {}
    assert "The essay of 001" in (course.out / "written-answers.html").read_text("utf-8")
    if how == "ruling":
        course.rule("001,2,3,")
    elif how == "final mark":
        course.mark("Prof", "001", 3, final="yes")
    else:
        course.mark("Jo", "001", 3)
    assert course.grade()["001"] == 9
    assert ("Where markers disagree" in course.page()) == (how != "change of mind")


def test_an_appeal_stands_above_a_mark_and_can_be_withdrawn(course):
    marks = course.mark("Jo", "001", 1)
    course.rule("001,2,4,Upheld")
    assert course.grade(adjust=[course.marks / "rulings.csv", marks])["001"] == 10
    course.rule()
    assert course.grade()["001"] == 7
    assert "10 of 10 7 of 10 Question 2: 4 became 1, given by Jo." in course.page()


def test_a_mark_for_an_answer_that_is_not_here_changes_nothing(course, tmp_path):
    for student in course.files:
        course.mark("Jo", student, 4)
    course.files["002"] = (course.files["002"][0], b"%PDF")
    found = course.grade(only=["001", "002"])
    assert found == {"001": 10, "002": HELD, "003": "no submission", "044": "no submission"}
    assert course.imported() == {"001": 10}
    assert course.grade(only=["001"], roster=False, out=tmp_path / "new") == {"001": 10}

    course.hand_in("001", essay="A better essay.")
    assert course.grade()["001"] == WAITING
    assert "given for other answers" in course.page()


def test_a_student_who_withdrew_stops_nothing(course):
    for student in course.files:
        course.mark("Jo", student, 4)
    course.rule("003,1,5,", "003,,,,extend,2026-10-09")
    course.grade()
    course.enrol(["001", "002"])
    assert course.grade()["003"] == HELD
    assert "If this student has withdrawn" in course.page()
    del course.files["003"]
    for _ in range(2):
        assert course.grade() == {"001": 10, "002": 10}


def test_another_assignments_marks_are_passed_over_in_a_folder_and_refused_alone(course, capsys):
    other = course.mark("Jo", "001", 4, assignment="key-0123", question=9)
    assert course.grade()["001"] == WAITING
    assert "marks for another assignment" in course.page()
    assert main(course.command(adjust=[other])) == 1
    course.mark("Jo", "001", 4, version=3)
    assert main(course.command()) == 1
    assert "newer version" in capsys.readouterr().err


def test_a_student_sees_the_lines_that_they_earned(course):
    course.mark("Jo", "001", 2, rubric="b", note="<b>Half</b>")
    course.mark("Jo", "002", 4)
    course.mark("Jo", "003", 2)
    course.grade()
    assert "✗ Not earned. Clear. ✓ Earned. True." in course.page("feedback/001.html")
    assert "From your marker: <b>Half</b>" in course.page("feedback/001.html")
    assert "✓ Earned. Clear. ✓ Earned. True." in course.page("feedback/002.html")
    assert "arned." not in course.page("feedback/003.html")
    assert "Jo" not in course.page("feedback/001.html")


def test_an_answer_that_was_too_long_needs_attention(course):
    course.hand_in("001", essay="Long. " * 2000)
    assert course.grade()["001"] == HELD
    assert "longer than 10,000 characters" in course.page()
    course.rule("001,2,3,Read in the notebook")
    assert course.grade()["001"] == 9
