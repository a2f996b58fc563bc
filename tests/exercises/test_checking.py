import re
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.answer_table import KEYS, ROWS

import coursekit as ck
from coursekit.exercises import Function, Number, Slip
from coursekit.exercises.answers import read_answer
from coursekit.exercises.definition import EXERCISES, Definition
from coursekit.exercises.marking import check
from coursekit.exercises.practice import Exercise
from coursekit.exercises.self_test import problems_with
from coursekit.exercises.unreadable import UnreadableError


def mean_square(u):
    return np.mean(u**2)


FUNCTION = Function(
    prompt="",
    hints=[],
    solution="",
    answer=mean_square,
    inputs=[([1.0, 1],), ([1.0, 2, 4],)],
    slips=[Slip(lambda u: np.sum(u**2), "Divide by n.")],
).key()


@pytest.mark.parametrize(("question", "entries", "status", "reply"), ROWS)
def test_the_table_shared_with_the_site(question, entries, status, reply):
    is_number = KEYS[question]["form"]["kind"] == "number"
    feedback = check(KEYS[question], entries[0] if is_number else entries)
    assert (feedback.status, reply in feedback.message) == (status, True)


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        *(("share", x) for x in (np.float32(0.35), pd.Series([0.35]), np.array([[0.35]]), [0.35])),
        *(("share", x) for x in (Decimal("0.35"), Fraction(7, 20))),
        *(("pair", x) for x in ((1.5, -2), np.array([[1.5], [-2]]), "1,5; -2", "[1.5,-2]")),
        ("pair", pd.Series({"high": -2, "low": 1.5})),
        ("matrix", pd.DataFrame([[1, 2], [3, 4]])),
        *(("one", x) for x in ("b", " (b) ", "spread", ["B"])),
        *(("several", x) for x in ("bd", "D, b", "B and D", {"B", "D"})),
    ],
)
def test_an_unambiguous_form_is_accepted(question, answer):
    assert check(KEYS[question], answer).correct


@pytest.mark.parametrize(
    ("question", "answer", "reply"),
    [
        ("share", (0, 35), "comma"),
        ("share", [1, 2, 3], "one number"),
        ("share", np.nan, "not a finite"),
        ("count", True, "not a bool"),
        ("pair", [1.5, np.nan], "not a finite"),
        ("pair", {1.5, -2}, "order"),
        ("one", 2, "letter"),
        ("one", "AB", "exactly one"),
        ("one", "Z", "A to C"),
    ],
)
def test_a_wrong_type_or_shape_is_explained(question, answer, reply):
    feedback = check(KEYS[question], answer)
    assert (feedback.status, reply in feedback.message) == ("malformed", True)


def options(kind, *texts):
    return {"kind": kind, "options": list(texts)}


SIGNS = options(
    "diagnosis",
    "Positive autocorrelation",
    "No heteroscedasticity",
    "Heavy tails in the errors",
    "Functional form",
)
ROWS_NAMED = options("choice", "id 3", "id 35", "A2: no collinearity")
VIFS = pd.Series({"x1": 40.0, "x2": 2, "x10": 11})
VARIABLES = options("multiple", "`x1`", "`x2`", "`x10`")
TRIPLE = {"kind": "array", "shape": [3], "labels": ["F", "top", "bottom"], "percent": False}


@pytest.mark.parametrize(
    ("form", "typed", "read"),
    [
        (SIGNS, "D. Functional form", ["D"]),
        (SIGNS, "positive", ["A"]),
        (SIGNS, "heavy tails and (a) positive", ["A", "C"]),
        (ROWS_NAMED, 35, ["B"]),
        (ROWS_NAMED, np.int64(3), ["A"]),
        (ROWS_NAMED, "A2", ["C"]),
        (VARIABLES, VIFS[VIFS > 10].index, ["A", "C"]),
        (VARIABLES, VIFS > 10, ["A", "C"]),
        (VARIABLES, "x1 x10", ["A", "C"]),
        (TRIPLE, [2.89, (16, 17)], [2.89, 16, 17]),
        (TRIPLE, "2.89, 16 and 17", [2.89, 16, 17]),
        (TRIPLE, "bottom = 17, top = 16, F = 2.89", [2.89, 16, 17]),
    ],
)
def test_the_form_does_not_matter_where_the_meaning_is_plain(form, typed, read):
    assert read_answer(form, typed) == read


@pytest.mark.parametrize(
    ("form", "typed"),
    [
        *(
            (SIGNS, x)
            for x in (
                "A. Functional form",
                "heteroscedasticity",
                "A or D",
                "the",
                "not positive",
                1,
            )
        ),
        *((ROWS_NAMED, x) for x in ("id", [3, 35], 5)),
        *((TRIPLE, x) for x in ("2.89 or 3, 16, 17", [2.89, (16, 17, 18)], "1 or 2")),
    ],
)
def test_junk_and_lists_of_guesses_are_still_refused(form, typed):
    with pytest.raises(UnreadableError):
        read_answer(form, typed)


@pytest.mark.parametrize(
    ("function", "status", "reply"),
    [
        (lambda u: u @ u / len(u), "correct", "Correct"),
        (lambda u: np.square(u, out=u).mean(), "correct", "Correct"),
        (lambda u: u @ u, "slip", "Divide by n."),
        (lambda u: 1.0, "wrong", "right on 1 of 2 inputs"),
        (lambda u: ..., "unanswered", "Not answered"),
        (lambda u: u**2, "malformed", "should return one number"),
        (lambda u: u[9], "malformed", "raised IndexError"),
        (lambda u: np.log(-u[0]), "malformed", "NaN"),
        (lambda u: print(u), "malformed", "return statement"),
        (7.0, "malformed", "without calling it"),
    ],
)
def test_functions(function, status, reply):
    feedback = check(FUNCTION, function)
    assert (feedback.status, reply in feedback.message) == (status, True)


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(
    st.recursive(
        st.none() | st.floats() | st.integers() | st.text() | st.binary(), st.lists, max_leaves=6
    )
)
def test_any_answer_gets_a_reply(answer):
    assert all(check(key, answer).message for key in [*KEYS.values(), FUNCTION])


def test_student_text_is_escaped():
    html = check(KEYS["share"], "<img src=x>")._repr_html_()
    assert "&lt;img" in html
    assert "<img" not in html


def test_changing_the_data_does_not_change_the_answer():
    q = ck.exercise("find-the-tangle")
    answer = q.solution().text.rpartition("**Answer:** ")[2]
    q.data.iloc[:] = 0
    assert q.check(answer).correct
    assert ck.exercise("find-the-tangle").data.to_numpy().any()


def test_the_default_is_fixed_and_another_is_fresh():
    q = ck.exercise("vif-from-r2")
    assert repr(q) == repr(ck.exercise("vif-from-r2")) != repr(q.another())
    assert repr(q.hint()) != repr(q.hint())


@pytest.mark.parametrize("keep", [True, False])
def test_another_goes_through_every_variant_before_it_repeats_the_oldest(keep):
    def build(rng):
        side = int(rng.integers(3, 8))
        return Number(prompt=f"Square {side}.", hints=["a", "b"], solution="s", answer=side**2)

    q = Exercise(Definition("square", "1-1", "", "easy", build), 0)
    shown = [repr(q)]
    for _ in range(6):
        following = q.another()
        shown.append(repr(following))
        q = following if keep else q
    assert len(set(shown[:5])) == 5
    assert shown[5:] == shown[:2]


def test_the_self_test_notices_a_slip_that_equals_the_answer():
    def build(rng):
        slips = [Slip(5.001, "")]
        return Number(prompt="", hints=["a", "b"], solution="s", answer=5.0, slips=slips)

    assert "no fair variant" in problems_with(Definition("x", "1-1", "", "easy", build), 1)[0]


def test_a_failing_function_is_told_its_line_and_a_short_input():
    names = {"np": np}
    code = "def d(resid):\n    steps = np.diff(resid)\n    return np.dot(steps, resid)"
    exec(compile(code, "<a cell>", "exec"), names)
    assert "ValueError on line 3" in ck.exercise("write-durbin-watson").check(names["d"]).message
    for name in EXERCISES.all():
        if name.startswith("write-"):
            assert not re.search(r"[1-9]\d{7}", ck.exercise(name).check(lambda *_: 1 / 0).message)


def test_a_notebook_names_the_line_that_gets_the_table(monkeypatch):
    exercise = ck.exercise("take-a-case")
    monkeypatch.setattr(sys.modules["__main__"], "q6", exercise, raising=False)
    assert "<code>data = q6.data</code>" in exercise._repr_html_()
