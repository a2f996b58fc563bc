"""The words and tables that this chapter's results print."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from coursekit.arrays import Array, plain
from coursekit.errors import warn
from coursekit.printing import Block, number
from coursekit.stats._numerics.exact_durbin_watson import d_bounds
from coursekit.stats.model.design import Design
from coursekit.stats.model.least_squares import Solution
from coursekit.stats.model.results import Distribution, TestResult, auxiliary_table

NO_AUTOCORRELATION = "the errors are not autocorrelated"


def runs(
    z: Array,
    distribution: Distribution,
    finding: str,
    above: Array,
    n: int,
    count: Array,
    mean: Array,
    variance: Array,
) -> TestResult:
    def steps() -> list[Block]:
        return [
            f"1. n₁ = {above:.0f} positive and n₂ = {n - above:.0f} negative residuals form "
            f"{count} runs.",
            f"2. In random order, the number of runs has mean 2n₁n₂/n + 1 = {mean:.4f} and "
            f"variance 2n₁n₂(2n₁n₂ − n)/(n²(n − 1)) = {variance:.4f}.",
            f"3. z = ({count} − {mean:.4f}) / √{variance:.4f}.",
        ]

    null = "the signs of the errors are in random order"
    details = {"runs": plain(count), "mean": plain(mean), "variance": plain(variance)}
    return TestResult("Runs test", null, finding, "z", z, distribution, steps, details)


def ljung_box(
    distribution: Distribution, n: int, r: Array, terms: Array, fitted: int
) -> TestResult:
    lags = r.shape[-1]

    def steps() -> list[Block]:
        table = pd.DataFrame(
            {"r": r, "n(n + 2)r²/(n − s)": terms}, [f"lag {s + 1}" for s in range(lags)]
        )
        df = f" Its df are the {lags} lags less the {fitted} fitted." * bool(fitted)
        return [
            f"1. Compute the autocorrelations; n = {n}.",
            table,
            f"2. Q sums the last column.{df}",
        ]

    null = f"{NO_AUTOCORRELATION} up to lag {lags}"
    return TestResult(
        "Ljung–Box test", null, "autocorrelation", "Q", terms.sum(axis=-1), distribution, steps
    )


def durbin_watson(
    d: Array,
    distribution: Distribution,
    finding: str,
    solution: Solution,
    alternative: str = "positive",
) -> TestResult:
    def notes() -> list[str]:
        if not solution.spans(np.ones(solution.n)):
            return ["The bounds dL and dU do not apply without an ordinary intercept."]
        lower, upper = d_bounds(solution.n, solution.k - 1, 0.05)
        zone = _zone(float(d), lower, upper)
        lines = [
            f"One-sided 5% bounds for n = {solution.n}, k = {solution.k - 1}: dL = {lower:.3f}, "
            f"dU = {upper:.3f}. Zone: {zone}."
        ]
        other = {"positive": "negative", "negative": "positive"}.get(alternative)
        if zone == f"{other} autocorrelation":
            lines.append(
                f"The p-value looks only for {alternative} autocorrelation, and d points the other "
                f'way. To test for that, add alternative="{other}".'
            )
        return lines

    def steps() -> list[Block]:
        return [
            f"1. d = Σ(ûₜ − ûₜ₋₁)² / Σûₜ² = {number(d * solution.rss)} / {number(solution.rss)}.",
            f"2. That implies ρ̂ ≈ 1 − d/2 = {1 - d / 2:.4f}.",
            *notes(),
        ]

    return TestResult(
        "Durbin–Watson test", NO_AUTOCORRELATION, finding, "d", d, distribution, steps, {}, notes
    )


def _zone(d: float, lower: float, upper: float) -> str:
    nearest = min(d, 4 - d)
    if nearest < lower:
        return f"{'positive' if d < 2 else 'negative'} autocorrelation"
    return "inconclusive" if nearest <= upper else "do not reject"


def side(alternative: str) -> str:
    return {"positive": "lower tail", "negative": "upper tail"}.get(alternative, "both tails")


def von_neumann(
    ratio: Array, distribution: Distribution, finding: str, mean: float, variance: float, z: Array
) -> TestResult:
    def steps() -> list[Block]:
        return [
            f"1. The ratio is [Σ(ûₜ − ûₜ₋₁)²/(n − 1)] / [Σ(ûₜ − ū)²/n] = {ratio:.4f}.",
            f"2. For independent draws, its mean is 2n/(n − 1) = {mean:.4f} and its variance is "
            f"4n²(n − 2)/((n + 1)(n − 1)³) = {variance:.4f}.",
            f"3. z = ({ratio:.4f} − {mean:.4f}) / √{variance:.4f} = {z:.4f}.",
        ]

    details = {"z": plain(z), "mean": mean, "variance": variance}
    return TestResult(
        "Von Neumann test",
        NO_AUTOCORRELATION,
        finding,
        "ratio",
        ratio,
        distribution,
        steps,
        details,
    )


def berenblutt_webb(
    g: Array, distribution: Distribution, levels: Solution, differences: Solution
) -> TestResult:
    def notes() -> list[str]:
        lower, _ = d_bounds(levels.n, differences.k, 0.05)
        place = "below" if g < lower else "not below"
        return [f"The textbook rule keeps ρ = 1 when g is below dL = {lower:.3f}; g is {place} it."]

    def steps() -> list[Block]:
        return [
            f"1. The regression in levels has RSS = {number(levels.rss)}.",
            f"2. In first differences, without an intercept, RSS = {number(differences.rss)}.",
            f"3. g = {number(differences.rss)} / {number(levels.rss)}.",
            *notes(),
        ]

    null = "ρ = 1 (the errors are a random walk)"
    return TestResult(
        "Berenblutt–Webb test", null, "ρ below 1", "g", g, distribution, steps, {}, notes
    )


def durbin_h(
    h: Array,
    distribution: Distribution,
    finding: str,
    lagged: str,
    n: int,
    rho: Array,
    variance: Array,
) -> TestResult:
    def steps() -> list[Block]:
        return [
            f"1. ρ̂ = 1 − d/2 = {rho:.4f}.",
            f"2. The coefficient on {lagged} has estimated variance V = {number(variance)}.",
            f"3. h = ρ̂√(n/(1 − nV)) = {rho:.4f} × √({n}/(1 − {n * variance:.4f})).",
        ]

    details = {"rho": plain(rho), "variance": plain(variance)}
    return TestResult(
        "Durbin's h test", NO_AUTOCORRELATION, finding, "h", h, distribution, steps, details
    )


def durbin_m(t: Array, distribution: Distribution, auxiliary: Solution) -> TestResult:
    def steps() -> list[Block]:
        return [
            "1. Regress ûₜ on the regressors and ûₜ₋₁, without the first row.",
            auxiliary_table(auxiliary),
            f"2. t = {number(float(auxiliary.params[-1]))} / {number(float(auxiliary.bse[-1]))}.",
        ]

    return TestResult(
        "Durbin's m test", NO_AUTOCORRELATION, "autocorrelation", "t", t, distribution, steps
    )


def breusch_godfrey(
    statistic: Array,
    distribution: Distribution,
    form: str,
    order: int,
    presample: str,
    auxiliary: Solution,
    restricted_rss: Array,
    rsquared: Array,
) -> TestResult:
    rows = auxiliary.n

    def steps() -> list[Block]:
        start = (
            "with zeros before the sample" if presample == "zero" else f"from row {order + 1} on"
        )
        with_lags, without = number(auxiliary.rss), number(restricted_rss)
        return [
            f"1. Regress ûₜ on the regressors and {order} lag{'s' * (order != 1)} of û, {start}.",
            auxiliary_table(auxiliary),
            f"2. F = (({without} − {with_lags})/{order}) / ({with_lags}/{auxiliary.df_resid}), "
            "from the RSS without and with the lags."
            if form == "f"
            else f"2. LM = rows × R² = {rows} × {rsquared:.4f}.",
        ]

    misfit = rows * (np.log(2 * np.pi * auxiliary.rss / rows) + 1)
    return TestResult(
        f"Breusch–Godfrey test of order {order}",
        f"{NO_AUTOCORRELATION} up to lag {order}",
        "autocorrelation",
        form.upper(),
        statistic,
        distribution,
        steps,
        {
            "rsquared": plain(rsquared),
            "aic": plain(misfit + 2 * auxiliary.k),
            "bic": plain(misfit + np.log(rows) * auxiliary.k),
        },
        auxiliary=auxiliary,
    )


def adf(
    t: Array,
    distribution: Distribution,
    lags: int,
    by_aic: bool,
    trend: str,
    regression: Callable[[], Solution],
) -> TestResult:
    terms, centre = (
        ("an intercept", "a constant mean")
        if trend == "c"
        else ("an intercept, a trend", "a trend")
    )
    return TestResult(
        "Augmented Dickey–Fuller test",
        "the series has a unit root",
        f"stationarity around {centre}",
        "t",
        t,
        distribution,
        lambda: _unit_root_steps(
            f"the change in the series on {terms}, its last level", lags, regression()
        ),
        {"lags": lags},
        lambda: [f"The regression has {terms} and {_lags(lags)}{', chosen by AIC' * by_aic}."],
    )


def engle_granger(
    t: Array,
    distribution: Distribution,
    lags: int,
    by_aic: bool,
    trend: str,
    series: int,
    regression: Callable[[], Solution],
) -> TestResult:
    return TestResult(
        "Engle–Granger test",
        "no cointegration (the errors have a unit root)",
        "cointegration",
        "t",
        t,
        distribution,
        lambda: _unit_root_steps(
            "the change in the residuals on their last level", lags, regression()
        ),
        {"lags": lags, "series": series},
        lambda: [
            f"The regression has {_lags(lags)}{', chosen by AIC' * by_aic}. The p-value is for "
            f"{series} series with unit roots{' and a trend' * (trend == 'ct')}."
        ],
    )


def _lags(count: int) -> str:
    return f"{count} lagged change{'s' * (count != 1)}"


def _unit_root_steps(regress: str, lags: int, regression: Solution) -> list[Block]:
    level = regression.names.index("level(t−1)")
    slope, error = regression.params[level], regression.bse[level]
    return [
        f"1. Regress {regress} and {_lags(lags)}, on {regression.n} rows.",
        auxiliary_table(regression).drop(columns="p"),
        f"2. The t of the level is {number(slope)} / {number(error)}. Under the null it does not "
        "follow Student's t, so the usual p-value would be far too small.",
    ]


def search_remark(method: str, design: Design, converged: Array, source: str, trouble: str) -> str:
    """How ρ was found. A search that did not settle also draws a warning."""
    if converged.all():
        return f", {source}"
    where = f" in {np.sum(~converged)} of {len(converged)} samples" if design.is_batch else ""
    warn(f"{method}: {trouble}{where}. Try ck.first_difference, or reconsider the model.")
    return f", {source}. Not converged: {trouble}"
