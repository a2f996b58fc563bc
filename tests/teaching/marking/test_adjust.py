"""Adjustments, partial credit and the table for the term."""

import json
from pathlib import Path

import openpyxl
import pytest
from support.homework import marking, perfect, quick_notebook, right, rows, slip, write_zip

from coursekit.cli import main
from coursekit.teaching.setting.key_file import read_key

HEAD = "id,question,points,note,action,value\n"


@pytest.fixture
def adjusted(key, assigned, tmp_path, capsys):
    """Grade 007, who earns 7, and 008, who earns 1. Return the rows by ID, or the error."""
    (tmp_path / "roster.csv").write_text("id,name\n007,Ada Quill\n008,Bo Marsh\n009,Cy Reed\n")

    def grade(*tables, files=None):
        files = files or {
            "a.ipynb": perfect(key, "007"),
            "b.ipynb": quick_notebook(key, "008", [(1, right(key, "008", 1))]),
        }
        words = [
            "grade",
            assigned,
            write_zip(tmp_path / "in.zip", files),
            "--out",
            tmp_path / "out",
        ]
        for number, table in enumerate(tables):
            path = tmp_path / f"{number}.csv"
            path.write_bytes(table if isinstance(table, bytes) else (HEAD + table).encode())
            words += ["--adjust", path]
        if main([*map(str, words), "--roster", str(tmp_path / "roster.csv")]):
            return capsys.readouterr().err
        return {row["id"]: row for row in rows(tmp_path / "out/grades.csv")}

    return grade


def imports(tmp_path):
    last = {"canvas": -1, "moodle": -1, "blackboard": -1, "d2l": -2}
    return {
        name: [list(row.values())[place] for row in rows(tmp_path / f"out/{name}-import.csv")]
        for name, place in last.items()
    }


@pytest.mark.parametrize(
    "table",
    [
        "id,question,points,note\n008,2,1.5,<b>Très</b> bien\n".encode("utf-8-sig"),
        "ID;Question;Points;Note\r\n8;q2;1,5;<b>Très</b> bien, a, b, c\r\n;;;\r\n".encode("cp1252"),
        "Appeals\n\nnote\tid\tquestion\tpoints\n<b>Très</b> bien\t008\t2.0\t1.50\n".encode(
            "utf-16"
        ),
    ],
)
def test_points_replace_the_mark_and_the_note_stays_text(adjusted, tmp_path, table):
    assert adjusted(table)["008"]["points"] == "2.5"
    for page in ("report.html", "feedback/008.html"):
        assert "&lt;b&gt;Très" in (tmp_path / "out" / page).read_text("utf-8")
    assert "Très" not in (tmp_path / "out/feedback/007.html").read_text("utf-8")


def test_a_workbook_is_read(adjusted, tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "question", "points", "note"], [8, 3, 0.125, None]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert adjusted((tmp_path / "a.xlsx").read_bytes())["008"]["points"] == "1.125"


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("999,1,1,", "no student '999'"),
        ("007,4,1,", "no question '4'"),
        ("007,1,ten,", "must be a number"),
        ("007,1,,", "must be a number"),
        ("007,1,nan,", "must be a number"),
        ("007,1,50%,", "must be a number"),
        ("007,1,-1,", "0 or more"),
        ("008,1,1,", "other points"),
        ("007,1,,,drop", "whole class"),
        ("007,1,,,excuse", "whole assignment"),
        ("007,,,,extend,1/10/2026", "the day or the month could come first"),
        ("007,,,,extend,31/2/2026", "not a date"),
        ("009,,,,accept", "No file fits"),
        ("007,,,,pardon", "no action"),
    ],
)
def test_a_bad_row_is_refused_by_its_line(adjusted, tmp_path, row, reason):
    error = adjusted(f"008,1,0,\n\n{row}\n")
    assert "0.csv, line 4" in error
    assert reason in error
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("table", "points", "out_of"),
    [
        (",2,,,drop", ["5", "1"], "5"),
        ("*,2,,,give", ["7", "3"], "7"),
        ("009,3,2,On paper", ["7", "1", "2"], "7"),
        ("009,,,,excuse", ["7", "1", ""], "7"),
    ],
)
def test_each_ruling_reaches_every_import_file(adjusted, tmp_path, table, points, out_of):
    assert adjusted(table)["007"]["out_of"] == out_of
    found = imports(tmp_path)
    assert found.pop("canvas") == [out_of, *(each or "EX" for each in points)]
    assert list(found.values()) == [points] * 3


def test_the_later_table_counts_and_leaving_one_out_is_said(adjusted, capsys):
    assert adjusted("008,2,1,", "008,2,2,")["008"]["points"] == "3"
    adjusted("008,2,1,")
    assert "used --adjust 1.csv, and this one does not" in capsys.readouterr().out


def test_accepting_settles_a_mistyped_id_a_shared_id_and_a_pdf(adjusted, key):
    files = {"a.ipynb": perfect(key, "007"), "b.ipynb": perfect(key, "007"), "c.pdf": b"%PDF"}
    assert "Say which file" in adjusted("007,,,,accept", files=files)
    assert "Add rows with its points" in adjusted("009,,,,accept,c.pdf", files=files)
    found = adjusted("008,,,,accept,b.ipynb\n009,,,,accept,c.pdf\n009,3,4", files=files)
    assert {s: (r["status"], r["points"]) for s, r in found.items()} == {
        "007": ("graded", "7"),
        "008": ("graded", "7"),
        "009": ("graded", "4"),
    }
    found = adjusted("008,,,,accept,080\n080,1,0", files={"b.ipynb": perfect(key, "080")})
    assert (list(found), found["008"]["points"]) == (["007", "008", "009"], "6")


def test_work_accepted_for_another_is_not_returned_to_its_sender(adjusted, key, tmp_path):
    files = {"Bo Marsh_32_assignsubmission_file/a.ipynb": perfect(key, "007")}
    assert adjusted("007,,,,accept,a.ipynb", files=files)["007"]["points"] == "7"
    assert b"Marsh" not in (tmp_path / "out/feedback.zip").read_bytes()


@pytest.mark.parametrize("moves_before", range(0, 22, 3))
def test_an_interrupted_regrade_leaves_the_results_whole(
    adjusted, tmp_path, monkeypatch, moves_before
):
    def contents():
        return {path: path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()}

    adjusted()
    before, rename, moves = contents(), Path.rename, iter(range(99))

    def interrupted(source, target):
        if next(moves) == min(moves_before, 19):
            raise KeyboardInterrupt
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", interrupted)
    adjusted("008,2,2,")
    assert contents() == before


def test_partial_credit_follows_the_assignments_rules(tmp_path):
    names = ["price-of-collinearity", "two-correlogram-bands", "when-the-bounds-fail"]
    questions = "".join(f'[[question]]\nexercise = "{name}"\npoints = 12\n' for name in names)
    rules = "partial_credit = { parts = true, choices = true, slip_percent = 25 }"
    (tmp_path / "a.toml").write_text(f'title = "T"\nvariants = 1\n{rules}\n{questions}')
    assert main(["assign", str(tmp_path / "a.toml"), "--out", str(tmp_path)]) == 0
    key = read_key(tmp_path)
    chosen, others = right(key, "a", 3), sorted(marking(key, "a", 3)["replies"])
    work = {
        "a": [slip(key, "a", 1), [right(key, "a", 2)[0], 99], chosen[:1]],
        "b": [slip(key, "a", 1), [99, 99], chosen + others],
    }
    files = {f"{s}.ipynb": quick_notebook(key, s, enumerate(w, 1)) for s, w in work.items()}
    words = ["grade", tmp_path, write_zip(tmp_path / "in.zip", files), "--out", tmp_path / "out"]

    def marks():
        assert main(list(map(str, words))) == 0
        return [[float(r[f"q{n}"]) for n in (1, 2, 3)] for r in rows(tmp_path / "out/grades.csv")]

    assert marks() == [[3, 6, 12 / len(chosen)], [3, 0, 0]]
    first_version = json.loads((tmp_path / "key.json").read_text()) | {"version": 1}
    (tmp_path / "key.json").write_text(json.dumps(first_version))
    assert marks() == [[0, 0, 12 * (len(chosen) == 1)], [0, 0, 0]]


def test_the_term_has_no_total_while_work_is_unsettled(tmp_path, capsys):
    books = {
        "a": "x,graded,5,10\ny,needs attention,9,10\nz,not yet marked,,10\nx,needs attention,,10",
        "b": "x,graded,3,4\ny,graded,4,4\nz,graded,4,4\nw,graded,2,4",
    }
    for name, text in books.items():
        (tmp_path / f"{name}.csv").write_text(f"id,status,points,out_of\n{text}")
    words = ["term", *(str(tmp_path / f"{name}.csv") for name in books), "--out", str(tmp_path)]
    assert main(words) == 0
    assert [row["percent"] for row in rows(tmp_path / "term.csv")] == ["25", "62.5", "", ""]
    assert "Not listed in a, so counted as 0: 'w'" in capsys.readouterr().out
    assert main([*words, "--weights", "1"]) == main([*words, "--drop-lowest", "2"]) == 1


def test_a_penalty_stops_at_zero_and_a_mark_belongs_to_the_answer_that_was_read(tmp_path):
    (tmp_path / "a.toml").write_text(
        'title = "T"\nlate_penalty_percent = 25\n'
        'question = [{ written = "Why?", model_answer = "Because.", points = 8 }]'
    )
    assert main(["assign", str(tmp_path / "a.toml"), "--out", str(tmp_path)]) == 0
    key, names = read_key(tmp_path), {"a": "ann_LATE_11_21", "b": "bo_LATE_12_22", "c": "cy_13_23"}
    files = {f"{name}_x.ipynb": quick_notebook(key, s, [(1, "So.")]) for s, name in names.items()}
    (tmp_path / "marks.csv").write_text(f"{HEAD}a,1,7\nb,1,1\nc,1,8,,,answer-000000000000")
    words = ["grade", tmp_path, write_zip(tmp_path / "in.zip", files), "--out", tmp_path / "out"]
    assert main(list(map(str, [*words, "--adjust", tmp_path / "marks.csv"]))) == 0
    found = [(r["status"], r["points"], r["penalty"]) for r in rows(tmp_path / "out/grades.csv")]
    assert found == [("graded", "5", "2"), ("graded", "0", "1"), ("not yet marked", "", "")]
