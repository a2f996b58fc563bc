"""Printing where the output has no Greek letters, as on Windows when it goes to a file."""

import io
import os
import subprocess
import sys
from contextlib import redirect_stdout

import pandas as pd
import pytest

import coursekit as ck
from coursekit import resources
from coursekit.printing import Printout


def printed(value, encoding="cp1252"):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding, newline="\n")) as stream:
        print(value, end="", flush=True)
        return stream.buffer.getvalue().decode(encoding)


def redirected(*arguments):
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    result = subprocess.run([sys.executable, *arguments], capture_output=True, env=environment)
    assert result.returncode == 0, result.stderr
    return result.stdout.decode("cp1252")


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        ("χ²(2) ≥ −1", "chi2(2) >= -1"),
        ("uₜ = ρuₜ₋₁ + εₜ", "u_t = rho u_(t-1) + epsilon_t"),
        ("ρ̂, ŷ and (X′X)⁻¹", "rho_hat, y_hat and (X'X)^-1"),
        ("Σe² / √n", "sum e² / sqrt n"),
        ("R², Année and Durbin–Watson", "R², Année and Durbin–Watson"),
        ("Dvořák, 価", "Dvorák, \\u4fa1"),
    ],
)
def test_only_what_cannot_be_written_is_spelled_out(text, spelled):
    assert printed(Printout([text])) == spelled
    assert printed(Printout([text]), "utf-8") == text


def test_a_tables_columns_stay_in_line():
    lines = printed(Printout([pd.DataFrame({"χ²": [1.0, 2.0]}, index=["ρ", "b"])])).splitlines()
    assert lines == ["       chi2", "rho  1.0000", "b    2.0000"]


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_each_of_our_results_has_a_readable_spelling(encoding):
    formula, data = "consumption ~ income + price + temperature", ck.load("icecream")
    fit = ck.ols(formula, data)
    tests = "white breusch_pagan durbin_watson von_neumann berenblutt_webb runs durbin_m acf"
    tests += " breusch_godfrey ljung_box reset collinearity engle_granger"
    estimators = "fgls cochrane_orcutt prais_winsten hildreth_lu durbin_two_step"
    results = [getattr(ck, name)(fit) for name in tests.split()]
    results += [getattr(ck, name)(formula, data) for name in estimators.split()]
    results += [fit.hac(), fit.ewc(), ck.diagnose(fit, time="period"), ck.progress()]
    for result in results:
        if not isinstance(result, pd.DataFrame | pd.Series):
            assert "\\" not in printed(result, encoding)


def test_every_exercise_can_be_printed():
    for name in ck.list_exercises():
        exercise = ck.exercise(name)
        for part in (exercise, exercise.hint(), exercise.solution(), exercise.check("A")):
            assert printed(part).count("\\u") == repr(part).count("\\u"), name


def test_a_script_can_print_the_parts_of_a_result_too():
    script = (
        "import coursekit as ck\n"
        "fit = ck.ols('food ~ income', ck.load('engel'))\n"
        "print([ck.white(fit)], fit.params.rename({'income': '\\u03b2'}))"
    )
    output = redirected("-c", script)
    assert "chi2" in output
    assert "beta" in output


def test_the_command_line():
    file = resources.ROOT / "data/engel.csv"
    output = redirected("-m", "coursekit", "diagnose", str(file), "food ~ income")
    assert "chi2" in output
    assert output.count("?") == output.count("change?")
