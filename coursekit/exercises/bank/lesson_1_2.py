"""Lesson 1-2: detecting multicollinearity."""

import numpy as np
import pandas as pd
from numpy.random import Generator

import coursekit as ck
from coursekit.exercises import (
    Choice,
    Diagnosis,
    Function,
    MultipleChoice,
    Number,
    Numbers,
    Right,
    Slip,
    Wrong,
    exercise,
    require,
)


@exercise("vif-from-r2", lesson="1-2", title="From R² to the VIF", difficulty="easy")
def vif_from_r2(rng: Generator) -> Number:
    r2 = rng.integers(700, 980) / 1000
    vif = 1 / (1 - r2)
    return Number(
        prompt=f"""A regression of $x_1$ on the other regressors has $R^2 = {r2}$.
            What is the variance inflation factor of $x_1$?""",
        answer=vif,
        slips=[
            Slip(1 - r2, "That is the tolerance. How does the VIF relate to it?"),
            Slip(1 / (1 - r2**2), f"You squared $R^2$ again: {r2} is already the square."),
            Slip(np.sqrt(vif), "That is the factor for the standard error, not for the variance."),
        ],
        praise=f"""The variance is {vif:.1f} times, and the standard error {np.sqrt(vif):.1f} times,
            what uncorrelated regressors would give.""",
        hints=[
            "What share of the variation in $x_1$ is its own, unexplained by the others?",
            "That share is $1 - R^2$, and the variance is inversely proportional to it.",
        ],
        solution=rf"""The share of $x_1$ that the others leave unexplained is
            $1 - {r2} = {1 - r2:.3f}$, so $\text{{VIF}} = 1/{1 - r2:.3f} = {vif:.2f}$.""",
    )


@exercise("price-of-collinearity", lesson="1-2", title="The price in precision")
def price_of_collinearity(rng: Generator) -> Numbers:
    vif, se = rng.integers(60, 400) / 10, rng.integers(40, 95) / 100
    slope = round(se * rng.uniform(0.8, 1.6), 2)
    clean_se = se / np.sqrt(vif)
    return Numbers(
        prompt=f"""A slope is estimated as {slope}, with standard error {se} and a VIF of {vif}.
            Suppose that its regressor had been uncorrelated with the others, while its spread, the
            error variance and the estimate all stayed the same. What would the standard error and
            the $t$ statistic have been?""",
        answer=[clean_se, slope / clean_se],
        labels=["standard error", "t"],
        decimals=3,
        rtol=0.01,
        slips=[
            Slip([se / vif, slope * vif / se], "The VIF multiplies the variance, not its root."),
            Slip(
                [se * np.sqrt(vif), slope / (se * np.sqrt(vif))],
                "The reported error is already inflated. Take the inflation out.",
            ),
        ],
        praise=f"Collinearity has shrunk this $t$ from {slope / clean_se:.1f} to {slope / se:.1f}.",
        hints=[
            "The VIF is a ratio of two variances. What is the ratio of the two standard errors?",
            r"Divide the standard error by $\sqrt{\text{VIF}}$, then recompute $t$.",
        ],
        solution=rf"""The standard error is inflated by $\sqrt{{{vif}}} = {np.sqrt(vif):.3f}$.
            Without that it would be ${se}/{np.sqrt(vif):.3f} = {clean_se:.4f}$, and
            $t = {slope}/{clean_se:.4f} \approx {slope / clean_se:.2f}$.""",
    )


@exercise("write-vif", lesson="1-2", title="Write the VIF", difficulty="hard")
def write_vif(rng: Generator) -> Function:
    def vif_of(x: np.ndarray, others: np.ndarray) -> float:
        Z = np.column_stack([np.ones(len(x)), others])
        resid = x - Z @ np.linalg.lstsq(Z, x)[0]
        return np.sum((x - x.mean()) ** 2) / np.sum(resid**2)

    def without_intercept(x: np.ndarray, others: np.ndarray) -> float:
        return np.sum((x - x.mean()) ** 2) / np.linalg.lstsq(others, x)[1][0]

    inputs = []
    for width in (2, 3, 4):
        others = rng.normal(5, 2, (20, width)).round(2)
        inputs.append(((10 + others.sum(axis=1) + rng.normal(size=20)).round(2), others))
    return Function(
        prompt="""`x` is an array of $n$ values of one regressor. `others` has $n$ rows and a column
            for each of the remaining regressors, but no column of ones. Return the VIF of `x`.
            (`np.linalg.lstsq(Z, x)[0]` gives the coefficients of a regression of `x` on `Z`.)""",
        answer=vif_of,
        inputs=inputs,
        slips=[
            Slip(without_intercept, "The auxiliary regression needs an intercept."),
            Slip(lambda x, Z: 1 / vif_of(x, Z), "That is the tolerance. Turn it upside down."),
            Slip(lambda x, Z: 1 - 1 / vif_of(x, Z), "That is the auxiliary $R^2$: one step to go."),
            Slip(
                lambda x, Z: vif_of(x, Z) * np.mean(x**2) / np.var(x),
                "The total sum of squares is measured around the mean of `x`, not around zero.",
            ),
        ],
        praise=f"On the first input, the VIF is {vif_of(*inputs[0]):.1f}.",
        hints=[
            "Add a column of ones with `np.column_stack`, and regress `x` on the result.",
            r"Since $1 - R^2 = \text{RSS}/\text{TSS}$, the VIF is $\text{TSS}/\text{RSS}$.",
        ],
        solution=f"""Regress `x` on an intercept and the others, and divide its total sum of squares
            by the residual one. On the first input that gives {vif_of(*inputs[0]):.2f}.""",
    )


@exercise("two-rules-of-thumb", lesson="1-2", title="Two rules of thumb")
def two_rules_of_thumb(rng: Generator) -> MultipleChoice:
    overall = rng.choice([0.45, 0.6, 0.75, 0.94, 0.96])
    # One regressor cannot be well explained by the others unless it explains them well in turn:
    # no √VIF − 1 can exceed the sum of the rest. These triples are ones that data could give.
    triples = [(0.3, 0.92, 0.93), (0.52, 0.88, 0.92), (0.8, 0.86, 0.92), (0.7, 0.93, 0.95)]
    r2 = pd.Series(rng.permutation(rng.choice(triples)), [1, 2, 3])

    def claim(text: str, is_true: bool, reply: str) -> Right | Wrong:
        return Right(text) if is_true else Wrong(text, reply)

    options = [
        claim(
            f"Klein's rule flags $x_{j}$.",
            r2[j] > overall,
            f"Klein's rule compares {r2[j]} with the regression's own $R^2$. Which is larger?",
        )
        for j in (1, 2)
    ] + [
        claim(f"The rule of 10 flags $x_{j}$.", r2[j] > 0.9, f"Work out $1/(1 - {r2[j]})$.")
        for j in (1, 2, 3)
    ]
    return MultipleChoice(
        prompt=f"""A regression of $y$ on $x_1$, $x_2$ and $x_3$ has $R^2 = {overall}$. The
            auxiliary regressions of $x_1$, $x_2$ and $x_3$ have $R^2$ of {r2[1]}, {r2[2]} and
            {r2[3]}. Which statements are true?""",
        options=options,
        praise="The two rules ask different questions, so they need not agree.",
        hints=[
            "One rule has a fixed threshold. The other's depends on how well the model fits.",
            f"A VIF above 10 means an auxiliary $R^2$ above 0.9. Klein's threshold is {overall}.",
        ],
        solution=f"""The VIFs are {", ".join(f"{1 / (1 - value):.1f}" for value in r2)}, and the
            rule of 10 flags those above 10. Klein's rule flags each regressor whose auxiliary $R^2$
            is above {overall}.""",
    )


@exercise("reading-a-large-vif", lesson="1-2", title="What a large VIF says")
def reading_a_large_vif(rng: Generator) -> Choice:
    enough, to_blame, not_only = verdicts = [
        "The slope is precise enough, in spite of the collinearity.",
        "The slope is too imprecise, but only because of the collinearity.",
        "The slope would be too imprecise even without the collinearity.",
    ]
    verdict = verdicts[rng.integers(3)]
    root, target = rng.integers(4, 8), rng.integers(2, 7) / 10
    ratio = {enough: 0.6, to_blame: root / 2, not_only: root * 1.5}[verdict]
    se = round(target * ratio, 2)
    replies = {
        enough: f"Compare the standard error of {se} with the most that you can accept.",
        to_blame: "The VIF multiplies the variance. How far would the standard error fall?",
        not_only: "Take the inflation out of the standard error, and compare it again.",
    }
    if verdict == enough:
        replies[to_blame] = "Judge precision by the standard error, not by the VIF."
        replies[not_only] = "Is it too imprecise at all? Compare its standard error with your need."
    return Choice(
        prompt=f"""The classical assumptions hold. The slope that you care about has a reported
            standard error of {se} and a VIF of {root**2}. For your purpose, a standard error of
            {target} or less is precise enough. What follows?""",
        options=[
            *(Right(text) if text == verdict else Wrong(text, replies[text]) for text in verdicts),
            Wrong(
                "The slope is biased, because its VIF breaks the rule of 10.",
                "Near collinearity breaks no assumption, so it causes no bias at any VIF.",
            ),
            Wrong(
                "The reported error is too small, since it leaves out the VIF.",
                "The reported standard error already contains the VIF. Nothing needs correcting.",
            ),
        ],
        praise="The standard error says whether you have a problem. The VIF only helps to say why.",
        hints=[
            "The reported standard error already contains the VIF. Is it small enough?",
            "If not, divide it by the root of the VIF to see what it would otherwise have been.",
        ],
        solution=f"""The standard error is {se}, and without collinearity it would be
            ${se}/{root} = {se / root:.3f}$. You need {target} or less. {verdict}""",
    )


@exercise("read-the-eigenvalues", lesson="1-2", title="Read the eigenvalues")
def read_the_eigenvalues(rng: Generator) -> Numbers:
    strong = int(rng.integers(1, 4))
    tiny = rng.choice(np.arange(2, 30), strong, replace=False) / 10_000
    moderate = rng.choice(np.arange(10, 90), 4 - strong, replace=False) / 1000
    rest = np.sort([*tiny, *moderate])[::-1]
    # Five columns of length 1 have eigenvalues that sum to 5.
    largest, smallest = round(5 - rest.sum(), 4), rest[-1]
    indices = np.sqrt(largest / rest)
    kappa = indices[-1]
    return Numbers(
        prompt=f"""A regression has an intercept and four regressors. With each column of $X$ scaled
            to length 1, the eigenvalues of $X'X$ are {largest:.4f},
            {", ".join(f"{value:.4f}" for value in rest[:-1])} and {smallest:.4f}. What is the
            condition number, and how many strong near relations (an index above 30) are there
            among the columns?""",
        answer=[kappa, strong],
        labels=["condition number", "relations"],
        decimals=1,
        slips=[
            Slip([kappa**2, 4], "The threshold of 30 is for the square root of each ratio."),
            Slip([kappa**2, strong], "The condition number is a square root too."),
            Slip(
                [kappa, strong + 1],
                "Count one relation for each index above 30, however many columns it involves.",
            ),
        ],
        praise="The indices count the relations. The VIFs say which regressors are in them.",
        hints=[
            "Each eigenvalue has an index, which compares it with the largest.",
            rf"The index of $\lambda$ is $\sqrt{{{largest:.4f}/\lambda}}$. The condition number is "
            "the largest index.",
        ],
        solution=rf"""The indices $\sqrt{{\lambda_{{\max}}/\lambda}}$ are 1,
            {", ".join(f"{index:.1f}" for index in indices[:-1])} and {kappa:.1f}. The last is the
            condition number, and the count above 30 is {strong}.""",
    )


@exercise("find-the-tangle", lesson="1-2", title="Find the tangle", difficulty="hard")
def find_the_tangle(rng: Generator) -> Diagnosis:
    names = [f"x{j}" for j in range(1, 7)]
    twin, other_twin, total, *rest = map(str, rng.permutation(names))
    parts = rest[: rng.integers(2, 4)]
    relation = " - ".join([" + ".join(parts[:2]), *parts[2:]])
    data = pd.DataFrame(rng.normal(10, 2, (120, 6)), columns=names)
    data[total] = data[parts] @ [1, 1, -1][: len(parts)] + rng.normal(0, 0.35, 120)
    data[twin] = data[other_twin] + rng.normal(0, 1.4, 120)
    data.insert(0, "y", data.sum(axis=1) + rng.normal(0, 6, 120))
    data = data.round(2)
    vif, r = ck.vif(ck.ols("y ~ " + " + ".join(names), data)), data[twin].corr(data[other_twin])
    require(vif[parts].min() > 15 and vif[[twin, other_twin]].max() < 6)
    require(r > data[parts].corrwith(data[total]).abs().max() + 0.03)

    def option(name: str) -> Right | Wrong:
        if name in (total, *parts):
            return Right(name)
        if name in (twin, other_twin):
            return Wrong(
                name,
                f"""`{name}` belongs to the most correlated pair ($r = {r:.2f}$), but its VIF is
                only {vif[name]:.1f}. Look beyond pairs.""",
            )
        return Wrong(name, f"The others hardly explain `{name}`: its VIF is {vif[name]:.1f}.")

    return Diagnosis(
        prompt="""You regress `y` on `x1` to `x6`. Some of these regressors are tied together by a
            nearly exact linear relation, which explains over 90% of each of them. Which ones?""",
        data=data,
        options=[option(name) for name in names],
        praise=f"The correlation matrix points at `{twin}` and `{other_twin}` instead.",
        hints=[
            "A relation among three or more variables need not show in any one correlation.",
            "Fit the model to the question's data, and look at every regressor's VIF.",
        ],
        solution=f"""The VIFs are {", ".join(f"{vif[name]:.1f} for `{name}`" for name in names)}.
            The large ones arise because `{total}` is very nearly `{relation}`.""",
    )


@exercise("what-controls-cost", lesson="1-2", title="What controls cost in school data")
def what_controls_cost(rng: Generator) -> Numbers:
    schools, n = ck.load("ca_schools"), 10 * int(rng.integers(6, 13))
    score = str(rng.choice(["read", "math"]))
    column = str(rng.choice(["lunch", "english", "income", "teachers"]))
    data = schools.iloc[rng.choice(len(schools), n, replace=False)].reset_index(drop=True)
    terms = {"lunch": "lunch", "english": "english", "income": "log(income)"}
    if column == "teachers":
        terms |= {"teachers": "log(teachers)", "students": "log(students)"}
    data, term = data[[score, *terms]], terms[column]
    short, full = (ck.ols(f"{score} ~ {x}", data) for x in (term, " + ".join(terms.values())))
    vif, noise = ck.vif(full)[term], np.sqrt(full.scale / short.scale)
    growth = full.bse[term] / short.bse[term]
    verdict = (
        f"The controls {'raised' if growth > 1 else 'lowered'} the standard error, and moved the "
        f"slope from ${short.params[term]:.2f}$ to ${full.params[term]:.2f}$. Whether they belong "
        "depends on your question, and not on the VIF."
    )
    return Numbers(
        prompt=f"""The data are {n} Californian school districts. Fit `{score} ~ {term}` by OLS, and
            then add controls: `{score} ~ {" + ".join(terms.values())}`. Find the VIF of `{term}` in
            the second fit. Then find the factors by which adding the controls multiplies $s$, the
            residuals' standard deviation, and the usual standard error of the slope on
            `{term}`.""",
        data=data,
        answer=[vif, noise, growth],
        labels=["VIF", "factor for s", "factor for the standard error"],
        slips=[
            Slip(
                [vif, noise, np.sqrt(vif)], "The standard error depends on $s$ as well as the VIF."
            ),
            Slip([vif, noise**2, growth], "`fit.scale` is $s^2$. Take its root."),
            Slip([vif, 1 / noise, 1 / growth], "Divide the second fit's figure by the first's."),
        ],
        praise=verdict,
        hints=[
            "`ck.vif(fit)` and `fit.bse` have an entry for each term, and `fit.scale` is $s^2$.",
            "As a check, the last factor is the one for $s$ times the root of the VIF.",
        ],
        solution=rf"""The VIF is {vif:.2f}, and $s$ goes from {np.sqrt(short.scale):.2f} to
            {np.sqrt(full.scale):.2f}, a factor of {noise:.3f}. So the standard error is multiplied
            by $\sqrt{{{vif:.2f}}} \times {noise:.3f} = {growth:.2f}$. {verdict} A report would
            use the robust standard errors of chapter 2, for which this product is only a guide.""",
    )
