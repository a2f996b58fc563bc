"""The page for marking written answers, opened from disk and worked by keyboard."""

import json
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect
from support.browser import chromium
from support.homework import rows
from support.student import button, pick, type_over

from coursekit.cli import main

pytestmark = pytest.mark.slow

RELEASED = Path(__file__).parents[2] / "formats/marks-def100a"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def sign_in(browser, course):
    """Each call is a marker at a computer of their own."""
    contexts, errors = [], []

    def open_page(name):
        contexts.append(browser.new_context(viewport={"width": 1000, "height": 600}))
        page = contexts[-1].new_page()
        page.on("pageerror", errors.append)
        page.goto((course.out / "written-answers.html").as_uri())
        if name:
            page.keyboard.type(f"{name}\n")
        return page

    course.grade()
    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


def author(page):
    return re.search(r"\d{3}", page.inner_text("#answer"))[0]


def go_to(page, student):
    for _ in range(3):
        page.keyboard.press("Shift+Enter")
    while author(page) != student:
        page.keyboard.press("Enter")


def save(page, course):
    with page.expect_download() as download:
        page.keyboard.press("Control+s")
    path = course.marks / download.value.suggested_filename
    download.value.save_as(path)
    return path


def test_two_markers_share_the_answers_and_each_file_holds_only_its_own(sign_in, course):
    jo, kim = sign_in("Jo Ørn"), sign_in("Kim")
    expected = {}
    for page, part, keys, points in [(jo, "part 1", "AB", 10), (kim, "part 2", "b", 8)]:
        pick(page.get_by_label("Share the answers among"), "2 markers")
        pick(page.get_by_label("and give me"), part)
        page.get_by_label("Points").click()
        while author(page) not in expected:
            expected[author(page)] = points
            page.keyboard.type(f"{keys}\n")
    files = [save(jo, course), save(kim, course)]
    assert re.fullmatch(r"marks-week-3-jo-ørn-\d{4}-\d\d-\d\d-\d{6}\.csv", files[0].name)
    assert course.grade() == expected | {"044": "no submission"}

    # On another computer, Jo sees her ticks and Kim's mark, and saves only her own again.
    again = sign_in("jo ørn")
    go_to(again, rows(files[0])[0]["id"])
    expect(again.locator("#rubric :checked")).to_have_count(2)
    go_to(again, rows(files[1])[0]["id"])
    expect(again.locator("#others")).to_have_text("Kim gave 2.")
    expect(again.get_by_label("Points")).to_be_empty()
    again.wait_for_timeout(1000)
    assert {row["id"] for row in rows(save(again, course))} == {r["id"] for r in rows(files[0])}


def test_the_instructor_settles_a_disagreement_on_the_page(sign_in, course):
    course.mark("Jo", "001", 1)
    course.mark("Kim", "001", 2)
    course.grade()
    page = sign_in("Prof")
    go_to(page, "001")
    page.keyboard.type("3")
    page.get_by_label("I am the instructor").click()
    save(page, course)
    assert course.grade()["001"] == 9


def test_a_second_tab_loses_nothing(sign_in, course):
    page = sign_in("Jo")
    other = page.context.new_page()
    other.goto(page.url)
    page.keyboard.type("1\n2\n3\n")
    expect(other.get_by_label("Points")).to_have_value("1")
    other.keyboard.press("Enter")
    page.reload()
    expect(page.locator("#progress")).to_contain_text("3 of 3 answers marked")
    assert sorted(row["points"] for row in rows(save(other, course))) == ["1", "2", "3"]


def test_a_refused_number_leaves_no_mark_and_a_note_is_kept(sign_in, course):
    page = sign_in("Jo")
    student = author(page)
    type_over(page.get_by_label("Note to the student"), "=Unsure")
    type_over(page.get_by_label("Points"), "4.5\n")
    expect(page.locator("#problem")).to_have_text("Give a number from 0 to 4.")
    page.reload()
    expect(page.locator("#progress")).to_contain_text("0 of 3 answers marked")
    expect(page.get_by_label("Points")).to_be_empty()
    (row,) = rows(save(page, course))
    assert (row["id"], row["points"], row["note"]) == (student, "", "'=Unsure")
    assert course.grade()[student] == "not yet marked"


def test_an_appeal_and_a_held_file_leave_the_marks_as_they_were(sign_in, course):
    page = sign_in("Jo")
    page.keyboard.type("1\n1\n1\n")
    first = save(page, course)
    course.rule("001,2,4,Upheld")
    sound, course.files["002"] = course.files["002"], (course.files["002"][0], b"%PDF")
    course.grade()
    page.reload()
    go_to(page, "001")
    expect(page.locator("#others")).to_contain_text("A ruling gives this answer 4")
    first.unlink()
    save(page, course)
    course.rule()
    course.files["002"] = sound
    assert list(course.grade().values())[:3] == [7, 7, 7]


def test_a_long_answer_opens_at_its_start(sign_in, course):
    for student in list(course.files):
        course.hand_in(student, essay=f"{student} begins.\n" + "And goes on.\n" * 80)
    course.grade()
    page = sign_in("Jo")
    for _ in range(2):
        expect(page.locator("#place")).to_be_in_viewport()
        expect(page.get_by_label("Points")).to_be_focused()
        page.keyboard.type("1\n")
    button(page, "Previous").click()
    expect(page.locator("#place")).to_be_in_viewport()


def test_drafts_of_the_released_page_are_taken_over(sign_in, course):
    words = ["grade", RELEASED, RELEASED / "class.zip", "--out", course.out]
    shutil.rmtree(course.out)
    assert main(list(map(str, words))) == 0
    page = sign_in(None)
    stored = json.loads((RELEASED / "local-storage.json").read_text())
    page.evaluate("items => Object.assign(localStorage, items) && true", stored)
    page.keyboard.type("Jo\n")
    expect(page.locator("#progress")).to_contain_text("3 of 3 answers marked")
    save(page, course)
    assert main(list(map(str, [*words, "--adjust", course.marks]))) == 0
    assert [row["points"] for row in rows(course.out / "grades.csv")] == ["2", "1", "0"]
    assert "✓ Earned. True. From your marker: Half of it" in course.page("feedback/002.html")
