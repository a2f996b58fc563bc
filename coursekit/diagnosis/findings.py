"""The verdict on each kind of fault, in words, with its evidence and its plot."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from coursekit.aliases import forwarding
from coursekit.diagnosis import pictures
from coursekit.diagnosis.case import Case
from coursekit.diagnosis.examination import Examination, examine
from coursekit.diagnosis.finding import (
    ALARM,
    AUTOCORRELATION,
    CLUSTERING,
    COLLINEARITY,
    FORM,
    HETEROSCEDASTICITY,
    INFLUENCE,
    NO_EVIDENCE,
    NOT_TESTED,
    NOTE,
    SEASONALITY,
    TRENDS,
    Finding,
)
from coursekit.diagnosis.influence_finding import influence_finding
from coursekit.diagnosis.screening import LEVEL, Family, Screening
from coursekit.diagnosis.structure_findings import (
    clustering_finding,
    error_ratios,
    seasonality_finding,
    time_is_unknown,
    trends_finding,
)
from coursekit.diagnosis.tangles import unfolded, vif_among_other_variables
from coursekit.errors import CourseError, listed
from coursekit.printing import Block, p_number, p_phrase
from coursekit.stats.autocorrelation.correlogram import estimate_rho
from coursekit.stats.autocorrelation.durbin_watson import d_statistic, durbin_watson
from coursekit.stats.model.fit import Fit
from coursekit.stats.multicollinearity.detection import vif

SHORT_SERIES = 100
__getattr__ = forwarding(__name__)
_SLIGHT_CURVE, _SLIGHT_ERROR = 0.01, 0.05
"""With many rows everything rejects: a share of the RSS, and a change in a standard error."""


def findings_of(case: Case, screening: Screening) -> dict[str, Finding]:
    """The findings, for a screening that the caller has run."""
    return findings_in(replace(examine(case), screening=screening))


def findings_in(examination: Examination) -> dict[str, Finding]:
    case, screening = examination.case, examination.screening
    findings = {
        FORM: _form(examination),
        AUTOCORRELATION: _autocorrelation(case, screening),
        HETEROSCEDASTICITY: _heteroscedasticity(case, screening),
    }
    return findings | {
        INFLUENCE: influence_finding(examination),
        COLLINEARITY: _collinearity(case),
        TRENDS: trends_finding(examination),
        SEASONALITY: seasonality_finding(examination),
        CLUSTERING: clustering_finding(case),
    }


def _sized(finding: Finding, fit: Fit, robust: Callable[[], Fit], name: str) -> Finding:
    """A fault in the errors matters as far as it changes the standard errors."""
    if finding.status != ALARM:
        return finding
    try:
        ratios = error_ratios(robust(), fit)
    except CourseError:
        return replace(finding, harm=_SLIGHT_ERROR)
    harm = float(max(ratios.max(), 1 / ratios.min()) - 1)
    size = f" The {name} errors are {ratios.min():.2f} to {ratios.max():.2f} times the usual ones."
    size = (
        size if len(ratios) > 1 else f" The {name} error is {ratios.max():.2f} times the usual one."
    )
    if harm < _SLIGHT_ERROR and fit.nobs >= 500:
        return replace(
            finding,
            status=NOTE,
            verdict=f"The tests reject, as they do with many rows, but little changes.{size}",
        )
    return replace(finding, verdict=finding.verdict + size, harm=max(harm, _SLIGHT_ERROR))


def _tested(family: Family, alarm: str, quiet: str, more: Callable[[], list[Block]]) -> Finding:
    if family.obstacle:
        return Finding(NOT_TESTED, family.obstacle)
    rows: dict[str, dict[str, Any]] = {}
    for each in family.evidence:
        result = each.result
        rows[each.test] = {
            "statistic": f"{result.distribution} = {result.statistic:.2f}",
            "p": p_number(result.pvalue),
        }
        if each.guarded_pvalue is not None:
            rows[each.test]["robust p"] = p_number(each.guarded_pvalue)
    if not family.rejects and family.pvalue < 0.05:
        quiet = (
            "The evidence is enough at 5%, but not at 1%. With several tests that can be chance, "
            "or it can be a real fault that this sample shows only weakly."
        )
    elif not family.rejects and any(each.result.pvalue < 0.05 for each in family.evidence):
        quiet = (
            "A test rejects at 5% in its usual form, but not in the robust form, which relies on "
            "fewer assumptions about the errors and has less power."
        )
    is_doubtful = family.pvalue < 0.05 or any(each.result.pvalue < 1e-4 for each in family.evidence)
    status = ALARM if family.rejects else NOTE if is_doubtful else NO_EVIDENCE
    evidence = [pd.DataFrame(rows).T, *more()]
    return Finding(status, alarm if family.rejects else quiet, evidence, family.pvalue)


def _form(examination: Examination) -> Finding:
    family, outcome = examination.screening.form, examination.case.outcome
    finding = _tested(
        family,
        "The model misses a curve or an interaction. The coefficients then describe the wrong "
        "shape, and no choice of standard errors repairs that.",
        "RESET finds no curvature. It can miss an omitted variable entirely.",
        lambda: [pictures.residuals(family.fit)],
    )
    if examination.needs_differences:
        verdict = (
            "Between series that wander, RESET finds curves that are not there. Deal with the "
            "trends first."
        )
        return Finding(NOT_TESTED, verdict, pvalue=finding.pvalue)
    if finding.status != ALARM:
        return finding
    rejecting = [each.result.details for each in family.evidence if each.pvalue < LEVEL]
    share = max(1 - each["rss_augmented"] / each["rss"] for each in rejecting)
    size = f" The added powers explain {share:.1%} of what the model leaves."
    if share < _SLIGHT_CURVE:
        return replace(
            finding,
            status=NOTE,
            verdict=f"RESET rejects, as it does with many rows, but the curve is slight.{size}",
        )
    if outcome.is_limited:
        verdict = (
            "RESET rejects, as it must when a line is fitted to such an outcome. The cure is the "
            f"model named above, not a square.{size}"
        )
        return replace(finding, status=NOTE, verdict=verdict)
    # A curve that explains a tenth ranks with errors that are wrong by a factor of two.
    return replace(
        finding,
        verdict=finding.verdict + size,
        harm=10 * share * (1 if finding.pvalue < 1e-3 else 0.25),
    )


def _autocorrelation(case: Case, screening: Screening) -> Finding:
    family = screening.autocorrelation
    if family is None:
        if case.is_panel:
            return Finding(
                NOT_TESTED,
                "Each period has several rows, so this is a panel. Errors clustered by unit allow "
                "for any autocorrelation within a unit.",
            )
        return Finding(
            NOT_TESTED,
            time_is_unknown(),
        )
    alarm = "The errors are correlated over time, so the usual standard errors cannot be trusted."
    if case.lagged_y:
        alarm = (
            f"The errors are autocorrelated and {case.lagged_y} is the lagged dependent variable, "
            "so OLS is biased even in large samples. HAC errors do not repair that."
        )

    def more() -> list[Block]:
        rho = estimate_rho(family.fit, "acf")
        remarks = ["These tests allow for curvature."] * screening.form.rejects
        remarks.append(f"The first autocorrelation of these residuals is {rho:.2f}.")
        if not case.lagged_y:
            remarks.append(
                f"Their Durbin–Watson d is {d_statistic(family.fit.solution.resid):.2f}."
            )
        return [" ".join(remarks), pictures.correlogram(family.fit)]

    finding = _tested(family, alarm, "Breusch–Godfrey finds no autocorrelation.", more)
    if finding.status in (NO_EVIDENCE, NOTE) and (exact := _durbin_watson_p(case, family)) < LEVEL:
        verdict = (
            "Breusch–Godfrey raises no alarm, but Durbin–Watson rejects (two-sided "
            f"{p_phrase(exact)}). In a short series it often has more power, though it assumes "
            "normal errors of constant variance and strictly exogenous regressors."
        )
        finding = replace(finding, status=ALARM if exact < LEVEL / 5 else NOTE, verdict=verdict)
    finding = _sized(finding, family.fit, family.fit.ewc, "cosine (HAC)")
    # OLS is then inefficient too and, with a lagged y, biased.
    floor = (
        abs(estimate_rho(family.fit, "acf")) * (3 if case.lagged_y else 1.5)
        if finding.status == ALARM
        else 0
    )
    return replace(finding, harm=max(finding.harm, floor))


def _durbin_watson_p(case: Case, family: Family) -> float:
    """In a short series, the exact test can see what Breusch–Godfrey misses."""
    fit = family.fit
    applies = not case.lagged_y and case.is_ols and fit.nobs <= SHORT_SERIES and fit.df_resid > 1
    return (
        durbin_watson(fit, "two-sided").pvalue
        if applies and fit.solution.spans(np.ones(fit.nobs))
        else 1
    )


def _heteroscedasticity(case: Case, screening: Screening) -> Finding:
    allowed = ["curvature"] * screening.form.rejects
    allowed += ["autocorrelation"] * (screening.rho is not None)
    remarks = [f"These tests allow for {' and '.join(allowed)}."] if allowed else []
    finding = _tested(
        screening.heteroscedasticity,
        "The spread of the errors changes with the regressors. That alone biases no coefficient, "
        "but the usual standard errors cannot be trusted.",
        "No sign that the spread of the errors changes with the regressors.",
        lambda: [*remarks, pictures.squared_residuals(screening.heteroscedasticity.fit)],
    )
    if case.is_binary and finding.status != ALARM:
        return replace(
            finding,
            status=NOTE,
            verdict="With two values, the variance is p(1 − p), whatever the tests say.",
        )
    fit = screening.form.fit
    return _sized(finding, fit, lambda: fit.robust("HC1"), "HC1")


def _collinearity(case: Case) -> Finding:
    fit = case.fit()
    try:
        factors = vif(fit).sort_values(ascending=False)
    except CourseError as error:
        return Finding(NOT_TESTED, str(error))
    if len(factors) == 1:
        return Finding(NO_EVIDENCE, "With a single regressor, there is none to be tangled with.")
    factors = factors[unfolded(factors.index)]
    table = pd.DataFrame({"VIF": factors, "standard error ×": np.sqrt(factors)}).head(6)
    evidence: list[Block] = [table.map("{:.1f}".format), pictures.vifs(factors.head(8))]
    high = list(factors.index[factors > 10])
    if not high:
        return Finding(NO_EVIDENCE, f"The largest VIF is {factors.max():.1f}.", evidence)
    tangled = [
        term for term, value in vif_among_other_variables(case.design, high).items() if value > 10
    ]
    if not tangled:
        verdict = (
            f"The large VIFs of {listed(high)} come with the model's design: from a variable's own "
            "powers and products, or from dummies. That is no fault. Test a variable and its "
            "powers together; beside dummies, a slope rests on the variation within their groups."
        )
        return Finding(NOTE, verdict, evidence)
    verdict = (
        f"The other regressors nearly determine {listed(tangled)}. That biases nothing, and the "
        "standard errors already show the price. It matters only if an interval that you need is "
        "too wide."
    )
    is_precise_anyway = (fit.tvalues[tangled].abs() > 5).all()
    return Finding(
        NOTE if is_precise_anyway else ALARM,
        verdict,
        evidence,
        0.001,
        _SLIGHT_ERROR * (4 if factors[tangled].max() > 30 else 0.9),
    )
