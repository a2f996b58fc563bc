import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

import coursekit as ck
from coursekit.cli import main
from coursekit.simulation import Errors
from false_alarms import BETA, PLAIN, SCENARIOS

FORMULA = "y ~ x1 + x2"
SERIES = replace(PLAIN, errors=Errors(ar=0.7)).sample(1).assign(year=range(1801, 2001))


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in SCENARIOS if "2,000" not in name])
def test_few_false_alarms_and_the_right_main_fault(name):
    scenario = SCENARIOS[name]
    # A true false alarm rate of 5 to 8% is too near the bar to be judged from 100 samples.
    samples = 100 if scenario.fault else 200
    assert scenario.main_findings(samples)[scenario.fault] >= 0.9 * samples


def test_autocorrelation_is_tested_only_with_a_time_and_then_in_its_order():
    assert ck.diagnose(ck.ols(FORMULA, SERIES)).findings["autocorrelation"].status == "not tested"
    shuffled = ck.diagnose(ck.ols(FORMULA, SERIES.sample(frac=1, random_state=0)), time="year")
    assert shuffled.main == "autocorrelation"
    assert shuffled.data.year.is_monotonic_increasing


def test_a_curve_in_time_is_blamed_on_the_form():
    world = replace(PLAIN, beta=BETA | {"I(x1**2)": 1})
    fit = ck.ols(FORMULA, world.sample(2).sort_values("x1").assign(t=range(200)))
    assert ck.breusch_godfrey(fit).pvalue < 1e-4
    assert ck.diagnose(fit, time="t").alarms == ["functional form"]


def test_durbin_watson_is_not_used_with_a_lagged_y():
    data = SERIES.assign(before=SERIES.y.shift())
    static, dynamic = (
        words_of(ck.diagnose(ck.ols(formula, data), time="year"))
        for formula in (FORMULA, f"{FORMULA} + before")
    )
    assert "Durbin–Watson d is" in static
    assert "Durbin–Watson d is" not in dynamic


def test_a_small_sample_is_called_small_and_silence_is_no_proof():
    text = words_of(ck.diagnose(ck.ols(FORMULA, PLAIN.sample(0)[:15])))
    assert "too small to tell" in text
    assert "no proof" in text


def test_a_statsmodels_result_gives_the_same_report():
    fits = (smf.ols(FORMULA, SERIES).fit(), ck.ols(FORMULA, SERIES))
    theirs, ours = (ck.diagnose(fit, time="year") for fit in fits)
    assert repr(theirs) == repr(ours)


@pytest.mark.parametrize(
    ("name", "formula", "flags"),
    [
        ("engel", "food ~ income", []),
        ("wages_productivity", "wage ~ productivity", ["--time", "year"]),
        ("public_schools", "expenditure ~ income + I(income**2)", []),
        ("pupils", "score ~ iq + ses", ["--cluster", "classroom"]),
        ("grunfeld", "invest ~ value + capital", ["--cluster", "firm", "--time", "year"]),
    ],
)
def test_the_printed_next_step_runs(name, formula, flags, tmp_path, capsys):
    ck.load(name)[::-1].to_csv(tmp_path / "d.csv", index=False, sep=";", decimal=",")
    assert main(["diagnose", str(tmp_path / "d.csv"), formula, *flags]) == 0
    lines = capsys.readouterr().out.partition("Next step\n")[2].splitlines()
    names = {}
    exec("\n".join(line[4:] for line in lines if line.startswith("    ")), names)
    assert any(hasattr(value, "bse") for value in names.values())


def test_the_page_is_self_contained_and_keeps_names_as_text(tmp_path):
    SERIES.rename(columns={"x1": "<b>$x$"}).to_csv(tmp_path / "d.csv", index=False)
    words = [tmp_path / "d.csv", "y ~ `<b>$x$`", "--time", "year", "--html", tmp_path / "r.html"]
    assert main(["diagnose", *map(str, words)]) == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;$x$" in page
    assert "<b>" not in page
    assert page.count("src=") == page.count('src="data:image/png') >= 3


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["gone.csv", FORMULA], "no file"),
        (["d.csv", "y ~ x11"], "Did you mean 'x1'"),
        (["d.csv", "y ~ (x1"], "formula"),
        (["d.csv", FORMULA, "--time", "yaer"], "Did you mean 'year'"),
        (["d.csv", FORMULA, "--html", "d.csv"], "not a report"),
        (["d.csv", "y ~ C(x1):C(x2):C(year)"], "too large"),
    ],
)
def test_the_command_fails_in_one_line(words, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    SERIES.to_csv("d.csv", index=False)
    assert main(["diagnose", *words]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert np.allclose(pd.read_csv("d.csv"), SERIES)


def test_fitting_and_diagnosing_load_no_heavy_library():
    code = (
        "import sys, coursekit as ck\nprint(ck.diagnose(ck.ols('food ~ income', ck.load('engel'))))"
    )
    code += "\nassert not {'matplotlib', 'ipywidgets', 'statsmodels'} & set(sys.modules)"
    result = subprocess.run([sys.executable, "-X", "utf8", "-c", code], capture_output=True)
    assert result.returncode == 0, result.stderr


def words_of(report):
    return " ".join(repr(report).split())


def test_a_lag_is_refused_in_a_panel_and_remarked_on_without_a_time():
    with pytest.warns(ck.CourseWarning, match="by=unit"):
        fit = ck.ols("invest ~ lag(invest)", ck.load("grunfeld"))
    with pytest.raises(ck.CourseError, match="mix up the units"), pytest.warns(match="by=firm"):
        ck.diagnose(fit, time="year", cluster="firm")
    assert "row above" in words_of(ck.diagnose(fit))


@pytest.mark.parametrize("kind", ["HC1", "HAC", "cluster"])
def test_a_statsmodels_result_keeps_its_standard_errors(kind):
    data = ck.load("grunfeld").drop(columns="year")
    options = {"HAC": {"maxlags": 3}, "cluster": {"groups": pd.factorize(data.firm)[0]}}
    result = smf.ols("invest ~ value", data).fit(cov_type=kind, cov_kwds=options.get(kind))
    report = ck.diagnose(result)
    assert np.allclose(report.remedies["As fitted"].bse, result.bse)
    assert 'clustered("firm")' in report.code
    assert ("You named no groups" in words_of(report)) == (kind != "cluster")


def test_statsmodels_fitted_to_arrays():
    y, X = SERIES.y.to_numpy(copy=True), sm.add_constant(SERIES[["x1", "x2"]].to_numpy())
    result = sm.OLS(y, X).fit()
    names = {"ck": ck, "report": ck.diagnose(result)}
    exec(names["report"].code, names)
    assert np.allclose(names["fit"].params, result.params)
    y[3] = np.nan
    with pytest.raises(ck.CourseError, match="missing"):
        ck.diagnose(sm.OLS(y, X).fit())


def test_a_typing_error_comes_before_autocorrelation():
    data = SERIES.assign(x1=SERIES.x1.mask(SERIES.index == 7, 500))
    report = ck.diagnose(ck.ols(FORMULA, data), time="year")
    assert (report.main, "autocorrelation" in report.alarms) == ("influential rows", True)


def test_remedies_that_would_mislead_are_not_offered():
    pulse = ck.diagnose(ck.ols(f"{FORMULA} + I(1 * (year == 1850))", SERIES), time="year")
    assert list(pulse.remedies) == ["As fitted", "Prais–Winsten"]
    binary = ck.diagnose(ck.ols("I(1 * (y > 2)) ~ x1 + x2", SERIES))
    assert list(binary.remedies) == ["As fitted", "HC3"]
    assert "only two values" in words_of(binary)


def test_a_doubtful_column_that_is_not_used_stops_nothing(tmp_path, capsys):
    SERIES.assign(day="03/04/2020").to_csv(tmp_path / "d.csv", index=False)
    assert main(["diagnose", str(tmp_path / "d.csv"), FORMULA]) == 0
    assert 'text=["day"]' in capsys.readouterr().out


ICE = ck.load("icecream")
BENT = ICE.assign(
    consumption=(ICE.consumption + (ICE.temperature - 49) ** 2 / 900).mask(ICE.index == 11, 400)
)


@pytest.mark.parametrize(
    "cluster", [None, ICE.period // 5, np.arange(30) % 6], ids=["none", "series", "array"]
)
@pytest.mark.parametrize(
    "formula", ["consumption ~ temperature", "consumption ~ lag(income) + center(temperature)"]
)
@pytest.mark.filterwarnings("ignore:Each lag or difference")
def test_the_code_reproduces_every_column_of_the_table(formula, cluster):
    report = ck.diagnose(ck.ols(formula, BENT), cluster=cluster)
    names = {"ck": ck, "data": BENT}
    exec(report.code, names)
    variables = {
        "Added term": "fit",
        "Without rows": "without",
        "HC3": "robust",
        "Clustered": "clustered",
        "CR2": "few_clusters",
        "FGLS": "weighted",
    }
    assert {"Added term", "Without rows"} <= report.remedies.keys()
    for label, fit in list(report.remedies.items())[1:]:
        assert_allclose(
            [names[variables[label]].params, names[variables[label]].bse], [fit.params, fit.bse]
        )


def test_an_outcome_that_is_a_log_already_is_not_logged_again():
    rng = np.random.default_rng(0)
    x = rng.uniform(-1, 1, 300)
    data = pd.DataFrame({"x": x, "y": 6 + x + 0.2 * x**2 + rng.normal(0, 0.05, 300)})
    assert "log(y)" not in ck.diagnose(ck.ols("y ~ x", data)).code


def test_a_skewed_outcome_does_not_excuse_a_wild_regressor():
    rng = np.random.default_rng(0)
    x = rng.uniform(1, 20, 500)
    data = pd.DataFrame({"x": x, "y": rng.poisson(x) * (rng.random(500) < 0.5)})
    data.loc[77, ["x", "y"]] = 10_000, 3
    report = ck.diagnose(ck.ols("y ~ x", data))
    assert report.main == "influential rows"
    assert "row 77" in report.findings["influential rows"].verdict
