import json
import re
import textwrap
from pathlib import Path
from unittest import mock

import nbformat
import pytest
from support.homework import ASSIGNMENT, perfect, quick_notebook, right, rows, write_zip

import coursekit as ck
from coursekit.cli import main
from coursekit.exercises.definition import EXERCISES
from coursekit.teaching.answering.records import packed, unpacked
from coursekit.teaching.setting.assignment_file import read_assignment
from coursekit.teaching.setting.key_file import read_key

PRIVATE = """
    from coursekit.exercises import Number, Slip, exercise

    @exercise("secret-double", lesson="1-1", title="Double it")
    def double(rng):
        SECRET_STEP = rng.integers(3, 999)
        return Number(
            prompt=f"Double {SECRET_STEP}.",
            answer=2 * SECRET_STEP,
            slips=[Slip(SECRET_STEP**2, "That is the square.")],
            hints=["Add.", "Add it to itself."],
            solution="SECRET_SOLUTION",
        )
"""


@pytest.fixture(autouse=True)
def forget_private_exercises(monkeypatch):
    monkeypatch.setattr(EXERCISES, "_entries", EXERCISES.all())


def assign(folder, text, *flags):
    (folder / "a.toml").write_text(text, encoding="utf-8")
    return main(["assign", str(folder / "a.toml"), "--out", str(folder / "out"), *map(str, flags)])


def carried_questions(folder):
    (path,) = (folder / "student").iterdir()
    return unpacked(re.search(r'QUESTIONS = "(.*)"', nbformat.read(path, 4).cells[1].source)[1])


@pytest.mark.parametrize("chapter", "1234")
def test_each_chapter_has_a_ready_assignment_on_its_own_lessons(chapter):
    questions = read_assignment(Path(f"chapter-{chapter}")).questions
    assert {definition.lesson[0] for definition, _ in questions} == {chapter}
    assert sum(points for _, points in questions) == 10
    assert questions[-1][0].variant(0)[0].kind == "written"


def test_the_student_file_holds_no_answers(assigned):
    content = json.dumps(carried_questions(assigned))
    for field in ("answer", "tolerance", "slips", "solution", "replies", "praise", "seed"):
        assert f'"{field}"' not in content


def test_the_id_decides_the_variant_whatever_its_case_and_spaces(key):
    def shown(student):
        return repr(ck.homework(student, packed(key.for_students())).question(2))

    assert shown(" Ab 007\u200b") == shown("ab007")
    assert len({shown(f"s{number}") for number in range(30)}) > 5


def test_checking_does_not_tell_right_from_wrong(key):
    homework = ck.homework("s1", packed(key.for_students()))
    replies = [homework.question(1).check(x).message for x in (right(key, "s1", 1), -5.0)]
    assert len({re.sub(r": [-\d.]+", "", reply) for reply in replies}) == 1
    assert "Not recorded" in homework.question(2).check([1.0] * 9).message
    assert "2, 3." in homework.summary().message
    assert "Save" in homework.summary().message


def test_assigning_again_keeps_the_earlier_key(tmp_path, capsys):
    assert assign(tmp_path, ASSIGNMENT) == 0
    first = (tmp_path / "out/key.json").read_bytes()
    assert assign(tmp_path, ASSIGNMENT) == 1
    assert "--replace" in capsys.readouterr().err
    assert (tmp_path / "out/key.json").read_bytes() == first
    assert assign(tmp_path, ASSIGNMENT, "--replace") == 0
    assert [path.read_bytes() for path in tmp_path.glob("out/earlier/*/key.json")] == [first]


def test_a_roster_gives_each_student_a_notebook_and_numbers_of_their_own(tmp_path, capsys):
    (tmp_path / "roster.csv").write_bytes("id;name\n007;Zoë\n0042;René\n".encode("cp1252"))
    assert assign(tmp_path, ASSIGNMENT, "--roster", tmp_path / "roster.csv") == 0
    assert "not UTF-8" in capsys.readouterr().err
    assert {path.stem for path in tmp_path.glob("out/student/*")} == {"007", "0042"}
    key = read_key(tmp_path / "out/key.json")
    assert right(key, "007", 1) != right(key, "0042", 1)
    archive = write_zip(tmp_path / "in.zip", {"x.ipynb": perfect(key, "007")})
    assert main(["grade", str(tmp_path / "out"), str(archive), "--out", str(tmp_path / "g")]) == 0
    found = [
        (r["id"], r["name"], r["status"], r["points"]) for r in rows(tmp_path / "g/grades.csv")
    ]
    assert found == [("0042", "René", "no submission", ""), ("007", "Zoë", "graded", "7")]


def test_a_private_exercise_is_self_tested_and_set_without_its_code(tmp_path, capsys):
    (tmp_path / "mine.py").write_text(textwrap.dedent(PRIVATE))
    assert main(["exercises", "--private", str(tmp_path / "mine.py"), "--self-test"]) == 0
    assert "1 of 1 exercises pass" in capsys.readouterr().out
    text = 'title = "T"\nprivate = "mine.py"\n[[question]]\nexercise = "secret-double"\npoints = 1'
    assert assign(tmp_path, text) == 0
    carried = json.dumps(carried_questions(tmp_path / "out"))
    assert "Double" in carried
    assert "SECRET" not in carried


def test_the_self_test_names_a_typing_error_once_with_its_line(tmp_path, capsys):
    (tmp_path / "mine.py").write_text(textwrap.dedent(PRIVATE).replace("2 * SECRET", "2 * SECERT"))
    assert main(["exercises", "--private", str(tmp_path / "mine.py"), "--self-test"]) == 1
    assert capsys.readouterr().out.count("line 9: NameError") == 1


def test_the_self_test_fails_an_exercise_with_no_slip(tmp_path, capsys):
    (tmp_path / "mine.py").write_text(re.sub(r"slips=.*", "", textwrap.dedent(PRIVATE)))
    assert main(["exercises", "--private", str(tmp_path / "mine.py"), "--self-test"]) == 1
    assert "slip" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("vif-from-r2", "vif-form-r2", "Did you mean 'vif-from-r2'"),
        ("points = 1", "points = -1", "positive points"),
        ("points = 1", "point = 1", "Did you mean 'points'"),
        ('"Week 3"', "“Week 3”", "straight quotes"),
        ('title = "Week 3"', "", "needs a title"),
        ("variants = 12", "version = 3", "newer version"),
        ("variants = 12", 'private = "gone.py"', "no Python file"),
        ("variants = 12", "late_penalty_percent = 0.1", "from 1 to 100"),
        ("variants = 12", "late_penalty_percent_per_day = 5", "needs a due date"),
        ("variants = 12", "due = 2026-10-01T10:00:00Z", "time zone"),
        ("variants = 12", "partial_credit = { part = true }", "Did you mean 'parts'"),
        ('exercise = "vif-from-r2"', 'written = "Why?"', "model_answer"),
        ('exercise = "vif-from-r2"', 'written = "$\\beta$?"\nmodel_answer = "A"', "single quotes"),
    ],
)
def test_a_bad_assignment_file_gets_one_clear_line(tmp_path, capsys, old, new, message):
    assert assign(tmp_path, ASSIGNMENT.replace(old, new)) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not (tmp_path / "out").exists()


def test_the_bank_is_listed_and_previewed(capsys):
    main(["exercises", "--lesson", "1-2", "--kind", "function"])
    assert [line.split()[1] for line in capsys.readouterr().out.splitlines()[1:]] == ["write-vif"]
    main(["exercises", "vif-from-r2"])
    assert re.search("Hint 1.*Solution.*Replies to slips", capsys.readouterr().out, re.DOTALL)


def test_each_assignment_draws_new_variants(tmp_path, key):
    assert assign(tmp_path, ASSIGNMENT) == 0
    assert read_key(tmp_path / "out").questions[0].variants != key.questions[0].variants


def test_a_borrowed_notebook_warns_and_is_marked_on_its_own_questions(tmp_path):
    (tmp_path / "roster.csv").write_text("id,name\na,Ada\nb,Bo\n")
    assert assign(tmp_path, ASSIGNMENT, "--roster", tmp_path / "roster.csv") == 0
    key, notebook = read_key(tmp_path / "out"), nbformat.read(tmp_path / "out/student/a.ipynb", 4)
    with mock.patch("coursekit.teaching.answering.homework.Receipt") as shown:
        ck.homework("b", packed(key.for_students("a")))
    assert "made for the ID a" in shown.call_args.args[0]
    handed = quick_notebook(key, "b", [(n, right(key, "a", n)) for n in (1, 2, 3)])
    handed.cells.insert(0, notebook.cells[1])
    archive = write_zip(tmp_path / "in.zip", {"x.ipynb": handed})
    assert main(["grade", str(tmp_path / "out"), str(archive), "--out", str(tmp_path / "g")]) == 0
    row = rows(tmp_path / "g/grades.csv")[1]
    assert (row["status"], row["points"]) == ("needs attention", "7")


def test_no_practice_seed_has_a_homework_answer_unless_assign_says_so(tmp_path, capsys):
    names = ["white-error-by-hand", "apply-the-moulton-factor", "write-vif", "what-reset-shows"]
    questions = "".join(f'[[question]]\nexercise = "{name}"\npoints = 1\n' for name in names)
    assert assign(tmp_path, f'title = "T"\nvariants = 10\n{questions}') == 0
    said = capsys.readouterr().out
    assert re.findall(r"Question (\d)", said) == ["3", "4"]
    assert "one answer for everyone, and practice prints it" in said
    key = read_key(tmp_path / "out")
    for question in key.questions[:2]:
        practice = {
            str(ck.exercise(question.exercise, seed)._key["answer"]) for seed in range(3000)
        }
        assert not practice & {str(variant.marking["answer"]) for variant in question.variants}
    assert key.secret not in json.dumps(carried_questions(tmp_path / "out"))


def test_homework_mathematics_needs_no_typesetter(key):
    shown = ck.homework("s", packed(key.for_students())).question(1)._repr_html_()
    assert "<math" in shown
    assert "\\(" not in shown


@pytest.mark.parametrize(
    ("heading", "system", "written"),
    [
        ("ID number", "moodle", "late"),
        ("Email address", "moodle", "late"),
        ("Username", "d2l", "#late"),
    ],
)
def test_a_student_enrolled_by_id_alone_is_named_in_the_import(tmp_path, heading, system, written):
    (tmp_path / "roster.csv").write_text(f"{heading},name\na,Ada\nb,Bo\n")
    assert assign(tmp_path, ASSIGNMENT, "--roster", tmp_path / "roster.csv") == 0
    assert main(["enrol", str(tmp_path / "out"), "late"]) == 0
    work = {"x.ipynb": perfect(read_key(tmp_path / "out"), "late")}
    archive = write_zip(tmp_path / "in.zip", work)
    assert main(["grade", str(tmp_path / "out"), str(archive), "--out", str(tmp_path / "g")]) == 0
    assert [row[heading] for row in rows(tmp_path / f"g/{system}-import.csv")] == [written]


def test_a_row_that_moodles_worksheet_import_would_skip_is_named(tmp_path, capsys):
    sheet, out = tmp_path / "sheet.csv", tmp_path / "out"
    listed = "Identifier,Full name,ID number,Grade,Maximum grade\nParticipant 31,Ada,a,,100.00\n"
    sheet.write_text(listed)
    assert assign(tmp_path, ASSIGNMENT, "--roster", sheet) == 0
    assert main(["enrol", str(out), "late"]) == 0
    work = {f"{student}.ipynb": perfect(read_key(out), student) for student in ("a", "late")}
    words = ["grade", out, write_zip(tmp_path / "in.zip", work), "--out", tmp_path / "g"]
    assert main(list(map(str, words))) == 0
    assert "Moodle will skip late, for want" in capsys.readouterr().out

    sheet.write_text(f"{listed}Participant 32,Bo,late,,100.00\n")
    assert main(list(map(str, [*words, "--roster", sheet]))) == 0
    assert "Moodle will skip" not in capsys.readouterr().out
    found = [(row["Identifier"], row["Grade"]) for row in rows(tmp_path / "g/moodle-import.csv")]
    assert found == [("Participant 31", "100"), ("Participant 32", "100")]
