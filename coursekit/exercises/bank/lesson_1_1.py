"""Lesson 1-1: multicollinearity."""

import numpy as np
import pandas as pd
from numpy.random import Generator

import coursekit as ck
from coursekit.exercises import (
    Diagnosis,
    Function,
    MultipleChoice,
    Number,
    Right,
    Slip,
    Wrong,
    exercise,
    require,
)


@exercise("slope-from-five-sums", lesson="1-1", title="A slope from sums of products")
def slope_from_five_sums(rng: Generator) -> Function:
    def first_slope(y: np.ndarray, x1: np.ndarray, x2: np.ndarray) -> float:
        y, x1, x2 = y - y.mean(), x1 - x1.mean(), x2 - x2.mean()
        top = (x2 @ x2) * (x1 @ y) - (x1 @ x2) * (x2 @ y)
        return top / ((x1 @ x1) * (x2 @ x2) - (x1 @ x2) ** 2)

    inputs = []
    for n in (8, 12, 20):
        x1 = rng.normal(10, 2, n).round(1)
        x2 = (3 + 0.8 * x1 + rng.normal(size=n)).round(1)
        inputs.append(((20 + 2 * x1 - x2 + rng.normal(size=n)).round(1), x1, x2))
    return Function(
        prompt="""`y`, `x1` and `x2` are arrays of equal length, none of them centred. Return the
            OLS slope on `x1` in the regression of `y` on an intercept, `x1` and `x2`. (`a @ b` is
            the sum of the products of two arrays.)""",
        answer=first_slope,
        inputs=inputs,
        slips=[
            Slip(
                lambda y, x1, x2: np.linalg.lstsq(np.column_stack([x1, x2]), y)[0][0],
                "That fits no intercept. The sums are of deviations from the means.",
            ),
            Slip(
                lambda y, x1, x2: np.polyfit(x1, y, 1)[0],
                "That is the slope on `x1` alone, which also picks up the effect of `x2`.",
            ),
            Slip(lambda y, x1, x2: first_slope(y, x2, x1), "That is the slope on `x2`."),
        ],
        praise="If `x2` were a multiple of `x1`, the formula would ask for zero over zero.",
        hints=[
            "Subtract each array's mean. Then $S_{12}$, for example, is `x1 @ x2`.",
            "The slope is $(S_{22} S_{1y} - S_{12} S_{2y}) / (S_{11} S_{22} - S_{12}^2)$.",
        ],
        solution=f"""Centre the three arrays, form the five sums of products, and put them into the
            formula. On the first input that gives {first_slope(*inputs[0]):.3f}.""",
    )


@exercise(
    "all-that-can-be-estimated",
    lesson="1-1",
    title="When software drops a column",
    difficulty="easy",
)
def all_that_can_be_estimated(rng: Generator) -> Number:
    b0, b1, b2 = rng.integers(2, 9), rng.integers(3, 9) / 10, rng.integers(2, 9) / 10
    shift, factor = rng.integers(2, 9), rng.integers(2, 6)
    slope = b1 + factor * b2
    return Number(
        prompt=f"""The true model is $y = {b0} + {b1} x_1 + {b2} x_2 + u$, and $u$ has mean zero
            given the regressors. In every row of your sample, $x_2 = {shift} + {factor} x_1$. Your
            software drops $x_2$ and regresses $y$ on an intercept and $x_1$. What is the expected
            value of the slope that it reports?""",
        answer=slope,
        slips=[
            Slip(b1, "That is the effect of $x_1$ with $x_2$ held still, but $x_2$ never is."),
            Slip(b1 + b2, "When $x_1$ rises by one, by how much does $x_2$ rise?"),
            Slip(slope + shift * b2, f"The constant {shift} ends up in the intercept."),
            Slip(b1 + b2 / factor, "You have turned the relation between the regressors round."),
        ],
        praise="The output labels it as the slope on $x_1$, but it holds the effects of both.",
        hints=[
            "Substitute the relation for $x_2$ in the model.",
            "Collect the terms that multiply $x_1$.",
        ],
        solution=rf"""Substituting gives $y = {b0 + shift * b2:g} + ({b1} + {b2} \times {factor})
            x_1 + u$, so the slope estimates {slope:.2f}.""",
    )


@exercise("spot-perfect-collinearity", lesson="1-1", title="Which cannot be fitted?")
def spot_perfect_collinearity(rng: Generator) -> MultipleChoice:
    exact = {
        "Dummies for spring, summer, autumn and winter": "the four dummies add up to one",
        "Temperature in Celsius and in Fahrenheit": "Fahrenheit is 32 plus 1.8 times Celsius",
        r"$\ln x$ and $\ln(x^2)$": r"$\ln(x^2) = 2 \ln x$",
        "Exports, imports and the trade balance": "the balance is exports minus imports",
        "The logs of GDP, of population and of GDP per head": "the log of a ratio is a difference",
    }
    inexact = {
        "$x$ and $x^2$": "The square depends on $x$ exactly, but not *linearly*.",
        "Dummies for spring, summer and autumn": "In winter they add up to zero, not to one.",
        "GDP, population and GDP per head": "A ratio is not a linear combination of its parts.",
        "The lengths of the left and the right leg, which differ a little": (
            "The relation is close but not exact. OLS is imprecise, yet it can be computed."
        ),
        "A dummy for women and a dummy for union members": (
            "These are two different groupings, and a worker can be in both or in neither."
        ),
    }
    count = rng.integers(1, 4)
    right = [str(text) for text in rng.choice(list(exact), count, replace=False)]
    wrong = [str(text) for text in rng.choice(list(inexact), 5 - count, replace=False)]
    return MultipleChoice(
        prompt="""Each regression has an intercept, the regressors listed, and a large and varied
            sample. Which of them suffer from *perfect* collinearity?""",
        options=[*map(Right, right), *(Wrong(text, inexact[text]) for text in wrong)],
        praise="Only an exact *linear* relation stops OLS, and the column of ones can be in it.",
        hints=[
            "Try to write one regressor as a constant plus multiples of the others.",
            "The relation must be linear and hold in every row. Simplify any logs first.",
        ],
        solution=f"""Look for an exact linear relation: {"; ".join(exact[text] for text in right)}.
            The other lists have none.""",
    )


@exercise("error-of-a-sum-of-slopes", lesson="1-1", title="Two vague slopes, one sharp sum")
def error_of_a_sum_of_slopes(rng: Generator) -> Number:
    se, r = rng.integers(8, 30) / 10, rng.integers(90, 100) / 100
    variance = 2 * se**2 * (1 - r)
    return Number(
        prompt=rf"""A regression has an intercept and two regressors, whose correlation in the
            sample is $r_{{12}} = {r}$. Each slope has a usual standard error of {se}. What is the
            standard error of $\hat\beta_1 + \hat\beta_2$?""",
        answer=np.sqrt(variance),
        decimals=3,
        rtol=0.01,
        slips=[
            Slip(se * np.sqrt(2), "That treats the two estimates as uncorrelated."),
            Slip(
                se * np.sqrt(2 * (1 + r)),
                "When the regressors are positively correlated, which way does the cloud tilt?",
            ),
            Slip(variance, "That is the variance of the sum. Take its root."),
            Slip(se * np.sqrt(2 - r), "The covariance enters the variance of a sum twice."),
        ],
        praise="The sum is known far better than either of its parts.",
        hints=[
            "The variance of a sum is the two variances plus twice the covariance.",
            rf"The estimates have correlation $-r_{{12}}$, so covariance $-{r} \times {se}^2$.",
        ],
        solution=rf"""The estimates have correlation $-{r}$. The variance of their sum is
            ${se}^2 + {se}^2 - 2 \times {r} \times {se}^2 = {variance:.4f}$, and its root is
            {np.sqrt(variance):.3f}.""",
    )


@exercise("what-collinearity-harms", lesson="1-1", title="What is harmed?", difficulty="easy")
def what_collinearity_harms(rng: Generator) -> MultipleChoice:
    r = rng.choice([-1, 1]) * rng.integers(93, 99) / 100
    correlations = [0, r] if rng.random() < 0.5 else [r, 0]
    same = "the same"
    up, down = ("higher", "lower") if correlations[1] else ("lower", "higher")
    effects = {
        "The standard deviation of each estimated slope": (
            up,
            "A slope's variance has $1 - r_{12}^2$ in its denominator.",
        ),
        "The chance that a $t$ test detects a slope that is not zero": (
            down,
            "Power falls as the standard error grows.",
        ),
        "The chance that an estimated slope has the wrong sign": (
            up,
            "A wider spread around the same centre reaches across zero more often.",
        ),
        "The variance of the sum of the two estimated slopes": (
            down if r > 0 else up,
            "The estimates have correlation $-r_{12}$. Do their errors cancel in a sum, or add up?",
        ),
        "The size of the bias in each slope": (same, "Unbiasedness needs A1 to A3. Does any fail?"),
        "The coverage of the 95% intervals": (
            same,
            "The intervals widen by just as much as the estimates scatter.",
        ),
        "The chance that a $t$ test rejects a true null hypothesis": (
            same,
            "That is the test's size, which is exact under the classical assumptions.",
        ),
    }
    shown = [str(name) for name in rng.choice(list(effects), 5, replace=False)]
    count = rng.integers(1, 4)
    options: list[Right | Wrong] = [
        Right(f"{name} is {effects[name][0]}.") for name in shown[:count]
    ]
    for name in shown[count:]:
        effect, reply = effects[name]
        claim = rng.choice([word for word in (up, down, same) if word != effect])
        options.append(Wrong(f"{name} is {claim}.", reply))
    return MultipleChoice(
        prompt=f"""Two studies fit the same model, with two regressors of equal spread and slopes
            that are not zero. All the classical assumptions hold. They differ only in the
            regressors' correlation, which is ${correlations[0]:g}$ in the first study and
            ${correlations[1]:g}$ in the second. Compared with the first, what is true of the second
            over repeated samples?""",
        options=options,
        praise="Near collinearity costs precision in each slope, and the output admits it.",
        hints=[
            "Which study has the collinearity, and does it break any assumption?",
            "It breaks none. Ask of each statement whether it follows from the variances alone.",
        ],
        solution=f"""No assumption fails, so in both studies the bias is zero, coverage is 95% and
            size is 5%. In the second, each slope's variance is {up}, so power is {down} and the
            chance of a wrong sign is {up}. The variance of the sum is proportional to
            $1/(1 + r_{{12}})$, so it is {down if r > 0 else up}.""",
    )


@exercise("why-no-clear-slope", lesson="1-1", title="Examine a regression", difficulty="hard")
def why_no_clear_slope(rng: Generator) -> Diagnosis:
    perfect, near, weak, clear = findings = [
        "Perfect collinearity",
        "Near collinearity hides the slopes",
        "The regressors explain little",
        "Both slopes are clear",
    ]
    finding = findings[rng.choice(4, p=[0.2, 0.4, 0.2, 0.2])]
    x1, own, u = rng.normal(size=(3, 50))
    x1 = (20 + 4 * x1).round(1)
    x2 = 5 + 2 * x1 + {perfect: 0, near: 0.4, weak: 30, clear: 4}[finding] * own
    y = 10 + (finding != weak) * (x1 + 0.5 * x2) + {clear: 1.5}.get(finding, 4) * u
    data = pd.DataFrame({"y": y, "x1": x1, "x2": x2}).round(1)
    r = data["x1"].corr(data["x2"])
    if finding == perfect:
        evidence = "`x2` is exactly `5 + 2 * x1`, so the regression cannot be fitted"
    else:
        fit = ck.ols("y ~ x1 + x2", data)
        t = fit.tvalues[["x1", "x2"]]
        require(t.abs().min() > 4 if finding == clear else t.abs().max() < 1.5)
        require(finding != weak or (fit.f_pvalue > 0.2 and abs(r) < 0.4))
        evidence = f"""the regression can be fitted, with $R^2 = {fit.rsquared:.2f}$ and $t$
            statistics of {t["x1"]:.2f} and {t["x2"]:.2f}, and $r_{{12}} = {r:.3f}$"""
    needs = {
        perfect: "an exact linear relation",
        near: "a good fit and highly correlated regressors, with small $t$ statistics",
        weak: "a fit with a low $R^2$",
        clear: "two large $t$ statistics",
    }
    return Diagnosis(
        prompt="""You want the separate effects of `x1` and `x2` on `y`. Try the regression of `y`
            on both, with an intercept. What do you find?""",
        data=data,
        options=[
            Right(name)
            if name == finding
            else Wrong(name, f"That would need {needs[name]}. Here {evidence}.")
            for name in findings
        ],
        only_one=True,
        praise=f"Here {evidence}.",
        hints=[
            "Fit the model to the question's table, `data`. If that is refused, read the reason.",
            "Set the two $t$ statistics beside $R^2$ and the correlation of `x1` with `x2`.",
        ],
        solution=f"Here {evidence}. The finding is: {finding.lower()}.",
    )
