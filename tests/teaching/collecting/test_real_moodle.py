"""Files that Moodle 4.5 itself wrote, for an invented class. The assignment is out of 7."""

import re
from pathlib import Path

import pytest
from support.homework import perfect, rows, write_zip

from coursekit.cli import main
from coursekit.teaching.setting.key_file import read_key

FILES = Path(__file__).parents[1] / "downloads/moodle-4.5"
# 0070002 is two days late, 0070006 has an extension, and 0070007 a due date of his own.
RIGHT = {f"00700{n:02}": 7 for n in (1, 3, 4, 6, 7, 8, 10, 11)} | {"0070002": 5.6, "0070005": 3}


@pytest.fixture
def grade(tmp_path, capsys):
    def run(*rosters, download="download.zip", flags=(), key=FILES, status=0):
        words = ["grade", key, FILES / download, "--out", tmp_path / "out", *flags]
        words += [word for roster in rosters for word in ("--roster", FILES / roster)]
        assert main(list(map(str, words))) == status
        return "".join(capsys.readouterr())

    return run


def points(tmp_path):
    found = rows(tmp_path / "out/grades.csv")
    return {row["id"]: float(row["points"]) for row in found if row["status"] == "graded"}


def participants(name):
    return [row["Identifier"] for row in rows(FILES / name) if "No submission" not in row["Status"]]


@pytest.mark.parametrize(
    ("download", "rosters"),
    [
        ("download.zip", ["worksheet-idnumber.csv"]),
        ("download.zip", ["worksheet-graded.csv"]),
        ("download.zip", ["worksheet-default.csv", "gradebook.csv"]),
        ("download.zip", ["gradebook.xlsx", "worksheet-default.csv"]),
        ("download-blind.zip", ["worksheet-blind.csv"]),
        ("download-blind.zip", ["worksheet-blind.csv", "gradebook.csv"]),
    ],
)
def test_everyone_has_the_right_points_in_the_right_row(grade, tmp_path, download, rosters):
    said = grade(*rosters, download=download)
    assert points(tmp_path) == RIGHT
    assert "later due date than ours for 0070006, 0070007," in said
    assert "0070008 is only a draft" in said
    assert "unknown" not in said
    # Every worksheet lists those who handed in by the order of their IDs.
    (worksheet,) = (name for name in rosters if name.startswith("worksheet"))
    scaled = [100 * RIGHT[student] / 7 for student in sorted(RIGHT)]
    expected = dict(zip(participants(worksheet), scaled, strict=True))
    filled = rows(tmp_path / "out/moodle-import.csv")
    assert {row["Identifier"]: float(row["Grade"]) for row in filled} == pytest.approx(expected)
    assert list(filled[0])[-1] == "Last modified (grade)"


def test_the_default_worksheet_is_joined_to_the_keys_roster(tmp_path):
    words = ["assign", FILES / "assignment.toml", "--roster", FILES / "gradebook.csv"]
    assert main(list(map(str, [*words, "--out", tmp_path]))) == 0
    files = {"Eve Tarn_2_assignsubmission_file/a.ipynb": perfect(read_key(tmp_path), "0070006")}
    words = ["grade", tmp_path, write_zip(tmp_path / "a.zip", files), "--out", tmp_path / "out"]
    assert main(list(map(str, [*words, "--roster", FILES / "worksheet-default.csv"]))) == 0
    assert points(tmp_path) == {"0070006": 7}
    # The worksheet says who else handed in, so they are not taken for absent.
    statuses = {row["id"]: row["status"] for row in rows(tmp_path / "out/grades.csv")}
    assert (statuses["0070001"], statuses["0070009"]) == ("needs attention", "no submission")


def test_the_default_worksheet_alone_names_the_cause(grade, tmp_path):
    assert "This worksheet has only emails" in grade("worksheet-default.csv")
    assert points(tmp_path) == {}


def test_the_gradebook_states_no_maximum_and_no_times(grade, tmp_path):
    said = grade("gradebook.csv")
    assert "maximum in the LMS is unknown" in said
    assert "does not say when they came" in said
    assert "maximum in the LMS is unknown" not in grade("gradebook.csv", flags=["--maximum", 100])
    assert rows(tmp_path / "out/moodle-import.csv")[0]["Assignment: Week 3 (Real)"] == "100"


@pytest.mark.parametrize(
    ("download", "worksheet"),
    [("download-blind.zip", "worksheet-idnumber.csv"), ("download.zip", "worksheet-blind.csv")],
)
def test_another_assignments_worksheet_is_refused(grade, tmp_path, download, worksheet):
    assert "another assignment" in grade(worksheet, download=download, status=1)
    assert not (tmp_path / "out").exists()


def changed(tmp_path, pattern, replacement):
    text = (FILES / "worksheet-idnumber.csv").read_text("utf-8")
    (tmp_path / "changed.csv").write_text(re.sub(pattern, replacement, text), "utf-8")
    return tmp_path / "changed.csv"


def test_where_moodle_sees_lateness_otherwise_the_summary_says_so(grade, tmp_path):
    assert "here 0070007 handed in late, but the LMS does not" in grade(
        changed(tmp_path, '"Due date"', "Unknown")
    )
    (tmp_path / "more.csv").write_text("id,action,value\n0070002,extend,2026-12-22")
    said = grade("worksheet-idnumber.csv", flags=["--adjust", tmp_path / "more.csv"])
    assert "The LMS calls 0070002 late, but" in said
    assert points(tmp_path)["0070002"] == 7


def test_an_extension_is_found_in_another_language(grade, tmp_path):
    german = "Zur Bewertung abgegeben - Verlängerung bis: Mittwoch, 23. Dezember 2026, 17:00"
    grade(changed(tmp_path, "Submitted for grading - Extension.*?PM", german))
    assert points(tmp_path) == RIGHT


def test_a_draft_can_be_set_aside(grade, tmp_path):
    (tmp_path / "drafts.csv").write_text("id,action\n0070008,ignore")
    grade("worksheet-idnumber.csv", flags=["--adjust", tmp_path / "drafts.csv"])
    statuses = {row["id"]: row["status"] for row in rows(tmp_path / "out/grades.csv")}
    assert statuses["0070008"] == "no submission"
