"""The verdicts on trends, seasons and groups."""

import numpy as np
import pandas as pd

from coursekit.arrays import Array, sum_of_squares
from coursekit.controls import setting
from coursekit.diagnosis.case import Case
from coursekit.diagnosis.examination import Examination
from coursekit.diagnosis.finding import ALARM, NO_EVIDENCE, NOT_TESTED, NOTE, Finding
from coursekit.diagnosis.tangles import unfolded
from coursekit.errors import CourseError, listed
from coursekit.printing import p_phrase
from coursekit.stats.model.fit import Fit
from coursekit.stats.model.results import chi_squared, f_distribution

FEW_CLUSTERS = 50
_BEFORE_THE_ERRORS = 100
"""Trends and seasons change what is estimated, which outranks any fault in a standard error."""


def time_is_unknown() -> str:
    return (
        "The time order is not known. If the rows are periods, name their column with "
        f"{setting('time')}."
    )


def trends_finding(examination: Examination) -> Finding:
    trends, response = examination.trends, examination.case.design.response
    if trends is None:
        return Finding(NOT_TESTED, _why_not(examination.case))
    test = trends.cointegration
    tied = f" Engle–Granger's test of cointegration gives {p_phrase(test.pvalue)}." if test else ""
    if trends.needs_differences:
        verdict = (
            f"Dickey–Fuller does not reject a unit root in {listed(trends.wandering)}"
            + (
                f", and the residuals' autocorrelation is {trends.rho:.2f}"
                if not examination.case.lagged_y
                else ""
            )
            + f".{tied} A regression between such series can look excellent and mean nothing, and "
            "its t statistics cannot be trusted. See what survives in differences."
        )
        return Finding(ALARM, verdict, [], 0, _BEFORE_THE_ERRORS)
    if trends.needs_trend:
        verdict = (
            f"{listed(trends.trending)} {'follow' if len(trends.trending) > 1 else 'follows'} a "
            f"trend, and the model has none. An added trend has {p_phrase(trends.trend_pvalue)}. A "
            "regressor that trends too can take the credit for the passing of time."
        )
        return Finding(ALARM, verdict, [], trends.trend_pvalue, _BEFORE_THE_ERRORS)
    if len(trends.wandering) > 1:
        verdict = (
            f"Dickey–Fuller does not reject a unit root in {listed(trends.wandering)}, but the "
            f"residuals are far less persistent.{tied} The levels may well belong together, though "
            "their t statistics are only approximate."
        )
        return Finding(NOTE, verdict)
    if trends.wandering:
        return Finding(
            NOTE,
            f"Dickey–Fuller does not reject a unit root in {response}. See whether the results "
            "hold in differences.",
        )
    return Finding(
        NO_EVIDENCE, f"No sign that {response} wanders, or has a trend that the model lacks."
    )


def seasonality_finding(examination: Examination) -> Finding:
    seasons, periods = examination.seasons, examination.case.periods
    if examination.trends is None or not periods:
        return Finding(
            NOT_TESTED,
            "Such periods have no seasons." if examination.trends else _why_not(examination.case),
        )
    if seasons is None:
        return Finding(
            NO_EVIDENCE, f"No pattern repeats every {' or '.join(map(str, periods))} periods."
        )
    verdict = (
        f"A pattern repeats every {seasons.period} periods ({p_phrase(seasons.pvalue)}), and "
        f"makes up {seasons.share:.0%} of the residual variance. Add seasonal dummies; the other "
        "tests allow for them."
    )
    harm = (
        _BEFORE_THE_ERRORS * (2 if seasons.share > 0.5 else 0.5 if seasons.share > 0.15 else 0)
        + seasons.share
    )
    return Finding(ALARM if seasons.share > 0.02 else NOTE, verdict, [], seasons.pvalue, harm)


def clustering_finding(case: Case) -> Finding:
    if not case.clusters:
        return Finding(
            NOT_TESTED,
            "No groups are known. If rows share a class, firm or region, name that column with "
            f"{setting('cluster')}.",
        )
    fit, (name, labels) = case.fit(), case.clusters[0]
    count = min(len(pd.unique(each)) for _, each in case.clusters)
    guess = ""
    if case.guessed:
        kind = "a panel's unit" if case.is_panel else "a label of groups"
        guess = f"You named no groups, but {name} looks like {kind}. "
    try:
        clustered = fit.clustered([each for _, each in case.clusters])
        ratios, beyond_rows = (
            error_ratios(clustered, fit),
            error_ratios(clustered, fit.robust("HC1")),
        )
    except CourseError as error:
        return Finding(NOT_TESTED, f"{guess}{error}")
    # With independent rows, a clustered variance is roughly the robust one times χ²/df.
    pvalue = min(
        float(chi_squared(count - 1).tail(beyond_rows.max() ** 2 * (count - 1))) * len(ratios), 1
    )
    verdict = (
        f"{guess}Clustering by {name} ({count} clusters) multiplies the standard error of "
        f"{ratios.idxmax()} by {ratios.max():.2f}."
    )
    few = " With so few clusters, prefer CR2 or the wild bootstrap." * (count < FEW_CLUSTERS)
    if pvalue < 0.01 and min(ratios.max(), beyond_rows.max()) > 1.15:
        status = NOTE if case.guessed and not case.is_panel else ALARM
        why = " Rows of one cluster are not independent, so the usual errors claim too much."
        return Finding(status, verdict + why + few, [], pvalue, float(ratios.max() - 1) * 1.5)
    if (
        pvalue < 0.2
        or _shares_a_shock(fit.solution.resid, labels)
        or (case.is_panel and case.guessed)
    ):
        return Finding(
            NOTE,
            f"{verdict} Cluster if the rows were sampled or treated in these groups.{few}",
            [],
            pvalue,
        )
    return Finding(NO_EVIDENCE, f"{verdict} That is within chance.{few}", [], pvalue)


def error_ratios(robust: Fit, usual: Fit) -> pd.Series:
    """Each slope's standard error under one covariance over that under another."""
    ratios = (robust.bse / usual.bse)[unfolded(usual.params.index)].dropna()
    return ratios.drop("Intercept", errors="ignore") if len(ratios) > 1 else ratios


def _shares_a_shock(resid: Array, labels: Array) -> bool:
    codes = pd.factorize(labels)[0]
    count = int(codes.max()) + 1
    between = np.sum(np.bincount(codes, resid) ** 2 / np.bincount(codes))
    within = max(float(sum_of_squares(resid) - between), 1e-300) / max(len(resid) - count, 1)
    return bool(
        f_distribution(count - 1, len(resid) - count).tail(between / (count - 1) / within) < 0.001
    )


def _why_not(case: Case) -> str:
    if case.is_panel:
        return "The rows are a panel, not one series."
    if case.time is None:
        return time_is_unknown()
    return "This is tested for an OLS fit to a continuous outcome."
