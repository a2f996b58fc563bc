"""Lesson 3-3: Durbin's h, Breusch–Godfrey and the choice of order."""

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import special

import coursekit as ck
from coursekit.exercises import (
    Choice,
    Diagnosis,
    Function,
    Number,
    Numbers,
    Right,
    Slip,
    Wrong,
    exercise,
    require,
)


@exercise("d-near-two-with-a-lag", lesson="3-3", title="A reassuring d?", difficulty="easy")
def d_near_two_with_a_lag(rng: Generator) -> Choice:
    n, truth = 12 * int(rng.integers(3, 7)), rng.choice(4, p=[0.43, 0.23, 0.17, 0.17])
    lower, upper = np.round(ck.dw_bounds(n, 2), 2)
    zones = {
        1: ("above $d_U$", 1.84, 1.98),
        2: ("between the bounds", lower + 0.02, upper - 0.02),
        3: ("below $d_L$", 0.8, lower - 0.1),
    }
    place, low, high = zones[int(truth or rng.choice([1, 1, 2]))]
    d = round(rng.uniform(low, high), 2)
    if truth == 0:
        finding = f"""Last month's use contains last month's error. If the errors are
            autocorrelated, its coefficient takes up much of their memory and pulls $d$ towards 2.
            So $d = {d:.2f}$ cannot be judged in the usual ways, and the matter is serious: with
            autocorrelation, OLS is inconsistent here."""
    else:
        finding = f"""A lag of a strictly exogenous regressor is strictly exogenous too, so the test
            is valid and OLS is consistent. Here $d = {d:.2f}$ lies {place}."""
    assumption = "Is last month's $y$ strictly exogenous?"
    replies = {
        "Neither the bounds nor the exact $p$-value apply, so use Breusch–Godfrey.": (
            "That is so with a lagged $y$. Which variable is lagged here?"
        ),
        "The test is valid, and finds no positive first-order autocorrelation.": (
            "That needs $d$ above $d_U$."
            if truth
            else f"The bounds need strictly exogenous regressors. {assumption}"
        ),
        "The bounds give no verdict, and the exact $p$-value of $d$ will give one.": (
            "That needs $d$ between the bounds."
            if truth
            else f"The exact $p$-value makes the same demands on the regressors. {assumption}"
        ),
        "The test finds autocorrelation, and OLS is consistent in spite of it.": (
            "That needs $d$ below $d_L$."
            if truth
            else "A lagged $y$ contains last period's error, and so would this period's error."
        ),
    }
    return Choice(
        prompt=f"""A town's electricity use is regressed on an intercept, this month's temperature
            and last month's {"temperature" if truth else "electricity use"}, over {n} months. Take
            the weather to be strictly exogenous. The output shows $d = {d:.2f}$, and the 5% bounds
            are $d_L = {lower:.2f}$ and $d_U = {upper:.2f}$. What follows?""",
        options=[
            Right(text) if j == truth else Wrong(text, reply)
            for j, (text, reply) in enumerate(replies.items())
        ],
        praise="A lagged $y$ spoils the test. A lagged exogenous regressor does not.",
        hints=[
            "Does either regressor depend on past errors?",
            "If one does, $d$ is pulled towards 2. If neither does, compare $d$ with the bounds.",
        ],
        solution=finding,
    )


@exercise("durbin-h-by-hand", lesson="3-3", title="Durbin's h by hand")
def durbin_h_by_hand(rng: Generator) -> Number:
    n, d = 10 * rng.integers(5, 13), rng.integers(155, 186) / 100
    gamma, se = rng.integers(35, 70) / 100, rng.integers(60, 120) / 1000
    rho, room = 1 - d / 2, 1 - n * se**2
    require(0.2 < room < 0.7)
    h = rho * np.sqrt(n / room)
    require(abs(h - 1.96) > 0.1)
    return Number(
        prompt=rf"""A regression of $y_t$ on $x_t$ and $y_{{t-1}}$ uses {n} rows and has
            $d = {d:.2f}$. The coefficient on $y_{{t-1}}$ is {gamma}, with standard error {se}.
            Find Durbin's $h$, taking $\hat\rho$ from $d$.""",
        answer=h,
        rtol=0.01,
        slips=[
            Slip(rho * np.sqrt(n), "That leaves out $nV$, the correction for the lagged $y$."),
            Slip(d / 2 * np.sqrt(n / room), r"Check your $\hat\rho$: $d = 2$ should give zero."),
            Slip(rho * np.sqrt(n) / room, "The root covers the denominator too."),
        ],
        praise=f"A two-sided 5% test {'rejects' if h > 1.96 else 'does not reject'} the null.",
        hints=[
            r"You need $\hat\rho = 1 - d/2$ and $V$, the *square* of the standard error.",
            r"$h = \hat\rho\sqrt{n/(1 - nV)}$.",
        ],
        solution=rf"""$\hat\rho = 1 - {d:.2f}/2 = {rho:.3f}$, and
            $nV = {n} \times {se}^2 = {1 - room:.4f}$. So
            $h = {rho:.3f}\sqrt{{{n}/{room:.4f}}} = {h:.2f}$, to be compared with $\pm 1.96$.""",
    )


@exercise("breusch-godfrey-from-r2", lesson="3-3", title="From R² to Breusch–Godfrey")
def breusch_godfrey_from_r2(rng: Generator) -> Numbers:
    n, k, p = rng.integers(40, 90), rng.integers(2, 5), rng.integers(2, 5)
    r2 = rng.integers(80, 300) / 1000
    lm, critical = (n - p) * r2, special.chdtri(p, 0.05)
    require(abs(lm - critical) > 0.3 and k != p)
    return Numbers(
        prompt=f"""A model with an intercept and {k} regressors is fitted to {n} quarters. Its
            residuals are regressed on an intercept, the same regressors and {p} lags of themselves,
            dropping the rows where a lag is missing. That gives $R^2 = {r2}$. Find the
            Breusch–Godfrey LM statistic and its degrees of freedom.""",
        answer=[lm, p],
        labels=["LM", "degrees of freedom"],
        slips=[
            Slip([n * r2, p], "How many rows did the auxiliary regression use?"),
            Slip([lm, p + k], "Count only the coefficients that the null sets to zero."),
            Slip([n * r2, p + k], "Count again: both the rows used, and the coefficients tested."),
            Slip([(n - 2 * p - k - 1) * r2, p], "Multiply by the rows, not by the residual df."),
        ],
        praise=f"""The 5% critical value is {critical:.2f}, so the test
            {"rejects" if lm > critical else "does not reject"}.""",
        hints=[
            "The statistic is the auxiliary regression's number of rows times its $R^2$.",
            f"The first {p} rows lack a lag. The null is about the lagged residuals only.",
        ],
        solution=rf"""The auxiliary regression has ${n} - {p} = {n - p}$ rows, so
            $\text{{LM}} = {n - p} \times {r2} = {lm:.2f}$. The null sets {p} coefficients to zero,
            which gives {p} degrees of freedom.""",
    )


@exercise("write-breusch-godfrey", lesson="3-3", title="Write Breusch–Godfrey", difficulty="hard")
def write_breusch_godfrey(rng: Generator) -> Function:
    def breusch_godfrey_lm(resid: np.ndarray, X: np.ndarray, p: int) -> float:
        lags = [np.concatenate([np.zeros(s), resid[:-s]]) for s in range(1, p + 1)]
        Z = np.column_stack([X, *lags])
        left = resid - Z @ np.linalg.lstsq(Z, resid)[0]
        return len(resid) * (1 - np.sum(left**2) / np.sum(resid**2))

    def rows_times_r2(y: np.ndarray, Z: np.ndarray) -> float:
        return len(y) - np.linalg.lstsq(Z, y)[1][0] / np.var(y)

    def wrapped(u: np.ndarray, X: np.ndarray, p: int, first: int = 0) -> float:
        Z = np.column_stack([X, *(np.roll(u, s) for s in range(1, p + 1))])
        return rows_times_r2(u[first:], Z[first:])

    def last_lag_only(u: np.ndarray, X: np.ndarray, p: int) -> float:
        return rows_times_r2(u, np.column_stack([X, np.pad(u[:-p], (p, 0))]))

    inputs = []
    for n, k, p in ((30, 1, 2), (40, 2, 1), (50, 2, 4)):
        X = np.column_stack([np.ones(n), rng.normal(size=(n, k)).round(2)])
        y = np.convolve(rng.normal(size=n + 2), [1, 0.7, 0.4], "valid")
        inputs.append((y - X @ np.linalg.lstsq(X, y)[0], X, p))
    return Function(
        prompt="""`resid` holds the $n$ OLS residuals from a regression on the matrix `X`, whose
            first column is ones. Return the Breusch–Godfrey statistic $nR^2$ of order `p`, with
            zeros for the residuals from before the sample. (`np.linalg.lstsq(Z, y)[0]` gives the
            coefficients of a regression of `y` on `Z`.)""",
        answer=breusch_godfrey_lm,
        inputs=inputs,
        slips=[
            Slip(
                lambda u, X, p: breusch_godfrey_lm(u, X[:, :1], p),
                "The auxiliary regression needs the original regressors as well as the lags.",
            ),
            Slip(
                lambda u, X, p: breusch_godfrey_lm(u, X[:, :0], p),
                "You regressed on the lags alone. Put the columns of `X` in too.",
            ),
            Slip(wrapped, "Your lags wrap round from the end. Start them with zeros."),
            Slip(
                lambda u, X, p: wrapped(u, X, p, first=p),
                "That is the version that drops the first rows. Keep them, with zeros.",
            ),
            Slip(last_lag_only, "Order `p` means every lag from 1 to `p`."),
            Slip(
                lambda u, X, p: breusch_godfrey_lm(u, X, p) * (1 - p / len(u)),
                "With zeros filled in, all $n$ rows are used. Multiply by that number.",
            ),
        ],
        praise="That is the version that R and statsmodels compute.",
        hints=[
            "Lag `s` is `np.concatenate([np.zeros(s), resid[:-s]])`.",
            "Join `X` and the lags with `np.column_stack`, and regress `resid` on the result.",
        ],
        solution=f"""Regress the residuals on `X` and the padded lags. They have mean zero, so their
            sum of squares is the TSS. On the first input the statistic is
            {breusch_godfrey_lm(*inputs[0]):.2f}.""",
    )


@exercise("order-by-aic-and-bic", lesson="3-3", title="Choose the order")
def order_by_aic_and_bic(rng: Generator) -> Numbers:
    n, orders = 20 * rng.integers(5, 11), np.arange(1, 6)
    gains = rng.choice([0.5, 1, 3.2, 3.6, 8, 12], 5) + rng.uniform(0, 0.3, 5)
    rss = (rng.integers(300, 900) * np.exp(-gains.cumsum() / n)).round(1)
    aic, bic = (n * np.log(rss / n) + price * orders for price in (2, np.log(n)))
    by_aic, by_bic = orders[aic.argmin()], orders[bic.argmin()]
    require(by_bic < by_aic < 5 and min(np.diff(np.sort(c))[0] for c in (aic, bic)) > 0.7)
    return Numbers(
        prompt=rf"""The table has the RSS of the Breusch–Godfrey auxiliary regression with $p$ lags,
            each fitted to the same $n = {n}$ rows. Which of these orders does AIC choose, and which
            does BIC? Each criterion is $n\ln(\text{{RSS}}/n)$ plus its penalty.""",
        output=pd.DataFrame(
            {"RSS": [f"{value:.1f}" for value in rss]}, [f"p = {p}" for p in orders]
        ),
        answer=np.array([by_aic, by_bic]),
        labels=["AIC's order", "BIC's order"],
        slips=[
            Slip([by_bic, by_aic], r"Which criterion charges 2 for a lag, and which $\ln n$?"),
            Slip([5, 5], "The RSS always falls as lags are added. Add the penalty."),
            Slip([by_aic, by_aic], r"BIC charges $\ln n$ for a lag, with the natural log."),
        ],
        praise="BIC charges more for a lag, so it never chooses more of them than AIC.",
        hints=[
            "The model's own coefficients add the same amount to every row, so leave them out.",
            rf"Add $2p$ for AIC and ${np.log(n):.2f}p$ for BIC, and take the smallest of each.",
        ],
        solution=f"""Counting only the lags, AIC is {", ".join(f"{v:.1f}" for v in aic)}, which is
            least at $p = {by_aic}$. BIC is {", ".join(f"{v:.1f}" for v in bic)}, which is least at
            $p = {by_bic}$.""",
    )


@exercise("diagnose-the-lag", lesson="3-3", title="Which lag, if any?", difficulty="hard")
def diagnose_the_lag(rng: Generator) -> Diagnosis:
    n = 200
    cases: dict[str, list[float]] = {"independent": [], "lag 1": [0.5], "lag 4": [0, 0, 0, 0.5]}
    truth = str(rng.choice(list(cases), p=[0.45, 0.25, 0.3]))
    world = ck.sim.World(
        n,
        beta={"Intercept": 5, "x": 1, "y_lag": 0.4},
        x=ck.sim.Normal("x", mean=10),
        errors=ck.sim.Errors(ar=cases[truth]),
    )
    data = world.sample(int(rng.integers(2**31))).round(2)
    fit = ck.ols("y ~ x + y_lag", data)
    one, four = (ck.breusch_godfrey(fit, order) for order in (1, 4))
    fourth = ck.acf(fit, 4)[4]
    require(one.pvalue < 0.001 if truth == "lag 1" else one.pvalue > 0.2)
    require(four.pvalue > 0.2 if truth == "independent" else four.pvalue < 0.005)
    require(fourth > 0.3 if truth == "lag 4" else abs(fourth) < 0.1)
    at_one = f"Breusch–Godfrey of order 1 gives {one.statistic:.2f}, against a 5% value of 3.84."
    at_four = f"Breusch–Godfrey of order 4 gives {four.statistic:.2f}, against a 5% value of 9.49."
    spike = f"The residuals' fourth autocorrelation is {fourth:z.2f}; the band is ±0.14."
    replies = {"independent": at_four, "lag 1": at_one, "lag 4": spike}
    return Diagnosis(
        prompt="""The data are 200 quarters in time order, and `y_lag` is the previous quarter's
            `y`. Regress `y` on `x` and `y_lag`. The errors are either independent, or driven by
            the error one quarter earlier (lag 1), or by that four quarters earlier (lag 4).
            Which?""",
        data=data,
        options=[Right(name) if name == truth else Wrong(name, replies[name]) for name in cases],
        only_one=True,
        praise=f"{at_one} {at_four}",
        hints=[
            "With a lagged $y$, leave $d$ aside. Run Breusch–Godfrey at orders 1 and 4.",
            "Order 4 includes lag 1. If it rejects, look at which of its lags is responsible.",
        ],
        solution=f"{at_one} {at_four} {spike} So the finding is: {truth}.",
    )


@exercise("do-lags-clear-the-residuals", lesson="3-3", title="Do lags cure it?", difficulty="hard")
def do_lags_clear_the_residuals(rng: Generator) -> Choice:
    names = {
        "consumption": "the growth of real consumption",
        "income": "the growth of real disposable income",
        "gdp": "the growth of real GDP",
        "unemployment": "the change in the unemployment rate",
        "tbill": "the change in the Treasury bill rate",
    }
    pairs = [
        ("consumption", "income"),
        ("consumption", "gdp"),
        ("unemployment", "gdp"),
        ("unemployment", "income"),
        ("tbill", "gdp"),
    ]
    pair = pairs[rng.choice(len(pairs), p=[0.15, 0.25, 0.2, 0.1, 0.3])]
    first = int(rng.integers(1960, 1985))
    last = first + 24
    macro = ck.load("us_macro")
    y, x = (
        (macro[name] if name in ("unemployment", "tbill") else 400 * np.log(macro[name])).diff()
        for name in pair
    )
    columns = {"year": macro["year"], "y": y, "x": x, "y_lag": y.shift(), "x_lag": x.shift()}
    data = pd.DataFrame(columns)[macro["year"].between(first, last)].round(2).reset_index(drop=True)
    before, after = (
        ck.breusch_godfrey(ck.ols(formula, data), 4)
        for formula in ("y ~ x", "y ~ x + y_lag + x_lag")
    )
    require(all(abs(test.pvalue - 0.05) > 0.02 for test in (before, after)))
    require(before.pvalue < 0.05 or after.pvalue > 0.05)
    truth = int(before.pvalue < 0.05) + int(after.pvalue < 0.05)
    static = f"Without the lags, LM = {before.statistic:.2f}, against a 5% value of 9.49."
    dynamic = f"With the lags, LM = {after.statistic:.2f}, against 9.49."
    replies = {
        "There was no clear autocorrelation, with or without the lags.": (
            f"Look again at the first model. {static}"
        ),
        "There was autocorrelation, and the lags have cleared the test.": (
            f"That needs a rejection, and then none. {dynamic if truth else static}"
        ),
        "There was autocorrelation, and it outlasts the added lags.": (
            f"That needs two rejections. {dynamic if truth else static}"
        ),
    }
    meaning = [
        "Neither model is rejected, though a hundred quarters can hide a weak memory.",
        "What looked like memory in the errors may be an adjustment that takes over a quarter.",
        "One lag of each is not enough. Try the test's robust form, and then more lags.",
    ][truth]
    return Choice(
        prompt=f"""The data are US quarters from {first} to {last}, in time order: `y` is
            {names[pair[0]]} and `x` is {names[pair[1]]}. Their values a quarter earlier are `y_lag`
            and `x_lag`. Regress `y` on `x`, and run Breusch–Godfrey of order 4 at 5%, as $nR^2$
            with zeros before the sample. Then add both lags to the model, and test again in the
            same way. What changed?""",
        data=data,
        options=[
            Right(text) if j == truth else Wrong(text, reply)
            for j, (text, reply) in enumerate(replies.items())
        ],
        praise=meaning,
        hints=[
            "Fit `y ~ x` and `y ~ x + y_lag + x_lag` to the question's table, `data`.",
            "Run `ck.breusch_godfrey(fit, order=4)` on each. It stays valid with a lagged $y$.",
        ],
        solution=f"{static} {dynamic} {meaning}",
    )
