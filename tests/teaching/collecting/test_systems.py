"""Each system's downloads and rosters as they come, and what goes back. Ada earns 10, and Bo 0."""

import shutil
import zipfile
from datetime import datetime
from pathlib import Path

import pytest
from support.homework import rows, write_zip

from coursekit.cli import main
from coursekit.teaching.collecting.times import read_time

FILES = Path(__file__).parents[1] / "downloads"
with zipfile.ZipFile(FILES / "canvas.zip") as archive:
    ADA, BO = map(archive.read, archive.namelist())


@pytest.fixture
def grade(tmp_path):
    def run(download, roster=None, *flags, key=FILES / "open"):
        path = (
            FILES / download
            if isinstance(download, str)
            else write_zip(tmp_path / "z.zip", download)
        )
        if isinstance(roster, bytes):
            (tmp_path / "roster.xls").write_bytes(roster)
        roster = tmp_path / "roster.xls" if isinstance(roster, bytes) else roster and FILES / roster
        words = ["grade", key, path, "--out", tmp_path / "out", *flags]
        assert main(list(map(str, words + ["--roster", roster] * bool(roster)))) == 0
        return [
            (r["id"], r["status"], r["points"], r["late"])
            for r in rows(tmp_path / "out/grades.csv")
        ]

    return run


def lines(tmp_path, system):
    return (tmp_path / f"out/{system}-import.csv").read_text("utf-8-sig").splitlines()


def returned(tmp_path):
    with zipfile.ZipFile(tmp_path / "out/feedback.zip") as archive:
        return archive.namelist()


def both(ada_late="", bo_late=""):
    return [("0070001", "graded", "10", ada_late), ("0070002", "graded", "0", bo_late)]


def test_canvas_says_who_was_late_even_anonymously(grade, tmp_path):
    assert grade("canvas.zip", "canvas.csv") == both("no", "yes")
    assert "Late work" in (tmp_path / "out/report.html").read_text("utf-8")
    assert returned(tmp_path)[1] == "marshbo_LATE_102_9002_feedback.html"
    assert grade({"anon_aB3_91_a.ipynb": ADA, "LATE_anon_x9_92_b.ipynb": BO}) == both("no", "yes")


@pytest.mark.parametrize("flags", [(), ("--id-column", "OrgDefinedId")])
def test_d2l(grade, tmp_path, flags):
    assert grade("d2l.zip", "d2l.csv", *flags) == both()
    assert lines(tmp_path, "d2l") == [
        "OrgDefinedId,Username,Week 3 Points Grade,End-of-Line Indicator",
        "#0070001,#aquill,10,#",
        "#0070002,#bmarsh,0,#",
    ]
    assert returned(tmp_path)[0] == "4101-777 - Ada Quill - Oct 1, 2026 1000 AM - feedback.html"


def test_d2l_folders_attempts_and_maximum(grade, tmp_path):
    files = {
        "1-7 - Ada Quill - 2 October, 2026 105 AM/a.ipynb": ADA,
        "1-7 - Ada Quill - 30 September, 2026 1105 PM/a.ipynb": ADA,
    }
    roster = (
        b"Username,Last Name,First Name,OrgDefinedId,week 3 Points Grade <Numeric MaxPoints:50>\n"
    )
    assert grade(files, roster + b"#aq,Quill,Ada,#0070001,\n") == both()[:1]
    assert lines(tmp_path, "d2l")[1] == "#aq,#0070001,50,#"
    assert returned(tmp_path) == ["1-7 - Ada Quill - 2 October, 2026 105 AM/feedback.html"]


def test_blackboards_later_attempt_counts_and_receipts_do_not(grade, tmp_path):
    ((student, status, *_),) = grade("blackboard.zip")
    assert (student, status) == ("0070002", "graded")
    assert "2026-10-02" in rows(tmp_path / "out/grades.csv")[0]["file"]
    assert lines(tmp_path, "blackboard")[1].startswith("bmarsh,")


def test_blackboards_export_with_underscores_and_a_due_date(grade, tmp_path):
    column = "Week 3 [Total Pts: 20 Score] |4711"
    table = f"Last Name\tFirst Name\tUsername\tStudent ID\t{column}\n"
    table += "Quill\tAda\ta_quill\t0070001\t\nMarsh\tBo\tbm\t0070002\t\n"
    files = {
        "HW_3_a_quill_attempt_2026-10-01-23-59-59_my_hw.ipynb": ADA,
        "HW_3_a_quill_attempt_2026-10-01-23-59-59.txt": b"Name",
        "HW_3_bm_attempt_2026-10-02-00-00-00_hw.ipynb": BO,
    }
    (tmp_path / "due.csv").write_text("id,question,points,action,value\n,,,extend,2026-10-01")
    assert grade(files, table.encode("utf-16"), "--adjust", tmp_path / "due.csv") == both(
        "no", "yes"
    )
    assert lines(tmp_path, "blackboard") == [f"Username,{column}", "a_quill,20", "bm,0"]


def test_moodles_translated_export(grade, tmp_path):
    assert grade("moodle.zip", "moodle-de.csv") == both()
    assert lines(tmp_path, "moodle")[:2] == [
        "ID-Nummer,E-Mail-Adresse,Week 3",
        "0070001,ada@example.edu,10",
    ]
    assert returned(tmp_path)[0] == "Ada Quill_31_assignsubmission_file/feedback.html"


def test_moodles_translated_worksheet_is_filled_in_and_dates_the_work(grade, tmp_path):
    head = "ID,Vollständiger Name,ID-Nummer,Bewertung,Bestwertung,Zuletzt geändert (Abgabe),"
    head += "Zuletzt geändert (Bewertung)"
    ada = 'Teilnehmer/in31,Ada Quill,0070001,{},"100,00","Donnerstag, 1. Oktober 2026, 10:00",-'
    bo = 'Teilnehmer/in32,Bo Marsh,0070002,{},"100,00","Freitag, 2. Oktober 2026, 00:01",-'
    (tmp_path / "due.csv").write_text("id,question,points,action,value\n,,,extend,2026-10-01")
    sheet = "\n".join([head, ada.format(""), bo.format("")]).encode()
    assert grade("moodle.zip", sheet, "--adjust", tmp_path / "due.csv") == both("no", "yes")
    assert lines(tmp_path, "moodle") == [head, ada.format(100), bo.format(0)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Oct 1, 2026 1205 AM", datetime(2026, 10, 1, 0, 5)),
        ("Thursday, 1 October 2026, 12:05 PM", datetime(2026, 10, 1, 12, 5)),
        ("3 mars 2026 9 h 05", datetime(2026, 3, 3, 9, 5)),
        ("martes, 6 de octubre de 2026, 23:59", datetime(2026, 10, 6, 23, 59)),
        ("01/02/2026 10:00", None),
        ("-", None),
    ],
)
def test_times(text, expected):
    assert read_time(text) == expected


def test_a_late_student_joins_a_key_of_the_first_version(grade, tmp_path):
    key = shutil.copytree(FILES / "seated", tmp_path / "seated")
    late = ("late-enrolment.ipynb", "canvas-plus.csv")
    assert grade(*late, key=key)[-1][1] == "needs attention"
    for _ in range(2):
        assert main(["enrol", str(key), "--roster", str(FILES / "canvas-plus.csv")]) == 0
    assert [path.stem for path in sorted(key.glob("student/*"))] == [
        "0070001",
        "0070002",
        "0070005",
    ]
    assert [p.read_bytes() for p in key.glob("earlier/*/key.json")] == [
        (FILES / "seated/key.json").read_bytes()
    ]
    assert grade(*late, key=key)[-1][:2] == ("0070005", "graded")


def test_brackets_in_a_blackboard_title_belong_to_the_title(grade, tmp_path):
    extra, own = "Week 3 [EXTRA] [Total Pts: 4 Score] |1", "Week 3 [Total Pts: 20 Score] |2"
    grade("blackboard.zip", f"Username,Student ID,{extra},{own}\nbmarsh,0070002,,\n".encode())
    assert lines(tmp_path, "blackboard")[0] == f"Username,{own}"
