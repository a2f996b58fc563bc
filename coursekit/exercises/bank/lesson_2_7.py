"""Lesson 2-7: panels and few clusters."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
from numpy.random import Generator

import coursekit as ck
from coursekit.exercises import (
    Choice,
    Function,
    Number,
    Numbers,
    Right,
    Slip,
    Wrong,
    exercise,
    require,
)

REGRESSORS = {
    "beer_tax": "the tax on a case of beer, in dollars",
    "unemployment": "the unemployment rate, in percent",
    "income": "income a head, in thousands of dollars",
    "drinking_age": "the minimum legal drinking age",
}


def some_states(rng: Generator, count: int, regressor: str) -> pd.DataFrame:
    """All seven years of that many states, drawn at random."""
    deaths = ck.load("traffic_deaths")
    deaths["rate"] = 10_000 * deaths["deaths"] / deaths["population"]
    deaths["income"] /= 1000
    chosen = deaths["state"].isin(rng.choice(sorted(set(deaths["state"])), count, replace=False))
    return deaths.loc[chosen, ["state", "year", "rate", regressor]].round(4).reset_index(drop=True)


def p_equals(p: float) -> str:
    return "$p < 0.001$" if p < 0.001 else f"$p = {p:.3f}$"


@exercise("what-the-dummies-leave", lesson="2-7", title="What the dummies leave", difficulty="easy")
def what_the_dummies_leave(rng: Generator) -> Numbers:
    low, rise = rng.integers(1, 5) * 6, rng.integers(2, 7) * 6
    high, year = low + rng.integers(2, 6) * 6, rng.integers(2, 4)
    tax = np.array([low + rise * (np.arange(1, 4) >= year), [high] * 3], dtype=float)
    by_state, by_year, overall = tax.mean(axis=1, keepdims=True), tax.mean(axis=0), tax.mean()
    left = tax - by_state - by_year + overall
    return Numbers(
        prompt="""The table gives a tax, in cents, in two states and three years. A regression has a
            dummy for each state and each year. What is left of the tax to estimate its slope from?
            Give the residuals from regressing the tax on those dummies, laid out as the table
            is.""",
        output=pd.DataFrame(
            tax.astype(int), ["State A", "State B"], ["Year 1", "Year 2", "Year 3"]
        ),
        answer=left,
        decimals=0,
        slips=[
            Slip(
                tax - by_state, "That allows for the state dummies only. The years have some too."
            ),
            Slip(tax - by_year, "That allows for the year dummies only. The states have some too."),
            Slip(left - overall, "Both means contain the overall mean, so it came off twice."),
        ],
        praise="""The gap between the states has gone. All that is left comes from the one change in
            state A, measured against state B.""",
        hints=[
            "Find the mean of each row, the mean of each column, and the overall mean.",
            "From each entry take its state's mean and its year's mean, and add the overall mean.",
        ],
        solution=f"""The states' means are {by_state[0, 0]:g} and {high}, the years' means are
            {", ".join(f"{mean:g}" for mean in by_year)}, and the overall mean is {overall:g}. The
            first entry is ${low} - {by_state[0, 0]:g} - {by_year[0]:g} + {overall:g} =
            {left[0, 0]:g}$, and so on. Every row and every column sums to zero.""",
    )


@exercise("does-the-panel-verdict-change", lesson="2-7", title="Does the verdict survive?")
def does_the_panel_verdict_change(rng: Generator) -> Choice:
    x = str(rng.choice(list(REGRESSORS), p=[0.5, 0.1, 0.2, 0.2]))
    count = int(rng.integers(30, 41))
    data = some_states(rng, count, x)
    formula = f"rate ~ {x} + C(state) + C(year)"
    fit = ck.ols(formula, data)
    clustered = fit.clustered("state")
    usual, robust = fit.pvalues[x], clustered.pvalues[x]
    # Programs differ a little in how they count the dummies, which must not decide the verdict.
    require(not 0.04 < usual < 0.06 and not 0.03 < robust < 0.08)
    require(usual < 0.05 or robust > 0.05)
    truth = int(usual < 0.05) + int(robust < 0.05)
    verdicts = [
        ("Neither test rejects a zero slope.", "The usual test, at least, rejects here."),
        (
            "Only the usual test rejects a zero slope.",
            "The two tests agree here. Check that both sets of dummies are in the model.",
        ),
        (
            "Both tests reject a zero slope.",
            "The clustered test does not. Check the dummies, and that you clustered by state.",
        ),
    ]
    meaning = [
        "There is no clear evidence of a slope, which does not show that it is zero.",
        "The usual test's evidence came from treating a state's seven years as independent.",
        "The association survives clustering. Whether it is a cause is another question.",
    ][truth]
    return Choice(
        prompt=f"""`data` holds real figures for {count} US states from 1982 to 1988. `rate` is road
            deaths per 10,000 people, and `{x}` is {REGRESSORS[x]}. Regress `rate` on `{x}`, with a
            dummy for each state and each year. Test the slope at 5%, two-sided, first with the
            usual standard error, and then with CR1 clustered by state and $t(G - 1)$. What do you
            find?""",
        data=data,
        options=[
            Right(text) if i == truth else Wrong(text, reply)
            for i, (text, reply) in enumerate(verdicts)
        ],
        praise=meaning,
        hints=[
            "In a formula, `C(state)` makes a dummy for each state. Treat `year` in the same way.",
            f'Fit `"{formula}"`, and compare its `pvalues` with those of `fit.clustered("state")`.',
        ],
        solution=f"""The slope is ${fit.params[x]:.3f}$. Its usual standard error is
            {fit.bse[x]:.3f}, with {p_equals(usual)}. Clustered by state it is
            {clustered.bse[x]:.3f}, with {p_equals(robust)}. {meaning}""",
    )


@exercise("write-cluster-jackknife", lesson="2-7", title="Write the jackknife", difficulty="hard")
def write_cluster_jackknife(rng: Generator) -> Function:
    def jackknife_error(x: np.ndarray, y: np.ndarray, cluster: np.ndarray) -> float:
        slope = np.polyfit(x, y, 1)[0]
        without = [np.polyfit(x[cluster != g], y[cluster != g], 1)[0] for g in np.unique(cluster)]
        G = len(without)
        return np.sqrt((G - 1) / G * np.sum((np.array(without) - slope) ** 2))

    def about_their_mean(x: np.ndarray, y: np.ndarray, cluster: np.ndarray) -> float:
        without = [np.polyfit(x[cluster != g], y[cluster != g], 1)[0] for g in np.unique(cluster)]
        return np.sqrt((len(without) - 1) * np.var(without))

    inputs = []
    for count in (4, 6, 9):
        cluster = rng.permutation(np.repeat(np.arange(count), rng.integers(2, 7, count).tolist()))
        x, errors = rng.normal(size=(2, count))[:, cluster] + rng.normal(size=(2, len(cluster)))
        inputs.append(((5 + x).round(2), (2 + x + errors).round(2), cluster))
    return Function(
        prompt=r"""`y` is regressed on `x` and an intercept by OLS. `cluster` holds each row's
            cluster, numbered from 0 to $G - 1$ and in no particular order. Return the slope's
            jackknife standard error: the root of
            $\frac{G - 1}{G} \sum_g (\hat\beta_{(g)} - \hat\beta)^2$, where $\hat\beta$ is the slope
            from all the rows and $\hat\beta_{(g)}$ is the slope without cluster $g$.""",
        answer=jackknife_error,
        inputs=inputs,
        slips=[
            Slip(about_their_mean, "Measure from the slope of all the rows, not from the mean."),
            Slip(
                lambda x, y, _: jackknife_error(x, y, np.arange(len(x))),
                "You left out one row at a time. Leave out a whole cluster.",
            ),
            Slip(
                lambda x, y, g: jackknife_error(x, y, g) / np.sqrt(1 - 1 / len(np.unique(g))),
                "Nearly: the factor $(G - 1)/G$ is missing.",
            ),
            Slip(lambda x, y, g: jackknife_error(x, y, g) ** 2, "That is the variance."),
        ],
        praise="With one row in each cluster, this is HC3 apart from the factor in front.",
        hints=[
            "`np.polyfit(x, y, 1)[0]` is the slope of a line.",
            "For each `g` in `np.unique(cluster)`, fit the rows where `cluster != g`.",
        ],
        solution=f"""Fit the line once with all the rows, and once without each cluster. On the
            first input the standard error is {jackknife_error(*inputs[0]):.4f}.""",
    )


@exercise("count-the-bootstrap-draws", lesson="2-7", title="A bootstrap p-value by hand")
def count_the_bootstrap_draws(rng: Generator) -> Number:
    signs = np.array(list(product([1, -1], repeat=4)))
    samples = signs * rng.normal(0.8, 1, 4)
    draws = (samples.mean(axis=1) / (samples.std(axis=1, ddof=1) / 2)).round(2)
    t = draws[0]
    count = int(np.sum(np.abs(draws) >= abs(t)))
    require(t > 0 and count <= 12 and np.sum(np.abs(draws) == t) == 2)
    patterns = [" ".join("+" if sign > 0 else "−" for sign in row) for row in signs]
    return Number(
        prompt=f"""A regression with four clusters has a clustered $t = {t:.2f}$. The table gives
            the wild cluster bootstrap's $t^*$, with the null imposed, for all 16 patterns of signs.
            What is the two-sided $p$-value? Count a tie as at least as extreme.""",
        output=pd.DataFrame({"t*": [f"{draw:.2f}" for draw in draws]}, patterns),
        answer=count / 16,
        decimals=3,
        slips=[
            Slip((count - 2) / 16, "Two patterns tie with the sample, and they count."),
            Slip(count / 32, "The test is two-sided, so large negative values count too."),
            Slip((count + 1) / 17, "The sample is already in the table. Do not add it again."),
        ],
        praise="With four clusters, these signs can never give a $p$ below 2/16.",
        hints=[
            "Ignore the sign of each $t^*$.",
            f"Count the rows with $|t^*|$ of {t:.2f} or more, and divide by the number of rows.",
        ],
        solution=f"""Of the 16 patterns, {count} have $|t^*|$ of {t:.2f} or more. They include the
            first, which is the sample itself, and the last, its mirror image. So
            $p = {count}/16 = {count / 16:.3f}$.""",
    )


@exercise("bootstrap-a-few-states", lesson="2-7", title="Road deaths in a few states")
def bootstrap_a_few_states(rng: Generator) -> Numbers:
    x, count = str(rng.choice(["beer_tax", "unemployment", "income"])), int(rng.integers(8, 12))
    data = some_states(rng, count, x)
    formula, null = f"rate ~ {x} + C(state) + C(year)", f"{x} = 0"
    fit = ck.ols(formula, data)
    clustered = fit.clustered("state")
    cr1 = clustered.pvalues[x]
    require(0.003 < cr1 < 0.4)
    jackknife = fit.clustered("state", kind="CR3").pvalues[x]
    bootstrap = ck.wild_bootstrap(clustered, null).pvalue
    rejections = sum(p < 0.05 for p in (cr1, jackknife, bootstrap))
    meaning = "The three tests disagree at 5%, so report them all and call the evidence weak."
    if rejections in (0, 3):
        meaning = (
            "All three tests reject at 5%." if rejections else "None of the three rejects at 5%."
        )
    meaning += (
        f" With only {count} states, Webb's six-valued weights are better than signs in practice:"
        ' pass `weights="webb"`.'
    )
    return Numbers(
        prompt=f"""`data` holds real figures for {count} US states from 1982 to 1988. `rate` is road
            deaths per 10,000 people, and `{x}` is {REGRESSORS[x]}. Regress `rate` on `{x}`, with a
            dummy for each state and each year, and cluster by state. How much does the two-sided
            $p$-value for a zero slope depend on the method? Find it by CR1 (with the dummies
            counted in $k$) and by the jackknife, both with $t(G - 1)$. Then find it by the wild
            cluster bootstrap, with the null imposed and all {2**count:,} patterns of signs,
            counting ties.""",
        data=data,
        answer=[cr1, jackknife, bootstrap],
        labels=["CR1", "jackknife", "bootstrap"],
        decimals=3,
        slips=[
            Slip(
                [cr1, fit.clustered("state", kind="CR2").pvalues[x], bootstrap],
                "Your second number is from CR2. The jackknife is CR3.",
            ),
            Slip(
                [fit.pvalues[x], jackknife, bootstrap],
                "Your first number comes from the usual errors. Cluster them.",
            ),
            Slip(
                [cr1, jackknife, ck.wild_bootstrap(fit, null).pvalue],
                "Your bootstrap flipped single rows. Give it the clustered fit.",
            ),
        ],
        praise=meaning,
        hints=[
            f'Fit `"{formula}"`. The jackknife is `fit.clustered("state", kind="CR3")`.',
            f"""`ck.wild_bootstrap(fit.clustered("state"), "{null}")` uses every pattern when there
            are so few.""",
        ],
        solution=f"""The slope is ${fit.params[x]:.3f}$, with a CR1 $t$ of
            ${clustered.tvalues[x]:.2f}$ and {p_equals(cr1)}. The jackknife gives
            {p_equals(jackknife)}. Of the {2**count:,} bootstrap samples,
            {round(bootstrap * 2**count)} have a $|t^*|$ at least as large as the sample's, so
            {p_equals(bootstrap)}. {meaning}""",
    )


@exercise("which-cluster-test-to-believe", lesson="2-7", title="Four tests of one slope")
def which_cluster_test_to_believe(rng: Generator) -> Choice:
    case = int(rng.integers(4))
    count = 5 if case == 2 else int(rng.integers(36, 49))
    winners = [count // 2, int(rng.integers(5, 7)), 0, 1][case]
    x = np.arange(count) / 2 if case == 2 else 1.0 * (np.arange(count) < winners)
    design = f"a law that {winners} of the states passed"
    if case == 2:
        design = "a tax rate that is different in each state"
    state = np.repeat(np.arange(count), 2)
    shocks = rng.normal(size=(60, count))[:, state] + rng.normal(0, 0.5, (60, 2 * count))
    y = [1, 0.9, 3, 1][case] * x[state] + shocks
    fit = ck.ols("y ~ x", ck.sim.Batch({"y": y, "x": x[state], "state": state}))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The coefficient on .* cannot be estimated without one")
        fits = [fit.clustered("state", kind=kind) for kind in ("CR1", "CR2", "CR3")]
    tests = [each.pvalues["x"] for each in fits]
    p = np.column_stack([*tests, ck.wild_bootstrap(fits[0], "x = 0", draws=499).pvalue])
    suits = (p[:, 0] < 0.04) & [
        p.max(axis=1) < 0.02,
        p[:, 1:].min(axis=1) > 0.055,
        (p[:, 1:3].max(axis=1) < 0.04) & (p[:, 3] == 2 / 2**5),
        p[:, 3] > 0.1,
    ][case]
    require(suits.any())
    shown = ["none" if np.isnan(each) else f"{each:.4f}" for each in p[suits][0]]
    readings = [
        (
            "The evidence is strong, since every method finds an effect.",
            "Look again at the whole table. Does every method reject?",
            "Many states are on each side of the comparison, and the methods agree.",
        ),
        (
            "The evidence is weak, since only CR1 finds an effect.",
            "CR1 is not the only method that rejects here.",
            f"With {winners} treated states CR1 rejects too often, and no better test rejects.",
        ),
        (
            "The bootstrap had too few patterns to reject: try Webb's weights.",
            f"With {count} states there are $2^{{{count}}}$ patterns of signs, which is plenty.",
            "Five states give 32 patterns, so $p$ cannot be below 2/32, and it is at that floor.",
        ),
        (
            "No method here can tell the effect from one state's own shock.",
            "That is so when a single state carries the comparison. How many do here?",
            """The one treated state's shock is missing from CR1 and CR2. The jackknife has no slope
            without that state, and the bootstrap almost never rejects.""",
        ),
    ]
    return Choice(
        prompt=f"""Wages in {count} states are regressed on {design}. The table gives four
            $p$-values for a zero slope, all clustered by state. The bootstrap's weights are
            $+1$ and $-1$. Which is the best reading, at the 5% level?""",
        output=pd.DataFrame(
            {"p": [text.replace("0.0000", "<0.0001") for text in shown]},
            ["CR1", "CR2", "Jackknife", "Wild bootstrap"],
        ),
        options=[
            Right(text) if i == case else Wrong(text, reply)
            for i, (text, reply, _) in enumerate(readings)
        ],
        praise=readings[case][2],
        hints=[
            "Count the states, and those on each side of the comparison, before you read any $p$.",
            "With $G$ clusters, the smallest $p$ that the signs can give is $2/2^G$.",
        ],
        solution=readings[case][2],
    )
