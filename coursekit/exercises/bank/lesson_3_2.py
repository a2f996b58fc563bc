"""Lesson 3-2: runs, the correlogram and the Durbin–Watson test."""

import numpy as np
import pandas as pd
from numpy.random import Generator

import coursekit as ck
from coursekit.exercises import (
    Choice,
    Diagnosis,
    Function,
    MultipleChoice,
    Numbers,
    Right,
    Slip,
    Wrong,
    exercise,
    require,
)


@exercise("count-the-runs", lesson="3-2", title="The runs test by hand", difficulty="easy")
def count_the_runs(rng: Generator) -> Numbers:
    n = 24
    positive = np.cumsum(rng.random(n) < rng.choice([0.25, 0.4, 0.75])) % 2 == 0
    above = int(positive.sum())
    require(10 <= above <= 14)
    test = ck.runs(np.where(positive, 1, -1))
    runs, mean, variance = (test.details[name] for name in ("runs", "mean", "variance"))
    z, pairs = test.statistic, 2 * above * (n - above)
    require(abs(z) > 0.6 and abs(abs(z) - 1.96) > 0.15)
    signs = " ".join("+" if sign else "−" for sign in positive)
    verdict = f"points to {'positive' if z < 0 else 'negative'} autocorrelation"
    return Numbers(
        prompt=f"""These are the signs of {n} residuals in time order. {above} are positive.

            `{signs}`

            Count the runs, and find the $z$ of the runs test, with no continuity correction.""",
        answer=[runs, z],
        labels=["runs", "z"],
        rtol=0.01,
        slips=[
            Slip([runs, (runs - mean) / variance], "Divide by the root of the variance."),
            Slip(
                [runs - 1, (runs - 1 - mean) / np.sqrt(variance)],
                "You counted the changes of sign. The first run starts without one.",
            ),
            Slip([runs, z + 1 / np.sqrt(variance)], "The expected number of runs ends in $+ 1$."),
            Slip([runs, -z], "Subtract the expected number from the observed one."),
        ],
        praise=f"At 5%, that {verdict if abs(z) > 1.96 else 'is consistent with a random order'}.",
        hints=[
            "A run is an unbroken stretch of one sign. It may be just one residual long.",
            """With $n_1$ positive and $n_2$ negative, let $c = 2n_1n_2$. The mean is $c/n + 1$ and
            the variance is $c(c - n)/(n^2(n - 1))$.""",
        ],
        solution=rf"""There are {runs} runs. With $2n_1n_2 = {pairs}$, the mean is
            ${pairs}/{n} + 1 = {mean:.3f}$ and the variance is
            ${pairs} \times {pairs - n}/({n}^2 \times {n - 1}) = {variance:.3f}$. So
            $z = ({runs} - {mean:.3f})/\sqrt{{{variance:.3f}}} = {z:.2f}$.""",
    )


@exercise("two-correlogram-bands", lesson="3-2", title="Two bands for one bar")
def two_correlogram_bands(rng: Generator) -> Numbers:
    n = 10 * rng.integers(5, 16)
    first, second, third = rng.integers([60, 40, 25], [80, 56, 39]) / 100
    flat, squares = 1.96 / np.sqrt(n), first**2 + second**2
    bartlett = flat * np.sqrt(1 + 2 * squares)
    require(third > flat + 0.01 and abs(third - bartlett) > 0.01)
    return Numbers(
        prompt=f"""The first three autocorrelations of {n} residuals are {first}, {second} and
            {third}. How far from zero does each 95% band reach at lag 3: the band for white noise,
            and Bartlett's? Use 1.96.""",
        answer=[flat, bartlett],
        labels=["white noise", "Bartlett"],
        decimals=3,
        slips=[
            Slip(
                [flat, flat * np.sqrt(1 + 2 * (squares + third**2))],
                "Bartlett's band at lag 3 supposes that lag to be zero. Sum only earlier lags.",
            ),
            Slip([flat, flat * np.sqrt(1 + squares)], "The sum of squares is doubled."),
            Slip([flat, flat * (1 + 2 * squares)], "Bartlett's factor belongs under the root."),
            Slip(
                [flat / 1.96, bartlett / 1.96], "Those are standard errors. A band reaches further."
            ),
        ],
        praise=f"""The third bar is outside the first band, and
            {"outside" if third > bartlett else "inside"} Bartlett's.""",
        hints=[
            "For white noise, an autocorrelation has variance $1/n$.",
            r"Bartlett's variance at lag 3 is $(1 + 2\hat\rho_1^2 + 2\hat\rho_2^2)/n$.",
        ],
        solution=rf"""The first band reaches $1.96/\sqrt{{{n}}} = {flat:.4f}$. Bartlett's is wider
            by $\sqrt{{1 + 2({first}^2 + {second}^2)}} = {bartlett / flat:.3f}$, so it reaches
            {bartlett:.3f}.""",
    )


@exercise("write-durbin-watson", lesson="3-2", title="Write the Durbin–Watson d")
def write_durbin_watson(rng: Generator) -> Function:
    def durbin_watson_d(resid: np.ndarray) -> float:
        return np.sum(np.diff(resid) ** 2) / np.sum(resid**2)

    series = [rng.normal(size=8), rng.normal(size=20).cumsum(), np.diff(rng.normal(size=31))]
    # Left unrounded, so that a student who centres the residuals gets the same answer.
    inputs = [(values - values.mean(),) for values in series]
    wandering, zigzag = (durbin_watson_d(*case) for case in inputs[1:])
    return Function(
        prompt="`resid` is an array of OLS residuals in time order. Return the Durbin–Watson $d$.",
        answer=durbin_watson_d,
        inputs=inputs,
        slips=[
            Slip(
                lambda u: 2 * (1 - u[1:] @ u[:-1] / (u @ u)),
                r"$2(1 - \hat\rho)$ is only close to $d$. Use the definition.",
            ),
            Slip(
                lambda u: np.sum(np.diff(u) ** 2) / np.sum(u[1:] ** 2),
                "The denominator sums over every residual, the first included.",
            ),
            Slip(
                lambda u: np.sum((u - np.roll(u, 1)) ** 2) / (u @ u),
                "The first residual has no predecessor. Yours wraps round to the last.",
            ),
            Slip(
                lambda u: np.mean(np.diff(u) ** 2) / np.mean(u**2),
                "A ratio of means is von Neumann's. Durbin and Watson use sums.",
            ),
        ],
        praise=f"A wandering input gave {wandering:.2f}, and a zigzagging one {zigzag:.2f}.",
        hints=[
            "$d$ compares the steps between neighbours with the residuals themselves.",
            "`np.diff(resid)` gives the $n - 1$ steps. Divide their sum of squares by the RSS.",
        ],
        solution=f"""Divide the sum of the squared steps by the sum of the squared residuals. On
            the first input that gives {durbin_watson_d(*inputs[0]):.3f}.""",
    )


@exercise("which-dw-zone", lesson="3-2", title="Which zone?")
def which_dw_zone(rng: Generator) -> Choice:
    n, k = int(rng.choice([25, 30, 35, 40])), int(rng.integers(2, 5))
    bounds = {j: np.round(ck.dw_bounds(n, j), 2) for j in range(1, 6)}
    lower, upper = bounds[k]
    edges = [0.4, lower, upper, 4 - upper, 4 - lower, 3.6]
    zone = rng.integers(5)
    d = round(rng.uniform(edges[zone] + 0.02, edges[zone + 1] - 0.02), 2)
    zones = [
        ("Reject: positive autocorrelation.", "below $d_L$"),
        ("Inconclusive about positive autocorrelation.", "between $d_L$ and $d_U$"),
        ("Do not reject in either direction.", "between $d_U$ and $4 - d_U$"),
        ("Inconclusive about negative autocorrelation.", "between $4 - d_U$ and $4 - d_L$"),
        ("Reject: negative autocorrelation.", "above $4 - d_L$"),
    ]
    rows = [(f"{low:.2f}", f"{high:.2f}") for low, high in bounds.values()]
    return Choice(
        prompt=f"""A regression on {n} periods has {k + 1} coefficients, the intercept included,
            and $d = {d:.2f}$. The table has the one-sided 5% bounds for $n = {n}$, by the number
            of slopes $k$. What does the Durbin–Watson bounds test conclude?""",
        output=pd.DataFrame(rows, [f"k = {j}" for j in bounds], ["dL", "dU"]),
        options=[
            Right(text)
            if position == zone
            else Wrong(text, f"That needs $d$ {place}. Check too that your $k$ counts only slopes.")
            for position, (text, place) in enumerate(zones)
        ],
        praise=f"With $k = {k}$, $d$ lies {zones[zone][1]}.",
        hints=[
            "The intercept is not a slope. Which row do you need?",
            "If $d$ is above 2, compare $4 - d$ with the bounds, for negative autocorrelation.",
        ],
        solution=f"""There are {k} slopes, so $d_L = {lower:.2f}$ and $d_U = {upper:.2f}$. The
            zones meet at {lower:.2f}, {upper:.2f}, {4 - upper:.2f} and {4 - lower:.2f}, and
            $d = {d:.2f}$ lies {zones[zone][1]}.""",
    )


@exercise("when-the-bounds-fail", lesson="3-2", title="When not to use the bounds")
def when_the_bounds_fail(rng: Generator) -> MultipleChoice:
    unsuitable = {
        "Consumption on income and last year's consumption.": "a lagged $y$ is not exogenous",
        "Yearly harvest on rainfall, with no intercept.": "the bounds need an intercept",
        "Harvest on rainfall, with the years sorted by rainfall.": "the rows must be in time order",
        "Quarterly sales on temperature, where the feared link is to the error a year earlier.": (
            "$d$ compares only neighbouring periods"
        ),
    }
    suitable = [
        Wrong(
            "Yearly harvest on this year's and last year's rainfall.",
            "A lag of an exogenous regressor does no harm. Only a lagged $y$ does.",
        ),
        Wrong(
            "Yearly umbrella sales on rainfall and a time trend.",
            "A trend is fixed in advance, and the bounds hold for any fixed regressors.",
        ),
        Wrong(
            "Ice cream sales on temperature, with only 20 years of data.",
            "The bounds do not rest on a large sample. They only lie further apart in a small one.",
        ),
        Wrong(
            "Yearly heating cost on two measures of temperature that are highly correlated.",
            "Collinearity breaks none of the test's assumptions.",
        ),
    ]
    count = rng.integers(2, 4)
    chosen = [str(text) for text in rng.choice(list(unsuitable), count, replace=False)]
    reasons = "\n".join(f"- {text[:-1]}: {unsuitable[text]}." for text in chosen)
    return MultipleChoice(
        prompt="""For which of these regressions is the Durbin–Watson bounds test the wrong tool?
            Unless an option says otherwise, there is an intercept, the rows are in time order, the
            errors are normal with constant variance, and AR(1) is what is feared.""",
        options=[*map(Right, chosen), *(suitable[i] for i in rng.permutation(4)[: 5 - count])],
        praise="Software will print a $d$ in all these cases. Judging it is up to you.",
        hints=[
            "Go through the assumptions: the intercept, the regressors, the rows, the alternative.",
            "A lagged regressor is a problem only if past errors helped to determine it.",
        ],
        solution=f"The test is the wrong tool for these regressions.\n\n{reasons}",
    )


@exercise("diagnose-first-order", lesson="3-2", title="Is there memory?", difficulty="hard")
def diagnose_first_order(rng: Generator) -> Diagnosis:
    n = 80
    cases = {"positive autocorrelation": 0.65, "negative autocorrelation": -0.65, "neither": 0}
    truth = str(rng.choice(list(cases), p=[0.35, 0.27, 0.38]))
    world = ck.sim.World(
        n,
        beta={"Intercept": 20, "x": 1.5},
        x=ck.sim.Normal("x", mean=10, sd=2),
        errors=ck.sim.Errors(sigma=2, ar=cases[truth]),
    )
    data = world.sample(int(rng.integers(2**31))).round(2)
    data.insert(0, "period", np.arange(1, n + 1))
    fit = ck.ols("y ~ x", data)
    d, z = ck.durbin_watson(fit).statistic, ck.runs(fit).statistic
    if truth == "neither":
        require(abs(d - 2) < 0.2 and abs(z) < 1.2)
    else:
        require(abs(d - 2) > 0.8 and abs(z) > 2.8)
    lower, upper = ck.dw_bounds(n, 1)
    evidence = f"With the rows sorted by `period`, $d = {d:.2f}$"
    replies = {
        "positive autocorrelation": f"{evidence}. This would need a $d$ below {lower:.2f}.",
        "negative autocorrelation": f"{evidence}. This would need a $d$ above {4 - lower:.2f}.",
        "neither": f"{evidence}, far from 2. Did you test the rows as they were stored?",
    }
    return Diagnosis(
        prompt="""The data record `y` and `x` in 80 periods, which are numbered in `period`. Do the
            errors of the regression of `y` on `x` have first-order autocorrelation, and of which
            sign? Look at the table before you test.""",
        data=data.sort_values("x", kind="stable", ignore_index=True),
        options=[Right(name) if name == truth else Wrong(name, replies[name]) for name in cases],
        only_one=True,
        praise=f"{evidence}. The order of the rows changes no OLS estimate, but it changes $d$.",
        hints=[
            "Every test in this lesson takes each row to follow the one above it. Does it?",
            'Fit the model to `data.sort_values("period")`, and compute $d$.',
        ],
        solution=f"""The rows are stored in order of `x`, so sort them first. {evidence}, and the
            runs test has $z = {z:.2f}$. The 5% zones meet at {lower:.2f}, {upper:.2f},
            {4 - upper:.2f} and {4 - lower:.2f}, so the finding is: {truth}.""",
    )
