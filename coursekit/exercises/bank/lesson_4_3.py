"""Lesson 4-3: outliers and influence."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.random import Generator

import coursekit as ck
from coursekit.exercises import Choice, Function, Numbers, Right, Slip, Wrong, exercise, require
from coursekit.plots import colours

# The data set, what its rows are, how many to draw, the outcome, and the regressors.
SAMPLES = [
    ("duncan", "US occupations in 1950", 35, "prestige", ["education", "income"]),
    ("engel", "Belgian households", 60, "food", ["income"]),
    ("cps1985", "US workers in 1985", 60, "wage", ["education", "experience"]),
    ("ca_schools", "Californian school districts", 50, "math", ["income", "english"]),
]

ACTIONS = {
    "correct": "Correct the value, refit, and note the correction.",
    "exclude": "Leave the row out by a rule that you state.",
    "both": "Keep the row, and report the fit both ways.",
    "form": "Keep every row, and change the model's form.",
}
WHEN = {
    "correct": "A correction needs evidence that the value is wrong, and of what it should be.",
    "exclude": "That is for a row outside the population, or a value that is wrong beyond repair.",
    "both": "That is for a true value, in the population, that a sound model still leans on.",
    "form": "That is for odd rows that are part of a pattern, such as a bend or a widening fan.",
}
SITUATIONS = [
    (
        "correct", "wages on schooling",
        "One clerk is listed at 1,250 dollars an hour. Her questionnaire says 12.50.",
        "The source shows both that the value is wrong and what it should be.",
    ),
    (
        "correct", "house prices on floor area",
        "One house's area is in square feet, as its listing confirms. The rest are in square "
        "metres.",
        "The mistake is known, and a change of units undoes it.",
    ),
    (
        "exclude", "household electricity use on income",
        "The row with by far the highest use proves to be a hotel, surveyed by mistake.",
        "The study is about households. The rule should remove any other business too.",
    ),
    (
        "exclude", "spending on age",
        "One age is 999, the survey's code for no answer. The person cannot be traced.",
        "The value is not an age, and the true one is lost. Treat every 999 as missing.",
    ),
    (
        "both", "countries' growth on their investment",
        "One small country has a Cook's distance of 1.4. Its figures are confirmed, and the other "
        "residuals show no pattern.",
        "The row is true and belongs. Readers need to know how much rests on it.",
    ),
    (
        "both", "states' crime rates on their poverty rates",
        "One state halves the slope. Its records are right, and neither logs nor a square make it "
        "less odd.",
        "Nothing is wrong with the row, and no better form is in sight.",
    ),
    (
        "form", "firms' costs on their output",
        "The largest firms are all flagged, and their accounts are right. Without them, the next "
        "largest are flagged. Residuals grow in proportion to size.",
        "The misses are percentages, not dollars. Logs are likely to suit all the firms.",
    ),
    (
        "form", "crop yield on fertilizer",
        "The plots with the most and the least fertilizer are flagged. They were measured "
        "correctly, and the residuals form an arch.",
        "The flagged rows are the ends of a curve. A squared term would fit them.",
    ),
]  # fmt: skip


@exercise("what-kind-of-odd-row", lesson="4-3", title="What kind of odd row?", difficulty="easy")
def what_kind_of_odd_row(rng: Generator) -> Choice:
    is_far, is_off = rng.integers(0, 2, 2)
    x = np.r_[rng.uniform(8, 12, 24), 10 + rng.choice([-1, 1]) * (7 if is_far else 0.2)].round(1)
    errors = np.r_[rng.normal(0, 0.7, 24), is_off * rng.choice([-7, 7])]
    data = pd.DataFrame({"x": x, "y": (10 + x + errors).round(1)})
    row = ck.influence(ck.ols("y ~ x", data)).iloc[-1]
    require(abs(row["studentized"]) > 4 if is_off else abs(row["studentized"]) < 0.7)
    require(is_far or row["leverage"] < 0.06)
    kinds = {
        (0, 0): "Low leverage, and no outlier: it hardly moves the line.",
        (0, 1): "Low leverage, and an outlier: it mainly shifts the line.",
        (1, 0): "High leverage, and no outlier: it steadies the slope.",
        (1, 1): "High leverage, and an outlier: it swings the slope.",
    }

    def reply(far: int, off: int) -> str:
        across = "Leverage depends on $x$ alone: how far is this row's from the mean? "
        upward = "Extend the line through the other rows. Does it pass near this one?"
        return across * bool(far != is_far) + upward * bool(off != is_off)

    def figure(ax: Axes) -> None:
        ax.plot(data["x"][:-1], data["y"][:-1], "o", color=colours.DATA)
        ax.plot(data["x"][-1:], data["y"][-1:], "D", color=colours.FLAG, markersize=8)
        ax.set(xlabel="x", ylabel="y", xlim=(1, 19))

    return Choice(
        prompt="""You regress `y` on `x`. Which describes the last row of the data, drawn as a
            diamond? An outlier here is a row far from the line that the other rows give.""",
        data=data,
        figure=figure,
        alt=f"""Twenty-four points rise from about (8, 18) to (12, 22). A diamond marks one more,
            at ({x[-1]}, {data["y"].iloc[-1]}).""",
        options=[
            Right(text) if kind == (is_far, is_off) else Wrong(text, reply(*kind))
            for kind, text in kinds.items()
        ],
        praise="It takes both leverage and a miss to swing a slope.",
        hints=[
            "Ask two separate questions: is its $x$ unusual, and is its $y$ unusual for that $x$?",
            "Cover the diamond, draw the line through the rest, and extend it.",
        ],
        solution=f"""Its leverage is {row["leverage"]:.2f}, where the average is 2/25 = 0.08. Its
            studentized residual is {row["studentized"]:.1f}, and its Cook's distance
            {row["cooks_d"]:.2f}.""",
    )


@exercise("studentize-a-residual", lesson="4-3", title="Judge a row by the others")
def studentize_a_residual(rng: Generator) -> Numbers:
    n, k = rng.integers(18, 31), rng.integers(1, 4)
    resid, h = rng.integers(40, 70) / 10, rng.integers(35, 66) / 100
    rss = rng.integers(170, 260)
    miss, df = resid / (1 - h), n - k - 2
    rest = rss - resid * miss
    s = np.sqrt(rest / df)
    t = resid / (s * np.sqrt(1 - h))
    return Numbers(
        prompt=f"""A regression with {n} rows, an intercept and {k} slope{"s" * int(k > 1)} has
            RSS = {rss}. One row has residual {resid} and leverage {h}. By how much does the fit
            *without* that row miss it? And what is its studentized residual, with $s$ taken from
            that fit?""",
        answer=[miss, t],
        labels=["miss", "studentized residual"],
        slips=[
            Slip([resid, t], "The row pulled the fit towards itself. Without it the miss grows."),
            Slip(
                [miss, resid / np.sqrt(rss / (df + 1) * (1 - h))],
                "That uses the full fit's $s$, which the row itself has inflated.",
            ),
            Slip([miss, resid / s], "A residual's variance depends on its leverage too."),
            Slip([miss, miss / s], "The miss has a larger variance than $s^2$. Check the root."),
        ],
        praise=f"The residual over the usual $s$ is only {resid / np.sqrt(rss / (df + 1)):.2f}.",
        hints=[
            r"The miss is $\hat u_i/(1 - h_i)$. Leaving the row out lowers the RSS and its df.",
            r"The RSS falls by $\hat u_i^2/(1 - h_i)$. Then use $\hat u_i/(s_{(i)}\sqrt{1-h_i})$.",
        ],
        solution=rf"""The miss is ${resid}/(1 - {h}) = {miss:.2f}$. Without the row the RSS is
            ${rss} - {resid}^2/(1 - {h}) = {rest:.2f}$ on {df} degrees of freedom, so
            $s_{{(i)}} = {s:.3f}$. The studentized residual is
            ${resid}/({s:.3f}\sqrt{{1 - {h}}}) = {t:.2f}$.""",
    )


@exercise("write-slope-changes", lesson="4-3", title="What each row does", difficulty="hard")
def write_slope_changes(rng: Generator) -> Function:
    def slope_changes(y: np.ndarray, X: np.ndarray) -> np.ndarray:
        weights = np.linalg.inv(X.T @ X) @ X.T  # Column i is (X'X)⁻¹xᵢ.
        resid = y - X @ weights @ y
        leverage = np.sum(X * weights.T, axis=1)
        return weights[1] * resid / (1 - leverage)

    def without_leverage(y: np.ndarray, X: np.ndarray) -> np.ndarray:
        return slope_changes(y, X) * (1 - np.diag(X @ np.linalg.pinv(X)))

    inputs = []
    for width in (1, 2, 3):
        X = np.column_stack([np.ones(10), rng.lognormal(0, 0.7, (10, width)).round(2)])
        inputs.append(((X.sum(axis=1) + rng.normal(0, 2, 10)).round(2), X))
    first = slope_changes(*inputs[0])
    return Function(
        prompt="""`y` is an array, and `X` a matrix of regressors whose first column is all ones.
            Return an array with one entry for each row: the coefficient on `X[:, 1]` from all the
            rows, minus that coefficient when the row is left out. You may refit in a loop, or use
            the formula that needs no refitting.""",
        answer=slope_changes,
        inputs=inputs,
        slips=[
            Slip(lambda y, X: -slope_changes(y, X), "Subtract the other way: with, less without."),
            Slip(without_leverage, "The formula needs the miss without the row, not its residual."),
            Slip(
                lambda y, X: np.linalg.lstsq(X, y)[0][1] - slope_changes(y, X),
                "Those are the slopes without each row. Return the changes.",
            ),
        ],
        praise="The squares of these changes add up to the slope's HC3 variance.",
        hints=[
            "`np.delete(X, i, axis=0)` drops row `i`, and `np.linalg.lstsq(X, y)[0]` fits.",
            r"Without a loop, take entry 1 of $(X'X)^{-1}x_i\,\hat u_i/(1 - h_i)$ for each row.",
        ],
        solution=f"""On the first input, the row at position {np.abs(first).argmax()} matters most.
            It changes the slope by {first[np.abs(first).argmax()]:.3f}.""",
    )


@exercise("report-both-ways", lesson="4-3", title="With the row and without it")
def report_both_ways(rng: Generator) -> Numbers:
    name, rows, n, y, regressors = SAMPLES[rng.integers(len(SAMPLES))]
    full = ck.load(name)[[y, *regressors]]
    data = full.iloc[np.sort(rng.choice(len(full), n, replace=False))].round(2)
    x, formula = regressors[0], f"{y} ~ {' + '.join(regressors)}"
    fit = ck.ols(formula, data)
    table, se = ck.influence(fit), fit.robust("HC3").bse[x]
    changes = table[f"dfbeta_{x}"].abs().nlargest(2)
    require(changes.iloc[0] > max(0.5 * se, 1.15 * changes.iloc[1]))
    row = changes.index[0]

    def report(label: int) -> list[float]:
        rest = fit.without(label).robust("HC3")
        return [fit.params[x], se, rest.params[x], rest.bse[x]]

    answer = report(row)
    slips = [
        Slip(
            [answer[0], fit.bse[x], answer[2], fit.without(row).bse[x]],
            "The slopes are right, but those are the usual standard errors.",
        )
    ]
    rivals = {
        table["cooks_d"].idxmax(): "Cook's distance is about all the coefficients. Look at one.",
        table["leverage"].idxmax(): "That row has the most leverage, which is only potential.",
        fit.resid.abs().idxmax(): "That row has the largest residual. Another matters more.",
    }
    slips += [Slip(report(label), reply) for label, reply in rivals.items() if label != row]
    # The row's own pull is part of the full fit's HC3 error, so it could never exceed that one.
    change = (
        f"Without the row labelled {row}, the slope goes from {answer[0]:.3f} to {answer[2]:.3f}. "
        f"That move is {changes.iloc[0] / answer[3]:.1f} times the standard error without the row. "
        f"Its $t$ goes from {answer[0] / se:.1f} to {answer[2] / answer[3]:.1f}."
    )
    return Numbers(
        prompt=f"""The data are {n} {rows}, drawn from `{name}`. Fit `{formula}`, and find the one
            row whose removal changes the slope on `{x}` most. Report that slope and its HC3
            standard error, with the row and then without it.""",
        data=data,
        answer=answer,
        labels=["slope with", "its error", "slope without", "its error without"],
        decimals=3,
        slips=slips,
        praise=f"{change} Unless the row is a mistake, the first fit is still the main result.",
        hints=[
            f"`ck.influence(fit)` has a column `dfbeta_{x}`. The change may have either sign.",
            'Find the label with `.abs().idxmax()`, then use `fit.without(label).robust("HC3")`.',
        ],
        solution=f"""`ck.influence(fit)["dfbeta_{x}"].abs().idxmax()` finds the row. {change} The
            HC3 errors are {se:.3f} and {answer[3]:.3f}.""",
    )


@exercise("repair-the-record", lesson="4-3", title="Find the mistake and repair it")
def repair_the_record(rng: Generator) -> Numbers:
    people = ck.load("davis").dropna().drop(columns="sex")
    is_swapped = people["weight"] > people["height"]
    others = rng.choice(people.index[~is_swapped], 59, replace=False)
    data = people.loc[rng.permutation([*others, *people.index[is_swapped]])].reset_index(drop=True)
    y, x = [("weight", "height"), ("height", "weight")][rng.integers(2)]
    formula, row = f"{y} ~ {x}", (data["weight"] - data["height"]).idxmax()
    repaired, half_done = data.copy(), data.copy()
    repaired.loc[row, [y, x]] = data.loc[row, [x, y]].to_numpy()
    half_done.loc[row, "weight"] = data.loc[row, "height"]
    before, after, half = (ck.ols(formula, d).robust("HC3") for d in (data, repaired, half_done))
    answer = [before.params[x], before.tvalues[x], after.params[x], after.tvalues[x]]
    usual = [ck.ols(formula, d).tvalues[x] for d in (data, repaired)]
    dropped = ck.ols(formula, data.drop(index=row)).robust("HC3")
    slips = [
        Slip(
            [answer[0], usual[0], answer[2], usual[1]],
            "The slopes are right, but those $t$ statistics use the usual standard errors.",
        ),
        Slip(
            [*answer[:2], half.params[x], half.tvalues[x]],
            "You found the row. Two of its values are wrong, not one.",
        ),
    ]
    if abs(dropped.tvalues[x] / answer[3] - 1) > 0.02:
        slips.append(
            Slip(
                [*answer[:2], dropped.params[x], dropped.tvalues[x]],
                "You dropped the row. Its own values show how to repair it.",
            )
        )
    return Numbers(
        prompt=f"""The data are 60 adults from `davis`, with measured and self-reported weights in
            kilograms and heights in centimetres. One record has a mistake, which can be undone
            exactly. Fit `{formula}` before and after you repair it. Each time, give the slope and
            its $t$ statistic with HC3 errors.""",
        data=data,
        answer=answer,
        labels=["slope before", "t before", "slope after", "t after"],
        rtol=0.01,
        slips=slips,
        praise=f"""One record in 60 took the slope from {answer[2]:.2f} to {answer[0]:.2f}. It is a
            known mistake, so the repaired data are the ones to use.""",
        hints=[
            "Find the largest Cook's distance. Compare that person's four numbers.",
            "Make a copy, `repaired = data.copy()`, so that you keep the recorded values too. Then "
            'set both values with `repaired.loc[label, ["weight", "height"]]`.',
        ],
        solution=f"""The row labelled {row} has a weight of {data.loc[row, "weight"]} and a height
            of {data.loc[row, "height"]}. Her own reports show that the two were swapped. As
            recorded, the slope is {answer[0]:.2f} with $t = {answer[1]:.2f}$. Swapped back, it is
            {answer[2]:.2f} with $t = {answer[3]:.2f}$.""",
    )


@exercise("what-to-do-with-the-row", lesson="4-3", title="Keep, mend or drop?", difficulty="easy")
def what_to_do_with_the_row(rng: Generator) -> Choice:
    right, regression, finding, reason = SITUATIONS[rng.integers(len(SITUATIONS))]
    return Choice(
        prompt=f"""You regress {regression}, and look into the influential rows. {finding} What
            should you do?""",
        options=[
            Right(text) if action == right else Wrong(text, WHEN[action])
            for action, text in ACTIONS.items()
        ],
        praise="The statistics find the row. What you learn about it decides the treatment.",
        hints=[
            "Is the value true? If it is not, do you know the true one?",
            "If it is true, does the row belong to the population? Is it alone, or in a pattern?",
        ],
        solution=f"{reason} {ACTIONS[right]}",
    )
