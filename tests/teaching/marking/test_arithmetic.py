"""Every sum behind a grade, in tables that were worked out by hand."""

import random
from datetime import datetime, timedelta
from itertools import combinations

import pytest
from support.homework import rows
from support.marking import ASSIGNMENT, DUE, Course, make_key

from coursekit.cli import main
from coursekit.errors import CourseError
from coursekit.teaching.reporting.term import best_to_drop
from coursekit.teaching.setting.rules import deadline

HOUR = timedelta(hours=1)


@pytest.mark.parametrize(
    ("late_by", "rulings", "points"),
    [
        (-HOUR, [], 6),
        (0 * HOUR, [], 6),
        (HOUR / 60, [], 5),
        (24 * HOUR, [], 5),
        (24 * HOUR + HOUR / 60, [], 4),
        (71 * HOUR, [], 3),
        (200 * HOUR, [], 0),
        (30 * HOUR, ["001,,,,extend,2026-10-02"], 6),
        (31 * HOUR, ["001,,,,extend,2026-10-02"], 5),
        (6 * 24 * HOUR, ["001,,,,extend,2026-10-03", ",,,,extend,2026-10-08"], 6),
        (6 * 24 * HOUR, ["001,,,,extend,2026-10-08", ",,,,extend,2026-10-03"], 6),
        (6 * 24 * HOUR, ["001,,,,extend,2026-10-03", ",,,,extend,"], 6),
        (6 * 24 * HOUR, ["001,,,,extend,2026-10-08", "001,,,,extend,2026-10-05"], 4),
        (0 * HOUR, ["001,,,,extend,2026-09-01"], 6),
        (HOUR, ["002,,,,extend,2026-10-08"], 5),
        (HOUR, [",2,,,drop"], 5.4),
        (HOUR, [",2,,,give"], 9),
        (HOUR, ["001,1,0.5,"], 0),
    ],
)
def test_six_points_of_ten_at_ten_percent_a_day(course, late_by, rulings, points):
    course.hand_in("001", essay=None, at=DUE + late_by)
    course.rule(*rulings)
    assert course.grade()["001"] == points


def test_a_flat_penalty_and_a_daily_one_add_up(tmp_path):
    course = Course(
        make_key(tmp_path / "key", f"late_penalty_percent = 15\n{ASSIGNMENT}"), tmp_path
    )
    course.hand_in("001", essay=None, at=DUE + 25 * HOUR)
    assert course.grade()["001"] == 6 - 1.5 - 2


@pytest.mark.parametrize(("maximum", "expected"), [("100", 60), ("2.5", 1.5), ("10", 6)])
def test_the_import_files_are_scaled_to_a_stated_maximum(course, maximum, expected):
    course.hand_in("001", essay=None)
    assert main([*course.command(), "--maximum", maximum]) == 0
    assert course.imported() == {"001": expected}
    assert rows(course.out / "canvas-import.csv")[0]["Week 3"] == maximum
    assert rows(course.out / "grades.csv")[0]["points"] == "6"


@pytest.mark.parametrize("maximum", ["0", "-1", "nan", "inf"])
def test_a_maximum_is_positive(course, maximum):
    assert main([*course.command(), f"--maximum={maximum}"]) == 1


@pytest.mark.parametrize(
    ("marks", "weights", "drop", "total", "dropped"),
    [
        ([50, 100], [1, 3], 0, 87.5, ""),
        ([20, 60, 100], [1, 1, 1], 1, 80, "w1"),
        ([100, 20, 60], [1, 1, 1], 2, 100, "w2, w3"),
        ([50, 55, 100], [1, 4, 2], 1, 83.3333, "w2"),
        ([50, "no submission", 100], [1, 4, 2], 1, 83.3333, "w2"),
        ([50, 50, 100], [1, 2, 1], 1, 75, "w2"),
        ([40, "excused", 100], [1, 5, 2], 0, 80, ""),
        ([40, "excused", "excused"], [1, 1, 1], 2, 40, ""),
        ([0, "no submission"], [1, 1], 0, 0, ""),
        ([90, "not yet marked", 100], [1, 1, 1], 1, None, ""),
        (["excused"], [1], 0, None, ""),
    ],
)
def test_the_terms_total(tmp_path, marks, weights, drop, total, dropped):
    files = [tmp_path / f"w{number + 1}.csv" for number in range(len(marks))]
    for file, mark in zip(files, marks, strict=True):
        row = f"{mark}," if isinstance(mark, str) else f"graded,{mark / 5}"
        file.write_text(f"id,status,points,out_of\n1,{row},20")
    words = ["term", *files, "--out", tmp_path, "--drop-lowest", drop, "--weights", *weights]
    assert main(list(map(str, words))) == 0
    (row,) = rows(tmp_path / "term.csv")
    assert (float(row["percent"]) if row["percent"] else None, row["dropped"]) == (total, dropped)


def test_no_other_choice_of_what_to_drop_is_better():
    rng = random.Random(22)
    for _ in range(300):
        count = rng.randint(1, 7)
        percents = rng.choices([0, 0, 12.5, 50, 55, 90, 100, 110], k=count)
        weights, drop = rng.choices([0.5, 1, 2, 9], k=count), rng.randrange(count)

        def mean(dropped, percents=percents, weights=weights):
            kept = [i for i in range(len(weights)) if i not in dropped]
            return sum(percents[i] * weights[i] for i in kept) / sum(weights[i] for i in kept)

        chosen = best_to_drop(percents, weights, drop)
        assert len(chosen) == drop
        assert mean(chosen) == pytest.approx(max(map(mean, combinations(range(count), drop))))


@pytest.mark.parametrize(
    "text",
    [
        "2026-10-20",
        "2026/10/20",
        "20/10/2026",
        "10/20/2026",
        "20.10.2026",
        "20 Oct 2026",
        "October 20, 2026",
    ],
)
def test_a_due_date_in_any_usual_form(text):
    assert deadline(text) == datetime(2026, 10, 20, 23, 59, 59)
    assert deadline(f"{text} 17:30") == datetime(2026, 10, 20, 17, 30)


@pytest.mark.parametrize("text", ["3/10/2026", "20/10/26", "20 Oct", "13/13/2026", "soon"])
def test_a_due_date_is_never_guessed(text):
    with pytest.raises(CourseError):
        deadline(text)


def test_extensions_need_no_columns_for_points(course):
    course.hand_in("001", essay=None, at=DUE + HOUR)
    (course.marks / "dates.csv").write_text("id;action;value\n001;extend;2.10.2026")
    assert course.grade()["001"] == 6
