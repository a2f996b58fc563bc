"""Lesson 4-1: omitted and irrelevant variables."""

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

# The outcome, the regressor, the omitted variable, what is known of it, and the signs of β₂ and δ₁.
# A sign is None if the story leaves it open.
STORIES = [
    (
        "wages", "schooling", "ability",
        "Ability raises wages, and abler people stay longer at school.", 1, 1,
    ),
    (
        "crop yield", "fertilizer", "soil quality",
        "Good soil raises yield, and farmers put more fertilizer on poor soil.", 1, -1,
    ),
    (
        "house prices", "floor area", "distance from the centre",
        "Distance lowers the price, and houses further out are larger.", -1, 1,
    ),
    (
        "exam marks", "attendance", "hours of paid work",
        "Paid work lowers marks, and students who work more attend less.", -1, -1,
    ),
    (
        "crop yield", "fertilizer", "soil quality",
        "Good soil raises yield, and each plot's dose of fertilizer was drawn by lottery.", 1, 0,
    ),
    (
        "wages", "schooling", "shelf space at home",
        "People with more schooling own more shelves, which do nothing for their pay.", 0, 1,
    ),
    (
        "exam marks", "class size", "pupils' ability",
        "Ability raises marks. It also affects who is put in the small classes, but the study does "
        "not say whether they are for the strong or the weak.", 1, None,
    ),
    (
        "firms' profits", "advertising", "the firm's age",
        "Older firms advertise less. Age matters for profit, but nobody knows whether it helps or "
        "harms.", None, -1,
    ),
]  # fmt: skip


@exercise("short-from-long", lesson="4-1", title="What the short regression will say")
def short_from_long(rng: Generator) -> Numbers:
    b0, d0 = rng.integers(2, 10, 2)
    b1, b2 = rng.integers(11, 40, 2) / 10
    d1 = rng.choice([-0.8, -0.6, -0.4, 0.3, 0.5, 0.7])
    intercept, slope = b0 + b2 * d0, b1 + b2 * d1
    return Numbers(
        prompt=rf"""The true model is $y = {b0} + {b1}\,x_1 + {b2}\,x_2 + u$. In the sample, a
            regression of $x_2$ on $x_1$ has intercept {d0} and slope ${d1}$. You regress $y$ on
            $x_1$ alone, with an intercept. What are the expected values of your two estimates?""",
        answer=[intercept, slope],
        labels=["intercept", "slope"],
        slips=[
            Slip([b2 * d0, b2 * d1], "Those are the biases. Add them to the true values."),
            Slip([b0, slope], "The slope is right, but the intercept picks up part of $x_2$ too."),
            Slip([b0, b1], "Those are the true values. The short regression is not unbiased."),
            Slip([b0 + d0, b1 + d1], "What $x_2$ passes on depends on its own coefficient too."),
            Slip([b0 - b2 * d0, b1 - b2 * d1], "Check the sign: the omitted effect is added."),
        ],
        praise=f"The slope is off by {b2 * d1:+.2f} on average, although OLS has done its job.",
        hints=[
            "Replace $x_2$ in the true model by its fitted line in $x_1$.",
            r"Collect terms: $\beta_0 + \beta_2\hat\delta_0$ and $\beta_1 + \beta_2\hat\delta_1$.",
        ],
        solution=rf"""The intercept averages ${b0} + {b2} \times {d0} = {intercept:.2f}$, and the
            slope ${b1} + {b2} \times ({d1}) = {slope:.2f}$.""",
    )


@exercise("sign-the-omitted-bias", lesson="4-1", title="Sign the bias", difficulty="easy")
def sign_the_omitted_bias(rng: Generator) -> Choice:
    y, x, omitted, story, effect, link = STORIES[rng.integers(len(STORIES))]
    sign = {1: "positive", -1: "negative", 0: "zero", None: "of unknown sign"}
    bias = None if effect is None or link is None else effect * link
    verdicts = {
        1: "It is too high, however large the sample.",
        -1: "It is too low, however large the sample.",
        0: "It is centred on the truth, in a sample of any size.",
        None: "It is biased, in a direction that these facts leave open.",
    }
    factors = f"the effect of {omitted}, and its link with {x}"
    replies = {
        1: f"That needs two factors of the same sign: {factors}.",
        -1: f"That needs two factors of opposite signs: {factors}.",
        0: f"That needs one of two factors to be zero: {factors}.",
        None: f"Read the facts again. They settle enough about {factors}.",
    }
    return Choice(
        prompt=f"""A study regresses {y} on {x}, and has no data on {omitted}. {story} Nothing else
            is wrong with the model. What should you expect of the slope on {x}?""",
        options=[
            Right(text) if case == bias else Wrong(text, replies[case])
            for case, text in verdicts.items()
        ],
        praise="Two signs settle the matter, and neither needs data on the omitted variable.",
        hints=[
            r"The bias is $\beta_2\hat\delta_1$. What does each factor stand for here?",
            f"Is each of these positive, negative, zero or unknown: {factors}?",
        ],
        solution=f"""The effect of {omitted} on {y} is {sign[effect]}, and its link with {x} is
            {sign[link]}. The bias is their product, which is {sign[bias]}. The size of the sample
            does not enter.""",
    )


@exercise("write-omitted-bias", lesson="4-1", title="Bias in every slope", difficulty="hard")
def write_omitted_bias(rng: Generator) -> Function:
    def omitted_bias(X: np.ndarray, z: np.ndarray, gamma: float) -> np.ndarray:
        delta = np.linalg.lstsq(X, z)[0]
        return gamma * delta

    def one_at_a_time(X: np.ndarray, z: np.ndarray, gamma: float) -> np.ndarray:
        slopes = np.array([np.polyfit(x, z, 1)[0] for x in X.T[1:]])
        return gamma * np.r_[z.mean() - slopes @ X[:, 1:].mean(axis=0), slopes]

    inputs = []
    for width in (2, 3, 4):
        slopes = (rng.normal(5, 1, (20, 1)) + rng.normal(size=(20, width))).round(2)
        z = (3 + slopes[:, 0] + rng.normal(size=20)).round(2)
        inputs.append((np.column_stack([np.ones(20), slopes]), z, rng.integers(15, 40) / 10))
    first = ", ".join(f"{value:.2f}" for value in omitted_bias(*inputs[0]))
    return Function(
        prompt=r"""The true model is $y = X\beta + \gamma z + u$, but $y$ is regressed on $X$ alone.
            `X` is a matrix whose first column is all ones, `z` an array and `gamma` a number.
            Return the bias of each coefficient, the intercept first.""",
        answer=omitted_bias,
        inputs=inputs,
        slips=[
            Slip(
                lambda X, z, gamma: omitted_bias(X, z, 1),
                "That is how `z` moves with the regressors. How much does `z` matter for $y$?",
            ),
            Slip(one_at_a_time, "Regress `z` on all the columns together, not on one at a time."),
            Slip(
                lambda X, z, gamma: omitted_bias(X, z, -gamma),
                "A bias is the expected estimate minus the truth, not the reverse.",
            ),
        ],
        praise="Notice that you needed neither $y$ nor $\\beta$.",
        hints=[
            "$(X'X)^{-1}X'z$ holds the coefficients of a regression. Of what on what?",
            "`np.linalg.lstsq(X, z)[0]` gives those coefficients. Scale them.",
        ],
        solution=rf"""Regress `z` on `X` and multiply by $\gamma$. On the first input the biases
            are {first}.""",
    )


@exercise("cost-of-an-irrelevant-variable", lesson="4-1", title="The cost of one too many")
def cost_of_an_irrelevant_variable(rng: Generator) -> Number:
    r, se = rng.integers(60, 96) / 100, rng.integers(20, 90) / 100
    factor = 1 / (1 - r**2)
    return Number(
        prompt=f"""In the correct regression of $y$ on $x_1$, the slope has a standard deviation of
            {se} over repeated samples. You add $x_2$, which has no effect on $y$ and a correlation
            of {r} with $x_1$. What is the standard deviation of the slope on $x_1$ now?""",
        answer=se * np.sqrt(factor),
        decimals=3,
        rtol=0.01,
        slips=[
            Slip(se * factor, "That factor multiplies the variance, not the standard deviation."),
            Slip(se / np.sqrt(1 - r), "The factor contains the square of the correlation."),
            Slip(se, "The slope stays unbiased, but it does not stay as precise."),
        ],
        praise=f"It would take about {factor:.1f} times as many rows to win that precision back.",
        hints=[
            "The variance inflation factor does not ask whether $x_2$ matters for $y$.",
            "The variance is multiplied by $1/(1 - r_{12}^2)$. Take the root.",
        ],
        solution=rf"""The variance grows by $1/(1 - {r}^2) = {factor:.3f}$, so the standard
            deviation is ${se} \times \sqrt{{{factor:.3f}}} = {se * np.sqrt(factor):.3f}$.""",
    )


@exercise("which-omission-bites", lesson="4-1", title="Which omission bites?", difficulty="hard")
def which_omission_bites(rng: Generator) -> Diagnosis:
    n, names = 300, [f"z{j}" for j in range(1, 6)]
    roles = np.array([(1, 1), (1, 0), (0, 1), (0, 0), rng.integers(0, 2, 2)])
    matters, linked = rng.permutation(roles).T
    # Orthogonal columns keep chance correlations from passing for links.
    draws = rng.normal(size=(n, 6))
    columns = np.sqrt(n) * np.linalg.qr(draws - draws.mean(axis=0)).Q
    Z, own = columns[:, :5], columns[:, 5]
    is_collinear = rng.random() < 0.5
    x = Z @ (linked * rng.choice([-1, 1], 5)) + (0.04 if is_collinear else 1) * own
    gamma = pd.Series(matters * rng.choice([-1.2, 1.2], 5), names)
    y = 2 * x + Z @ gamma.to_numpy() + rng.normal(size=n)
    data = pd.DataFrame(np.column_stack([y, x, Z]), columns=["y", "x", *names]).round(3)
    fit = ck.ols("y ~ x + " + " + ".join(names), data)
    # The covariance matrix holds the slope on x of each z's auxiliary regression.
    delta = (-fit.cov_params()["x"] / fit.bse**2)[names]
    bias = gamma * delta
    bites = bias.abs() > 0.3
    weakest = fit.tvalues[names][bites].abs().idxmin()
    require(not is_collinear or abs(fit.tvalues[weakest]) < 1.5)
    terms = "".join(rf" {value:+}\,z_{name[1]}" for name, value in gamma.items() if value)

    def reply(name: str) -> str:
        if not gamma[name]:
            return f"The true coefficient of `{name}` is zero, so it has no effect to pass on."
        return f"""`{name}` matters for `y`, with $t = {fit.tvalues[name]:.1f}$. But it does not
            move with `x`, so `x` cannot take the credit."""

    lesson = "Bias needs a coefficient that is not zero, and a link with `x`."
    if is_collinear:
        lesson += f""" It does not need a large $t$: `{weakest}` has only
            {fit.tvalues[weakest]:.1f}, because it is so collinear with the other regressors."""
    return Diagnosis(
        prompt=rf"""The data were simulated from $y = 2\,x{terms} + u$, with classical errors. The
            regression on `x` and all of `z1` to `z5` is shown. Which of the five, if it alone were
            left out, would bias the slope on `x` by more than 0.3 in either direction?""",
        data=data,
        output=fit,
        options=[Right(name) if bites[name] else Wrong(name, reply(name)) for name in names],
        praise=lesson,
        hints=[
            "An omitted variable has to meet two conditions. Is a large $t$ one of them?",
            "In `data`, regress each `z` on `x` and the other four. Multiply the slope on `x` by "
            "that `z`'s true coefficient.",
        ],
        solution=f"""Each bias is the true coefficient times the auxiliary slope on `x`:
            {", ".join(f"{bias[name]:z.1f} without `{name}`" for name in names)}. {lesson}""",
    )


@exercise("undo-attenuation", lesson="4-1", title="Undo the attenuation")
def undo_attenuation(rng: Generator) -> Number:
    recorded, noise = rng.integers(12, 21), rng.integers(3, 7)
    slope = rng.integers(30, 80) / 100
    reliability = 1 - noise / recorded
    return Number(
        prompt=f"""In a very large survey, the slope of spending on *reported* income is {slope}.
            Reported income has variance {recorded}. It is true income plus a classical measurement
            error, which a check against tax records shows to have variance {noise}. What is the
            slope on true income?""",
        answer=slope / reliability,
        decimals=3,
        rtol=0.01,
        slips=[
            Slip(slope * reliability, "The estimate has been shrunk once already. Undo that."),
            Slip(
                slope * (recorded + noise) / recorded,
                f"The variance of {recorded} already includes the noise. What is true income's?",
            ),
            Slip(slope * recorded / noise, "Reliability is the share of signal, not of noise."),
        ],
        praise=f"Misreporting hid {1 - reliability:.0%} of the effect.",
        hints=[
            "What share of the variance of reported income is real?",
            "That share is the reliability, and OLS settles on the true slope multiplied by it.",
        ],
        solution=rf"""True income has variance ${recorded} - {noise} = {recorded - noise}$, so
            the reliability is ${recorded - noise}/{recorded} = {reliability:.4f}$. The true slope
            is ${slope}/{reliability:.4f} = {slope / reliability:.3f}$.""",
    )
