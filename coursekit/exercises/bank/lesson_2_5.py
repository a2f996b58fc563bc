"""Lesson 2-5: robust standard errors."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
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
from coursekit.plots import colours


@exercise("white-error-by-hand", lesson="2-5", title="White's standard error by hand")
def white_error_by_hand(rng: Generator) -> Number:
    deviations, mean = np.arange(-2, 3), rng.integers(3, 9)
    # Second differences are orthogonal to any line, so these could be OLS residuals.
    resid = np.convolve(rng.integers(-12, 13, 3), [1, -2, 1])
    require(resid.all() and np.abs(resid).max() < 25)
    x, terms = mean + deviations, (deviations * resid) ** 2
    variance = terms.sum() / 100
    return Number(
        prompt=f"""A line is fitted by OLS to five rows with $x = {", ".join(map(str, x))}$. The
            residuals, in the same order, are ${", ".join(map(str, resid))}$. What is White's
            standard error (HC0) of the slope?""",
        answer=np.sqrt(variance),
        decimals=3,
        slips=[
            Slip(variance, "That is the variance. One step remains."),
            Slip(
                np.sqrt(resid @ resid / 3 / 10),
                "That is the usual standard error, which pools the squared residuals.",
            ),
            Slip(
                np.sqrt(10 * variance), "The sum of squares in the denominator is itself squared."
            ),
            Slip(np.linalg.norm(x * resid) / 10, "Measure each $x$ from the mean."),
        ],
        praise="The middle row played no part: at the mean of $x$, an error cannot tilt the line.",
        hints=[
            r"Start with the deviations $x_i - \bar x$, and multiply each by its residual.",
            r"The variance is $\sum (x_i - \bar x)^2 \hat u_i^2$ over $[\sum (x_i - \bar x)^2]^2$.",
        ],
        solution=rf"""The deviations from $\bar x = {mean}$ are $-2, -1, 0, 1, 2$, whose squares sum
            to 10. The terms $(x_i - \bar x)^2 \hat u_i^2$ are {", ".join(map(str, terms))}. So the
            variance is ${terms.sum()}/10^2$, and its root is {np.sqrt(variance):.3f}.""",
    )


@exercise("one-row-three-variances", lesson="2-5", title="Undo the shrinkage", difficulty="easy")
def one_row_three_variances(rng: Generator) -> Numbers:
    resid, h = rng.integers(2, 10), rng.choice([0.2, 0.25, 0.3, 0.4, 0.6, 0.7, 0.75, 0.8])
    square, room = float(resid**2), 1 - h
    return Numbers(
        prompt=rf"""One row of a regression has residual {resid} and leverage {h}. What do HC0, HC2
            and HC3 each use in place of its error variance $\sigma_i^2$?""",
        answer=[square, square / room, square / room**2],
        labels=["HC0", "HC2", "HC3"],
        slips=[
            Slip(
                [square, square * room, square * room**2],
                "Leverage has made the residual too small, so the correction must enlarge it.",
            ),
            Slip([square, square / h, square / h**2], "Divide by $1 - h_i$, not by $h_i$."),
            Slip([resid, resid / room, resid / room**2], "A variance needs the squared residual."),
            Slip([square, square / room**2, square / room], "You have swapped HC2 and HC3."),
        ],
        praise=f"""A fit that left this row out would have missed it by {resid / room:.1f}, and HC3
            uses the square of that.""",
        hints=[
            r"With constant variance, $E(\hat u_i^2) = (1 - h_i)\sigma^2$.",
            "HC2 divides the squared residual by $1 - h_i$ once, and HC3 does so twice.",
        ],
        solution=rf"""HC0 uses ${resid}^2 = {square:g}$. With $1 - h_i = {room:g}$, HC2 uses
            ${square:g}/{room:g} = {square / room:.2f}$ and HC3 uses
            ${square:g}/{room:g}^2 = {square / room**2:.2f}$.""",
    )


@exercise("write-hc3", lesson="2-5", title="Write HC3", difficulty="hard")
def write_hc3(rng: Generator) -> Function:
    def hc3_errors(X: np.ndarray, resid: np.ndarray) -> np.ndarray:
        bread = np.linalg.inv(X.T @ X)
        leverage = np.diag(X @ bread @ X.T)
        meat = X.T @ np.diag((resid / (1 - leverage)) ** 2) @ X
        return np.sqrt(np.diag(bread @ meat @ bread))

    def room(X: np.ndarray) -> np.ndarray:
        return 1 - np.diag(X @ np.linalg.pinv(X))

    inputs = []
    for n, slopes in ((12, 1), (20, 2), (25, 3)):
        X = np.column_stack([np.ones(n), rng.lognormal(0, 0.6, (n, slopes)).round(2)])
        errors = rng.normal(0, X[:, 1])
        inputs.append((X, errors - X @ np.linalg.lstsq(X, errors)[0]))
    first = " and ".join(f"{error:.3f}" for error in hc3_errors(*inputs[0]))
    return Function(
        prompt="""`X` is the matrix of regressors, with its column of ones, and `resid` holds the
            OLS residuals. Return the HC3 standard errors, one for each column of `X`.""",
        answer=hc3_errors,
        inputs=inputs,
        slips=[
            Slip(
                lambda X, u: hc3_errors(X, u * room(X)),
                "That is HC0. The residuals have not been corrected for leverage.",
            ),
            Slip(
                lambda X, u: hc3_errors(X, u * np.sqrt(room(X))),
                "That is HC2. In HC3 the divisor $1 - h_i$ is squared too.",
            ),
            Slip(lambda X, u: hc3_errors(X, u) ** 2, "Those are the variances. Take their roots."),
        ],
        praise=f"On the first input they are {first}.",
        hints=[
            "The leverages are the diagonal of $X(X'X)^{-1}X'$.",
            r"""Put $\hat u_i^2/(1 - h_i)^2$ on the diagonal of $\hat\Omega$, form the sandwich, and
            take the roots of its diagonal.""",
        ],
        solution=f"""Divide each residual by one minus its leverage, and build the meat from the
            squares. On the first input the errors are {first}.""",
    )


@exercise("find-the-influential-row", lesson="2-5", title="Which row moves the line?")
def find_the_influential_row(rng: Generator) -> Diagnosis:
    n, has_influence = 40, rng.random() > 0.2
    x, errors = rng.uniform(14, 26, n), rng.normal(0, 2, n)
    suspects = rng.choice(n, 3, replace=False)
    remote, outlier, third = suspects
    side, up, other_up = rng.choice([-1, 1], 3)
    x[suspects] = 20 + side * 18, 20 + rng.normal(), 20 - side * (15 if has_influence else 8)
    errors[suspects] = 0, 13 * up, other_up * (13 if has_influence else 4)
    # The remote row is put on the line of the others, so that it has no pull of its own.
    errors[remote] = np.polyval(
        np.polyfit(np.delete(x, remote), np.delete(errors, remote), 1), x[remote]
    ) + rng.normal(0, 0.5)
    data = pd.DataFrame({"id": np.arange(1, n + 1), "x": x, "y": 30 + 1.5 * x + errors}).round(2)
    fit = ck.ols("y ~ x", data)
    resid, h = fit.resid, fit.leverage
    cook = resid**2 * h / (2 * fit.scale * (1 - h) ** 2)
    require(cook[third] > 1.3 if has_influence else cook[third] < 0.4)
    require(cook.drop(third).max() < 0.4)

    def evidence(row: int) -> str:
        return (
            f"The row with `id` {row + 1} has leverage {h[row]:.2f} and residual "
            f"{resid[row]:z.1f}, which give $D = {cook[row]:.2f}$."
        )

    reasons = {
        remote: "It is far out in $x$, but it lies where the other rows would put the line.",
        outlier: "It is far from the line, but near the mean of $x$ it has little pull.",
        third: "Neither is large enough.",
    }
    options: list[Right | Wrong] = [
        Right(f"id {row + 1}")
        if has_influence and row == third
        else Wrong(f"id {row + 1}", f"{evidence(row)} {reasons[row]}")
        for row in sorted(suspects)
    ]
    nobody = "None of them"
    options.append(
        Wrong(nobody, f"The largest Cook's distance in these data is {cook.max():.2f}.")
        if has_influence
        else Right(nobody)
    )

    def figure(ax: Axes) -> None:
        ax.plot(data["x"], data["y"], "o", color=colours.DATA, markersize=4)
        ax.plot(data["x"], fit.fittedvalues, color=colours.OLS)
        for row in suspects:
            point = data["x"][row], data["y"][row]
            ax.plot(*point, "o", color=colours.FLAG, markersize=7)
            shift = (0, 8 if resid[row] > 0 else -15)
            ax.annotate(f"id {row + 1}", point, shift, textcoords="offset points", ha="center")
        ax.margins(0.07, 0.14)
        ax.set(xlabel="x", ylabel="y")

    return Diagnosis(
        prompt="""The plot shows the OLS line of `y` on `x`. Three rows, named by their `id`, have
            caught a colleague's eye. Which of them, if any, has a Cook's distance above 1?""",
        data=data,
        figure=figure,
        alt=f"A scatter plot with its OLS line. The mean of x is {x.mean():.0f}. "
        + " ".join(
            f"Row {row + 1} is at x = {x[row]:.0f}, with residual {resid[row]:z.1f}."
            for row in sorted(suspects)
        ),
        options=options,
        only_one=True,
        praise="To move the line far, a row needs both leverage and a large residual.",
        hints=[
            "Which row is both far from the mean of `x` and far from the line of the others?",
            r"""Use the fit's `resid`, `leverage` and `scale` in
            $D_i = \hat u_i^2 h_i / [2 s^2 (1 - h_i)^2]$.""",
        ],
        solution=f"Here $s^2 = {fit.scale:.2f}$. " + " ".join(map(evidence, sorted(suspects))),
    )


@exercise("robust-wald-by-hand", lesson="2-5", title="A robust test of equal slopes")
def robust_wald_by_hand(rng: Generator) -> Number:
    b2 = rng.integers(5, 20) / 10
    gap = rng.integers(8, 20) / 10
    usual = np.array([*rng.integers(6, 13, 2), -rng.integers(2, 5)]) / 100
    robust = np.array([*rng.integers(14, 31, 2), -rng.integers(4, 11)]) / 100
    v1, v2, covariance = robust
    variance = v1 + v2 - 2 * covariance
    f = gap**2 / variance
    require(abs(f - 3.86) > 0.2)
    return Number(
        prompt=rf"""A regression on 500 rows with heteroscedastic errors gives
            $\hat\beta_1 = {b2 + gap:.1f}$ and $\hat\beta_2 = {b2}$, and the estimated variances and
            covariance in the table. What is the valid Wald $F$ statistic for
            $\beta_1 = \beta_2$?""",
        output=pd.DataFrame({"usual": usual, "HC3": robust}, ["Var(β̂₁)", "Var(β̂₂)", "Cov(β̂₁, β̂₂)"]),
        answer=f,
        rtol=0.01,
        slips=[
            Slip(gap**2 / (usual @ [1, 1, -2]), "The usual covariance needs a constant variance."),
            Slip(gap**2 / (v1 + v2), "The two estimates are correlated. Use their covariance."),
            Slip(
                gap**2 / (v1 + v2 + 2 * covariance),
                "Check the sign of the covariance term in the variance of a difference.",
            ),
            Slip(np.sqrt(f), "That is $t$. With one restriction, how is $F$ related to it?"),
        ],
        praise=f"""The 5% critical value is 3.86, so equality is
            {"rejected" if f > 3.86 else "not rejected"}.""",
        hints=[
            "There is one restriction, so $F$ is the squared difference over its variance.",
            r"""The variance of a difference is the sum of the variances minus twice the covariance.
            Take all three from the robust column.""",
        ],
        solution=rf"""With HC3, the difference of {gap} has variance
            ${v1} + {v2} - 2({covariance}) = {variance:.2f}$. So
            $F = {gap}^2/{variance:.2f} = {f:.2f}$.""",
    )


@exercise("what-robust-errors-repair", lesson="2-5", title="What has changed?", difficulty="easy")
def what_robust_errors_repair(rng: Generator) -> Choice:
    many = f"{rng.integers(8, 30) * 100:,}"
    plenty = f"You have {many} independent rows, none with much leverage."
    rough = (
        "You weight by $1/x$. That removes much of the fan, but the transformed residuals are "
        "still clearly widest at large $x$."
    )
    # Each case says whether the slope gains precision, and whether its interval becomes valid.
    cases = [
        (False, True, f"{plenty} You switch to HC3.", "With so many rows, HC3 is reliable."),
        (
            True,
            True,
            f"{plenty} You weight by $1/x^2$, and keep the usual standard errors.",
            "The weights are right, so the transformed model meets A4 and the usual errors hold.",
        ),
        (
            True,
            True,
            f"{plenty} {rough} You report HC3 errors for the weighted fit.",
            "HC3 allows for the heteroscedasticity that the weights left behind.",
        ),
        (
            True,
            False,
            f"{plenty} {rough} You keep the usual standard errors.",
            "The transformed errors are still heteroscedastic, which the usual formula ignores.",
        ),
        (
            False,
            False,
            f"""You have {rng.integers(15, 30)} independent rows, and the one with the largest $x$
            has leverage 0.8. You switch to HC0.""",
            "The line passes close to the noisiest row, and HC0 trusts that small residual.",
        ),
        (
            False,
            False,
            f"""Your {many} rows are pupils. Classmates have the same $x$, and their errors are
            strongly correlated. You switch to HC3.""",
            "HC3 still assumes A5, that the errors are uncorrelated.",
        ),
    ]
    gains, is_valid, story, why = cases[rng.choice(6, p=np.array([2, 1, 1, 2, 1, 1]) / 8)]
    precision = (
        "Weights that follow the variance, even roughly, make the slope more precise."
        if gains
        else "The estimate is still the OLS slope, so its spread is what it always was."
    )
    options: list[Right | Wrong] = []
    for gain, valid in ((False, True), (True, True), (True, False), (False, False)):
        text = (
            f"The slope is {'more precise than' if gain else 'just as precise as'} before, and its "
            f"interval is {'now about right' if valid else 'still too narrow'}."
        )
        faults = [precision] * (gain != gains) + [why] * (valid != is_valid)
        options.append(Wrong(text, " ".join(faults)) if faults else Right(text))
    return Choice(
        prompt=f"""A line is the right model for $y$, but the error variance is proportional to
            $x^2$, and $x$ is positive with a long right tail. You start from OLS with the usual
            standard errors. {story} What has the change achieved?""",
        options=options,
        praise="Weights change the precision. A standard error only reports it, well or badly.",
        hints=[
            "Take the two questions in turn. Has the estimate itself changed?",
            "What does the standard error that you now report assume, and does that hold here?",
        ],
        solution=f"{precision} {why}",
    )


@exercise("does-the-verdict-survive", lesson="2-5", title="Does the verdict survive?")
def does_the_verdict_survive(rng: Generator) -> Numbers:
    subject, term = str(rng.choice(["read", "math"])), str(rng.choice(["english", "income"]))
    districts = ck.load("ca_schools")
    # One district from each county, so that no two rows share a county's shock.
    chosen = districts.iloc[rng.permutation(len(districts))].drop_duplicates("county").sort_index()
    data = chosen[[subject, "lunch", "english", "income"]].round(2).reset_index(drop=True)
    formula = f"{subject} ~ lunch + english + income"
    fit = ck.ols(formula, data)
    hc3, adjusted = fit.robust("HC3"), fit.robust("HC2", df="bell_mccaffrey")
    p = np.array([version.pvalues[term] for version in (fit, hc3, adjusted)])
    count = int(np.sum(p < 0.05))
    # The three tests mostly agree, so some of those samples are passed over.
    require(np.all(np.abs(p - 0.05) > 0.002) and (count in (1, 2) or rng.random() < 0.5))
    usual, robust, df = fit.bse[term], hc3.bse[term], adjusted.df_t[term]
    verdict = (
        f"The three $p$-values are {p[0]:.4f}, {p[1]:.4f} and {p[2]:.4f}, so the verdict "
        f"{'depends on the standard error' if count in (1, 2) else 'is the same by each'}."
    )
    return Numbers(
        prompt=f"""The data are {len(data)} Californian school districts, one from each county.
            `{subject}` is the mean test score, `lunch` and `english` are the percentages of pupils
            who get a subsidized lunch and who are learning English, and `income` is mean income.
            Fit `{formula}` by OLS. For the coefficient on `{term}`, find the usual standard error,
            the HC3 error, and the Bell–McCaffrey degrees of freedom. Then test that it is zero in
            three ways: with the usual error and with HC3, both against $t({fit.df_resid})$, and
            with HC2 and those degrees of freedom. How many of the three two-sided tests reject at
            the 5% level?""",
        data=data,
        answer=[usual, robust, df, count],
        labels=["usual error", "HC3 error", "degrees of freedom", "tests that reject"],
        decimals=3,
        slips=[
            Slip(
                [usual, adjusted.bse[term], df, count],
                "Your second number is the HC2 error. The one asked for is HC3.",
            ),
            Slip(
                [usual, robust, fit.df_resid, count],
                "Those are the residual degrees of freedom. Bell–McCaffrey's depend on leverage.",
            ),
            Slip(
                [usual, robust, df, 3 - count],
                "The first three are right. A test rejects when its $p$-value is below 0.05.",
            ),
        ],
        praise=f"{verdict} Of the {len(data)} rows, in effect about {df:.0f} estimate this error.",
        hints=[
            "Fit once. Each kind of standard error is then a new view of the same fit.",
            """Use `fit.robust("HC3")` and `fit.robust("HC2", df="bell_mccaffrey")`, and read
            `bse`, `df_t` and `pvalues`.""",
        ],
        solution=f"""The coefficient is {fit.params[term]:.3f} throughout. Its usual error is
            {usual:.3f}, and HC3 gives {robust:.3f}. HC2 gives {adjusted.bse[term]:.3f}, with
            {df:.3f} degrees of freedom. The highest leverage is {fit.leverage.max():.2f}.
            {verdict}""",
    )
