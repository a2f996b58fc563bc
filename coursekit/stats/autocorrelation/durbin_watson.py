"""Durbin and Watson's d, its bounds, and the tests that are built like it."""

from functools import partial

import numpy as np
from scipy import special

from coursekit.arguments import probability
from coursekit.arrays import Array, centred, sum_of_squares
from coursekit.habits import with_pointers
from coursekit.stats._numerics.exact_durbin_watson import d_bounds, d_tails, g_upper_tail
from coursekit.stats.autocorrelation import checks, working
from coursekit.stats.model.adapters import FitLike, as_fit, leaves_errors_unused
from coursekit.stats.model.fit import require_intercept
from coursekit.stats.model.least_squares import least_squares
from coursekit.stats.model.results import Distribution, TestResult, sided, tail_for


def d_statistic(resid: Array) -> Array:
    return sum_of_squares(np.diff(resid)) / sum_of_squares(resid)


@leaves_errors_unused
def durbin_watson(fit: FitLike, alternative: str = "positive") -> TestResult:
    """The test of d = Σ(ûₜ − ûₜ₋₁)² / Σûₜ², with the p-value that is exact for these regressors.

    It assumes normal errors and strictly exogenous regressors, so no lagged dependent variable.

    Parameters:
        fit: The regression, with its rows in time order.
        alternative: "positive", "negative" or "two-sided".

    Source: Durbin and Watson (1950, 1951).

    >>> fit = ck.ols("wage ~ productivity", ck.load("wages_productivity"))
    >>> round(ck.durbin_watson(fit).statistic, 4)
    0.1229
    """
    fit = as_fit(fit)
    solution = checks.long_enough(fit)
    alternative, finding = sided(alternative)
    checks.warn_if_d_misleads(fit)
    d = d_statistic(solution.resid)
    distribution = Distribution(
        f"its exact distribution ({working.side(alternative)})",
        None,
        lambda value: tail_for(alternative, *d_tails(value, solution.Q)),
    )
    return working.durbin_watson(d, distribution, finding, solution, alternative)


@with_pointers
def dw_bounds(n: int, k: int, alpha: float = 0.05) -> tuple[float, float]:
    """The one-sided bounds (dL, dU): the least and greatest critical d over all regressors.

    Parameters:
        n: The number of rows.
        k: The number of slopes, besides an intercept.
        alpha: The level of the test.

    Source: Durbin and Watson (1951); Savin and White (1977).

    >>> [round(bound, 2) for bound in ck.dw_bounds(50, 4)]
    [1.38, 1.72]
    """
    return d_bounds(*checks.size_for_bounds(n, k), probability("alpha", alpha))


@leaves_errors_unused
def von_neumann(fit: FitLike, alternative: str = "positive") -> TestResult:
    """Von Neumann's ratio of the mean squared step to the variance, dn/(n − 1), taken as normal.

    Parameters:
        fit: A regression with an intercept, with its rows in time order.
        alternative: "positive", "negative" or "two-sided".

    Source: von Neumann (1941).

    >>> fit = ck.ols("wage ~ productivity", ck.load("wages_productivity"))
    >>> round(ck.von_neumann(fit).statistic, 4)
    0.1261
    """
    fit = as_fit(fit)
    require_intercept(fit, "Von Neumann's test")
    resid, n = checks.long_enough(fit).resid, fit.nobs
    alternative, finding = sided(alternative)
    ratio = d_statistic(centred(resid)) * n / (n - 1)
    mean, variance = 2 * n / (n - 1), 4 * n**2 * (n - 2) / ((n + 1) * (n - 1) ** 3)
    z = (ratio - mean) / np.sqrt(variance)
    distribution = Distribution(
        f"N({mean:.4f}, {variance:.4f}) ({working.side(alternative)})",
        None,
        lambda _: tail_for(alternative, special.ndtr(z), special.ndtr(-z)),
    )
    return working.von_neumann(ratio, distribution, finding, mean, variance, z)


@leaves_errors_unused
def berenblutt_webb(fit: FitLike) -> TestResult:
    """Test ρ = 1 by g, the RSS in first differences over the RSS in levels. Large g rejects.

    Textbooks set g against the Durbin–Watson bounds, which are built for ρ = 0. The p-value here
    is exact under the test's own null, errors that follow a normal random walk.

    Parameters:
        fit: The OLS regression in levels, with an intercept.

    Source: Berenblutt and Webb (1973).

    >>> fit = ck.ols("wage ~ productivity", ck.load("wages_productivity"))
    >>> round(ck.berenblutt_webb(fit).statistic, 4)
    0.1229
    """
    fit = as_fit(fit)
    levels = checks.in_levels(fit, "Berenblutt–Webb")
    slopes, names = levels.X[..., fit.design.slopes], [levels.names[j] for j in fit.design.slopes]
    differences = least_squares(np.diff(levels.y), np.diff(slopes, axis=-2), names)
    g = differences.rss / levels.rss
    distribution = Distribution(
        "its exact distribution at ρ = 1", None, partial(g_upper_tail, slopes=slopes)
    )
    return working.berenblutt_webb(g, distribution, levels, differences)
