"""No row of a roster is passed over."""

from pathlib import Path

import openpyxl
import pytest

from coursekit.errors import CourseError, CourseWarning
from coursekit.teaching.collecting.roster_file import read_roster

FILES = Path(__file__).parents[1] / "downloads/rosters"


def ids_in(tmp_path, text, id_column=None):
    (tmp_path / "class.csv").write_text(text, "utf-8")
    return [student.id for student in read_roster(tmp_path / "class.csv", id_column).students]


@pytest.mark.parametrize("name", ["roster-sparse-last.csv", "roster-word-first.csv"])
def test_a_row_that_differs_from_the_others_is_a_student(name):
    lines = (FILES / name).read_text("utf-8-sig").splitlines()[1:]
    assert [s.id for s in read_roster(FILES / name).students] == [x.split(",")[0] for x in lines]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("id\n007\nNA\ntotal", ["007", "NA", "total"]),
        ("Econ 301, autumn\n\nid,name\n1,Ann\n\n\nx2,Bo\n,\n", ["1", "x2"]),
        ("id;name\n1;Li, Zoe, Jr\n2;Bo, M, Sr", ["1", "2"]),
        ("name\tid\nAnn\t1\nname\tid\nBo\t2", ["1", "2"]),
        ("id,name\n#1,Ann\n-2,Bo\n3", ["#1", "-2", "3"]),
        ("id,name,Quiz,Quiz\n1,Ann,,", ["1"]),
        ("id\nann lee\nbo", ["ann lee", "bo"]),
    ],
)
def test_every_row_under_the_headings(tmp_path, text, ids):
    assert ids_in(tmp_path, text) == ids


def test_a_column_can_be_named(tmp_path):
    assert ids_in(tmp_path, "List\nNr;Who\nab;Ann\n2;Bo", "nr") == ["ab", "2"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("id,Who\n1,Ann\n,Bo", r"Bo has no id \(line 3\)"),
        ("name,id\nLi, Zoe,1", "line 2: it has more cells"),
        ("id,id\n1,2", "two columns called id"),
        ("Nr,Who\n1,Ann", "no column of student IDs among Nr, Who"),
        ("id,name\n", "no students"),
    ],
)
def test_a_doubtful_row_stops_the_reading(tmp_path, text, reason):
    with pytest.raises(CourseError, match=reason):
        ids_in(tmp_path, text)


def test_a_second_sheet_of_students_is_not_passed_over_in_silence(tmp_path):
    book = openpyxl.Workbook()
    for sheet, ids in [(book.active, [1, 2]), (book.create_sheet("Section B"), [3])]:
        for cell in ["id", *ids]:
            sheet.append([cell])
    book.save(tmp_path / "class.xlsx")
    with pytest.warns(CourseWarning, match="and not Section B"):
        assert len(read_roster(tmp_path / "class.xlsx").students) == 2
