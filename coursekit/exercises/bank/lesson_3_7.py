"""Lesson 3-7: dynamic models."""

import numpy as np
import pandas as pd
from numpy.random import Generator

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

GROWTH = {"gdp": "GDP", "consumption": "consumption", "income": "disposable income"}


def _p_text(p: float) -> str:
    return "$p < 0.001$" if p < 0.001 else f"$p = {p:.3f}$"


def _equation(lam: float, delta0: float, delta1: float) -> str:
    return rf"$\hat y_t = 2 + {lam:g}\,y_{{t-1}} + {delta0:g}\,x_t {delta1:+g}\,x_{{t-1}}$"


@exercise("frost-and-juice", lesson="3-7", title="How long does a frost last?")
def frost_and_juice(rng: Generator) -> Numbers:
    juice = ck.load("orange_juice")
    first = int(rng.integers(1951, 1972))
    last, q = first + int(rng.choice([24, 29])), int(rng.integers(2, 5))
    data = pd.DataFrame(
        {
            "month": juice["month"],
            "change": (100 * np.log(juice["price"] / juice["ppi"])).diff().round(2),
            "frost": juice["freezing_days"],
        }
    )
    data = data[data["month"].between(f"{first}-01", f"{last}-12")].reset_index(drop=True)
    static = ck.ols("change ~ frost", data).params["frost"]
    lags = "".join(f" + lag(frost, {s})" for s in range(1, q + 1))
    fit = ck.ols("change ~ frost" + lags, data)
    deltas = fit.params.to_numpy()[1:]
    usual, robust = (f.cov_params().to_numpy()[1:, 1:] for f in (fit, fit.hac(7)))
    total, se = deltas.sum(), np.sqrt(robust.sum())
    delay = fit.hac(7).wald(" + ".join(fit.params.index[2:]) + " = 0").pvalue
    verdict = "is evidence of a delay" if delay < 0.05 else "does not establish a delay"
    return Numbers(
        prompt=f"""These are real monthly data from {first} to {last}. `change` is the percentage
            change in the real price of orange juice, and `frost` is Florida's freezing degree days.
            First regress `change` on `frost` alone, using every row. Then add lags 1 to {q} of
            `frost`, which costs the first {q} rows. Give the static slope, the sum of all the frost
            coefficients in the longer model, and that sum's Newey–West standard error, with
            $L = 7$, no prewhitening and no small-sample factor.""",
        data=data,
        answer=[static, total, se],
        labels=["static slope", "sum", "its standard error"],
        decimals=3,
        slips=[
            Slip(
                [static, total, np.sqrt(np.trace(robust))],
                "The variance of a sum includes the covariances too.",
            ),
            Slip(
                [static, total, np.sqrt(np.diag(robust)).sum()],
                "Standard errors do not add. Variances and covariances do.",
            ),
            Slip([static, total, np.sqrt(usual.sum())], "That is from the usual covariance."),
            Slip([static, total - deltas[0], se], "The sum includes the same month's effect."),
        ],
        praise=f"""Adding the lags takes the estimated effect from {static:.2f}% to {total:.2f}%,
            which is {total / se:.1f} standard errors from zero. The sum of the lags alone has
            {_p_text(delay)}, which at 5% {verdict}. A few hard winters
            carry both estimates, so they vary a good deal with the years chosen.""",
        hints=[
            "`lag(frost, 2)` is the second lag in a formula, and `.hac(7)` gives the errors.",
            "Drop the intercept's row and column from `.cov_params()`. Add up the rest, and take "
            "the root.",
        ],
        solution=f"""The static slope is {static:.3f}. The longer model's coefficients are
            {", ".join(f"{delta:.3f}" for delta in deltas)}, which add up to {total:.3f}. Their
            block of the Newey–West covariance matrix adds up to {se**2:.4f}, whose root is
            {se:.3f}.""",
    )


@exercise("long-run-multiplier", lesson="3-7", title="The long run", difficulty="easy")
def long_run_multiplier(rng: Generator) -> Number:
    lam, delta0 = rng.integers(30, 86) / 100, rng.integers(5, 16) / 10
    delta1 = rng.choice([-3, -2, 2, 3, 4, 6]) / 10
    total = delta0 + delta1
    theta = total / (1 - lam)
    return Number(
        prompt=f"""A fitted model is {_equation(lam, delta0, delta1)}. If $x$ rises by 1 and stays
            there, by how much has $y$ risen once it settles?""",
        answer=theta,
        slips=[
            Slip(delta0, "That is the impact, in the first period only."),
            Slip(total, "A higher $y$ also raises the next period's $y$."),
            Slip(delta0 / (1 - lam), "Last period's $x$ has risen too."),
            Slip(total / lam, r"Collect the terms in $y$: what is left is $1 - \lambda$."),
            Slip((2 + total) / (1 - lam), "The intercept sets the level of $y$, not its response."),
        ],
        praise=f"That is {theta / delta0:.2f} times the impact.",
        hints=[
            "Once things have settled, $y_t = y_{t-1}$ and $x_t = x_{t-1}$.",
            "Drop the time subscripts, solve for $y$, and read off the slope on $x$.",
        ],
        solution=f"The long-run multiplier is $({delta0} {delta1:+})/(1 - {lam}) = {theta:.2f}$.",
    )


@exercise("write-the-response", lesson="3-7", title="Follow a lasting rise")
def write_the_response(rng: Generator) -> Function:
    def lasting_response(lam: float, delta0: float, delta1: float, periods: int) -> np.ndarray:
        effects = [delta0]
        for _ in range(periods):
            effects.append(lam * effects[-1] + delta0 + delta1)
        return np.array(effects)

    inputs = [
        (int(rng.integers(3, 9)) / 10, int(rng.integers(5, 16)) / 10, delta1, periods)
        for delta1, periods in ((0.4, 3), (-0.2, 6), (0.0, 1))
    ]
    lam, delta0, delta1, _ = inputs[0]
    return Function(
        prompt=r"""In $y_t = \beta_0 + \lambda y_{t-1} + \delta_0 x_t + \delta_1 x_{t-1} +
            \varepsilon_t$, let $x$ rise by 1 in period 0 and stay there. Return the effect on $y$
            in periods 0, 1, ..., `periods`, as a list or an array. `lam` is $\lambda$.""",
        answer=lasting_response,
        inputs=inputs,
        slips=[
            Slip(
                lambda *case: np.diff(lasting_response(*case), prepend=0),
                "That is the response to a rise for one period. Here $x$ stays up.",
            ),
            Slip(
                lambda lam, now, before, periods: lasting_response(lam, now, 0, periods),
                "From period 1 on, last period's $x$ is higher too.",
            ),
            Slip(
                lambda lam, now, before, periods: lasting_response(lam, now + before, 0, periods),
                "In period 0, last period's $x$ has not yet risen.",
            ),
        ],
        praise=r"With many periods, the last entry nears $(\delta_0 + \delta_1)/(1 - \lambda)$.",
        hints=[
            "In period 0 only $x_t$ has moved. In period 1, which three terms have?",
            "Each later effect is `lam` times the one before, plus `delta0 + delta1`.",
        ],
        solution=rf"""Start from the impact, and apply the equation again and again. On the first
            input, period 0 gives {delta0}, and period 1 gives ${lam} \times {delta0} + {delta0} +
            {delta1} = {lam * delta0 + delta0 + delta1:.2f}$.""",
    )


@exercise("lags-or-ar1-errors", lesson="3-7", title="Delay, or only AR(1) errors?")
def lags_or_ar1_errors(rng: Generator) -> Choice:
    lam, delta0 = rng.integers(4, 8) / 10, rng.integers(10, 21) / 10
    case = int(rng.integers(3))
    echo = (0, rng.uniform(0.2, 0.6), -rng.uniform(0.15, 0.25))[case]
    delta1 = round(echo - lam * delta0, 2)
    require(delta1 != 0)
    echo, theta = lam * delta0 + delta1, (delta0 + delta1) / (1 - lam)
    stories = {
        "It all comes at once, as in a static model with AR(1) errors.": (
            r"That needs $\delta_1 = -\lambda\delta_0$. Does it hold here?"
        ),
        "It builds up over time, so the long run exceeds the impact.": (
            r"A positive $\lambda$ is not enough for that. Count what $x_{t-1}$ does too."
        ),
        "It partly wears off, so the long run falls short of the impact.": (
            r"Set $\delta_1$ against what comes back through $y_{t-1}$."
        ),
    }
    return Choice(
        prompt=f"""A very long series gives {_equation(lam, delta0, delta1)}, with negligible
            standard errors and no autocorrelation left. What is the effect on $y$ of a lasting rise
            in $x$?""",
        options=[
            Right(text) if j == case else Wrong(text, reply)
            for j, (text, reply) in enumerate(stories.items())
        ],
        praise="FGLS for AR(1) errors suits this series."
        if case == 0
        else "FGLS for AR(1) errors would assume this delayed effect away.",
        hints=[
            "How much further does $y$ move in the period after the rise?",
            r"Find the sign of $\lambda\delta_0 + \delta_1$, or compare the long run with "
            r"$\delta_0$.",
        ],
        solution=rf"""The common factor restriction is $\lambda\delta_0 + \delta_1 = 0$. Here that
            is ${lam} \times {delta0} {delta1:+} = {echo:z.2f}$. The impact is {delta0}, and the
            long-run multiplier is {theta:.2f}.""",
    )


@exercise("how-many-dynamics", lesson="3-7", title="Mend the dynamics", difficulty="hard")
def how_many_dynamics(rng: Generator) -> Diagnosis:
    macro = ck.load("us_macro")
    # Any but GDP nearly always calls for the ADL model.
    source = str(rng.choice(list(GROWTH), p=[0.7, 0.1, 0.2]))
    first = int(rng.integers(1960, 1990))
    last = first + int(rng.integers(11, 20))
    data = pd.DataFrame(
        {"y": macro["unemployment"].diff(), "x": (400 * np.log(macro[source])).diff()}
    )
    data = data[macro["year"].between(first, last)].round(2).reset_index(drop=True)
    formulas = {
        "The static model": "y ~ x",
        "The distributed lag": "y ~ x + lag(x)",
        "The ADL model": "y ~ x + lag(x) + lag(y)",
    }
    fits = {name: ck.ols(formula, data) for name, formula in formulas.items()}
    p = {name: ck.breusch_godfrey(fit, order=4).pvalue for name, fit in fits.items()}
    require(all(abs(value - 0.05) > 0.01 for value in p.values()))
    passing = [name for name in p if p[name] > 0.05]
    truth = passing[0] if passing else "None of them"

    replies = {
        name: f"{name} passes, but so does a shorter one."
        if name in passing
        else f"{name} has autocorrelated residuals, with {_p_text(p[name])}."
        for name in p
    } | {"None of them": "At least one has $p$ above 0.05. Check the test's order."}
    _, delta0, delta1, lam = fits["The ADL model"].params
    meaning = (
        f"""The static slope is {fits["The static model"].params["x"]:.3f}, while the ADL model has
        an impact of {delta0:.3f} and a long run of {(delta0 + delta1) / (1 - lam):.3f}. A model can
        pass this test and still leave out a delayed effect."""
        if "The ADL model" in passing
        else "The ADL model's errors are autocorrelated, so add lags before you trust its long run."
    )
    return Diagnosis(
        prompt=f"""These are real US quarters from {first} to {last}. `y` is the change in the
            unemployment rate, and `x` is the growth of real {GROWTH[source]}. Fit the
            static model `y ~ x`, the distributed lag `y ~ x + lag(x)`, and the ADL model
            `y ~ x + lag(x) + lag(y)`, each on all the rows that it can use. Test each by
            Breusch–Godfrey with 4 lags, as $nR^2$ with zeros before the sample. Which is the
            shortest model in which the test finds no autocorrelation at 5%?""",
        data=data,
        options=[
            Right(name) if name == truth else Wrong(name, reply) for name, reply in replies.items()
        ],
        only_one=True,
        praise=meaning,
        hints=[
            "The null is no autocorrelation, so a model passes when $p$ is above 0.05.",
            "Run `ck.breusch_godfrey(ck.ols(formula, data), order=4)` for each formula in turn.",
        ],
        solution=" ".join(f"{name}: {_p_text(value)}." for name, value in p.items())
        + f" {meaning}",
    )


@exercise("read-seasonal-dummies", lesson="3-7", title="Read the seasons", difficulty="easy")
def read_seasonal_dummies(rng: Generator) -> Number:
    second, third, fourth = rng.integers([8, 10, 35], [20, 30, 60]) / 100
    start, before = ("second", second) if rng.random() < 0.5 else ("third", third)
    gap = fourth - before
    return Number(
        prompt=f"""The log of a shop's quarterly sales is regressed on an intercept, a trend and
            dummies for the second, third and fourth quarters. The dummies' coefficients are
            {second}, {third} and {fourth}. Apart from the trend, by exactly what percentage are
            sales higher in the fourth quarter than in the {start}?""",
        answer=100 * np.expm1(gap),
        decimals=1,
        percent=True,
        slips=[
            Slip(100 * gap, "That is the gap in logs, which is close only when it is small."),
            Slip(100 * np.expm1(fourth), "That compares the fourth quarter with the first."),
            Slip(
                100 * (np.exp(fourth) - np.exp(before)),
                "Subtract the coefficients first, and only then undo the log.",
            ),
        ],
        praise="That gap would be the same whichever quarter had been left out.",
        hints=[
            "Each coefficient compares its quarter with the first, in logs.",
            "A gap of $g$ in logs is $100(e^g - 1)$ percent.",
        ],
        solution=f"""The gap in logs is ${fourth} - {before} = {gap:.2f}$, and
            $100(e^{{{gap:.2f}}} - 1) = {100 * np.expm1(gap):.1f}$.""",
    )
