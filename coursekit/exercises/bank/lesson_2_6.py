"""Lesson 2-6: clustered standard errors."""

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


@exercise("omega-for-four-pupils", lesson="2-6", title="Write down Ω", difficulty="easy")
def omega_for_four_pupils(rng: Generator) -> Numbers:
    shared, own = rng.integers(2, 7), rng.integers(7, 16)
    classes = np.array(list(rng.choice(["AABB", "AAAB", "ABBB", "ABAB", "ABBA", "ABBC"])))
    together, identity = (classes[:, None] == classes).astype(int), np.eye(4, dtype=int)
    return Numbers(
        prompt=rf"""A pupil's error is the sum of a shock to the class, with variance {shared}, and
            a shock to the pupil, with variance {own}. All shocks are independent. Four pupils are
            in classes {", ".join(classes)}, in that order. What is the covariance matrix $\Omega$
            of their errors?""",
        answer=shared * together + own * identity,
        slips=[
            Slip(
                shared * (together - identity) + own * identity,
                "A pupil's variance includes the class's shock as well as their own.",
            ),
            Slip(shared + own * identity, "Pupils in different classes share no shock."),
            Slip((shared + own) * identity, "Classmates share a shock, so their errors covary."),
        ],
        praise=f"Classmates' errors have correlation {shared / (shared + own):.2f}.",
        hints=[
            "The covariance of two errors is the variance of whatever they have in common.",
            "A pupil shares both shocks with themself, one with a classmate, and none with others.",
        ],
        solution=f"""Each variance is ${shared} + {own} = {shared + own}$. Two classmates have
            covariance {shared}, and every other entry is zero.""",
    )


@exercise("apply-the-moulton-factor", lesson="2-6", title="How much is the survey worth?")
def apply_the_moulton_factor(rng: Generator) -> Numbers:
    villages, size = rng.integers(4, 10) * 10, rng.choice([11, 16, 21, 26, 31])
    rho, se = rng.choice([0.05, 0.1, 0.15, 0.2, 0.3]), rng.integers(20, 80) / 100
    n, factor = villages * size, 1 + (size - 1) * rho

    def corrected(by: float) -> list[float]:
        return [se * np.sqrt(by), n / by]

    return Numbers(
        prompt=f"""A survey covers {size} households in each of {villages} villages. The regressor
            is whether the village has a paved road, and its usual standard error is {se}. The
            errors of two households in one village have correlation {rho}. By the Moulton factor,
            what should the standard error be, and how many independent households would give the
            same precision?""",
        answer=corrected(factor),
        labels=["standard error", "households"],
        slips=[
            Slip([se * factor, n / factor], "The factor multiplies the variance, not its root."),
            Slip(
                [se * np.sqrt(factor), n / np.sqrt(factor)],
                "The variance, not the standard error, is inversely proportional to the rows.",
            ),
            Slip(
                corrected(1 + (villages - 1) * rho),
                "The factor depends on the size of a cluster, not on the number of clusters.",
            ),
            Slip(corrected(1 + size * rho), "A household has $m - 1$ neighbours, not $m$."),
        ],
        praise=f"The {n:,} interviews are worth about {n / factor:.0f} independent ones.",
        hints=[
            "The regressor is the same throughout a village, so its correlation there is $r = 1$.",
            r"The variance is $1 + (m - 1)\rho$ times too small. Divide $n$ by the same factor.",
        ],
        solution=rf"""The factor is $1 + {size - 1} \times {rho} = {factor:g}$. The standard error
            is ${se}\sqrt{{{factor:g}}} = {se * np.sqrt(factor):.2f}$, and the sample is worth
            ${n}/{factor:g} = {n / factor:.2f}$ independent households.""",
    )


@exercise("write-clustered-error", lesson="2-6", title="Write a clustered error", difficulty="hard")
def write_clustered_error(rng: Generator) -> Function:
    def clustered_error(x: np.ndarray, resid: np.ndarray, cluster: np.ndarray) -> float:
        deviations = x - x.mean()
        totals = np.array([np.sum((deviations * resid)[cluster == g]) for g in np.unique(cluster)])
        n, G = len(x), len(totals)
        correction = G / (G - 1) * (n - 1) / (n - 2)
        return np.sqrt(correction * np.sum(totals**2)) / np.sum(deviations**2)

    def correction(cluster: np.ndarray) -> float:
        n, G = len(cluster), len(np.unique(cluster))
        return G / (G - 1) * (n - 1) / (n - 2)

    def squares_first(x: np.ndarray, resid: np.ndarray, cluster: np.ndarray) -> float:
        deviations = x - x.mean()
        return np.sqrt(correction(cluster) * deviations**2 @ resid**2) / (deviations @ deviations)

    inputs = []
    for count in (4, 6, 9):
        cluster = rng.permutation(np.repeat(np.arange(count), rng.integers(2, 6, count).tolist()))
        x, errors = rng.normal(size=(2, count))[:, cluster] + rng.normal(size=(2, len(cluster)))
        x = (5 + x).round(2)
        inputs.append((x, errors - np.polyval(np.polyfit(x, errors, 1), x), cluster))
    return Function(
        prompt=r"""A line with an intercept has been fitted by OLS. `x` holds the regressor, `resid`
            the residuals, and `cluster` each row's cluster, numbered from 0 to $G - 1$ and in no
            particular order. Return the clustered standard error of the slope, with the variance
            multiplied by $\frac{G}{G - 1} \cdot \frac{n - 1}{n - 2}$.""",
        answer=clustered_error,
        inputs=inputs,
        slips=[
            Slip(squares_first, "You squared row by row. Add within each cluster, then square."),
            Slip(
                lambda x, u, g: clustered_error(x, u, g) / np.sqrt(correction(g)),
                "Nearly: the small-sample correction is missing.",
            ),
            Slip(
                lambda x, u, g: clustered_error(x, u, g) * np.sqrt(correction(g)),
                "The correction multiplies the variance, so it goes inside the root.",
            ),
            Slip(
                lambda x, u, g: clustered_error(x, u, g) ** 2,
                "That is the variance. Take its root.",
            ),
        ],
        praise=f"On the first input it is {clustered_error(*inputs[0]):.3f}.",
        hints=[
            r"Each row contributes $(x_i - \bar x)\hat u_i$. Total these within each cluster.",
            r"""`np.bincount(cluster, weights=values)` gives the totals. The variance is the sum of
            their squares over $[\sum (x_i - \bar x)^2]^2$, times the correction.""",
        ],
        solution=f"""Total the products of deviation and residual in each cluster, and only then
            square. On the first input that gives {clustered_error(*inputs[0]):.4f}.""",
    )


@exercise("choose-the-cluster-level", lesson="2-6", title="Choose the level")
def choose_the_cluster_level(rng: Generator) -> Diagnosis:
    schools, classes, pupils = 40, 3, 4
    pupil = np.arange(schools * classes * pupils)
    classroom, school = pupil // pupils, pupil // (classes * pupils)
    levels = {"No clustering": pupil, "By classroom": classroom, "By school": school}
    # The finer levels pass the checks below less often, so they are drawn more often.
    names, truth = list(levels), rng.choice(len(levels), p=[0.45, 0.35, 0.2])
    unit = levels[names[truth]]
    tutored = rng.permutation(np.arange(unit.max() + 1) % 2)[unit]
    errors = sum(rng.normal(0, 5, level.max() + 1)[level] for level in levels.values())
    score = (60 + 3 * tutored + errors).round(1)
    data = pd.DataFrame(
        {"school": school + 1, "classroom": classroom + 1, "tutored": tutored, "score": score}
    )
    fit = ck.ols("score ~ tutored", data)
    fits = [fit.robust("HC1"), fit.clustered("classroom"), fit.clustered("school")]
    se = np.array([each.bse["tutored"] for each in fits])
    require(all(se[: truth + 1][1:] > 1.25 * se[:truth]))
    require(all(np.abs(se[truth:] / se[truth] - 1) < 0.08))
    counts = pd.DataFrame(
        tutored.reshape(schools, classes, pupils).sum(axis=2)[:6],
        [f"School {number}" for number in range(1, 7)],
        [f"Classroom {letter}" for letter in "abc"],
    )
    # The six schools that are shown must be enough to reveal the lottery.
    require(truth == 2 or counts.nunique(axis=1).max() > 1)
    design = [
        "`tutored` varies within classrooms: the lottery drew single pupils.",
        "`tutored` is constant in each classroom but varies in schools: the lottery drew classes.",
        "`tutored` is constant in each school: the lottery drew whole schools.",
    ][truth]
    ways = ["with no clustering", "by classroom", "by school"]

    def wrong(level: int) -> Wrong:
        if level < truth:
            reply = f"""That gives a standard error of {se[level]:.2f}, against {se[level + 1]:.2f}
                {ways[level + 1]}. Look at where `tutored` varies."""
        else:
            reply = f"""That is coarser than the lottery, so it is not needed. It gives
                {se[level]:.2f}, against {se[level - 1]:.2f} {ways[level - 1]}."""
        return Wrong(names[level], reply)

    return Diagnosis(
        prompt="""Each of 40 schools has three classrooms of four pupils. Tutoring was given out by
            one lottery, but nobody recorded whether it drew pupils, classrooms or schools. The
            first table counts the tutored pupils in the first six schools. In a regression of
            `score` on `tutored`, for the effect in these 40 schools, what is the finest level of
            clustering that gives a valid standard error?""",
        output=counts,
        data=data,
        options=[Right(name) if i == truth else wrong(i) for i, name in enumerate(names)],
        only_one=True,
        praise=design,
        hints=[
            "Is `tutored` the same for everyone in a classroom? For everyone in a school?",
            "The lottery drew the largest unit in which `tutored` never varies. Cluster by it.",
        ],
        solution=f"""{design} The standard error is {se[0]:.2f} with HC1, {se[1]:.2f} by classroom
            and {se[2]:.2f} by school. Errors are correlated throughout a school, but that matters
            only as far as the regressor is correlated too.""",
    )


@exercise("interval-with-few-clusters", lesson="2-6", title="An interval from few clusters")
def interval_with_few_clusters(rng: Generator) -> Number:
    regions, size = rng.integers(6, 11), rng.integers(2, 9) * 100
    usual = rng.integers(20, 50) / 100
    se = round(usual * rng.uniform(3, 5), 2)
    n = regions * size
    critical = {df: round(special.stdtrit(df, 0.975), 3) for df in [*range(4, 12), n - 2]}
    t = critical[regions - 1]
    return Number(
        prompt=f"""Wages are regressed on a regional tax rate, for {n:,} workers in {regions}
            regions. The slope's usual standard error is {usual}, and clustered by region it is
            {se}. With the standard degrees of freedom for clustered errors, how far does the 95%
            interval reach on each side of the estimate?""",
        output=pd.DataFrame(
            {"97.5% point of t": {f"{df} df": f"{c:.3f}" for df, c in critical.items()}}
        ),
        answer=t * se,
        rtol=0.003,
        slips=[
            Slip(critical[n - 2] * se, "The variance was estimated from clusters, not from rows."),
            Slip(critical[regions] * se, "The cluster totals sum to zero, which costs one df."),
            Slip(
                critical[regions - 2] * se,
                "That takes off one df for each coefficient. Clustering takes off only one.",
            ),
            Slip(t * usual, "The usual error treats workers in one region as independent."),
            Slip(2 * t * se, "That is the whole width. Give the distance on one side."),
        ],
        praise=f"""That is {t / 1.96 - 1:.0%} wider than 1.96 would make it. With {regions} clusters
            it is probably still too narrow.""",
        hints=[
            "How many independent totals went into the clustered variance?",
            "Multiply the clustered error by the critical value with $G - 1$ degrees of freedom.",
        ],
        solution=rf"""There are $G - 1 = {regions - 1}$ degrees of freedom, so the interval reaches
            ${t} \times {se} = {t * se:.2f}$ on each side.""",
    )


@exercise("one-treated-state", lesson="2-6", title="How many states are treated?")
def one_treated_state(rng: Generator) -> Choice:
    states = int(rng.integers(40, 51))
    size, t = rng.integers(5, 20) * 100, rng.integers(45, 90) / 10
    case = rng.integers(4)
    if case == 3:
        states, t = 6, rng.integers(21, 25) / 10
    treated = [1, states - 1, states // 2, states // 2][case]
    others, critical = states - treated, special.stdtrit(states - 1, 0.975)

    def alone(side: str) -> str:
        return f"""The fit matches the one {side} state's mean exactly, so its residuals sum to zero
            and it adds nothing to the meat. The standard error reflects only the uncertainty in the
            mean of the other {states - 1} states, and is far too small."""

    readings = [
        (
            "No: the standard error leaves out the treated side's shock.",
            f"That happens with one treated state. Here there are {treated}.",
            alone("treated"),
        ),
        (
            "No: the standard error leaves out the untreated side's shock.",
            f"That happens with one untreated state. Here there are {others}.",
            alone("untreated"),
        ),
        (
            "Yes: there are enough states for the clustered test to work.",
            "Count the states on each side of the comparison. More workers are no substitute.",
            f"""With {treated} states on one side and {others} on the other, the clustered error is
            sound, and {t} is far beyond the critical value of {critical:.2f}.""",
        ),
        (
            "No: it falls short of the critical value for so few states.",
            f"With {states - 1} degrees of freedom the critical value is {critical:.2f}.",
            f"""The variance comes from {states} totals, so the critical value is that of
            $t({states - 1})$, which is {critical:.2f} and not 1.96.""",
        ),
    ]
    return Choice(
        prompt=f"""A training scheme runs in {treated} of {states} states. With {size:,} workers
            from each state, a researcher regresses wages on a dummy for the scheme, clusters by
            state, and finds $t = {t}$. Wages have state-wide shocks. Is that sound evidence, at the
            5% level, that the slope is not zero?""",
        options=[
            Right(text) if i == case else Wrong(text, reply)
            for i, (text, reply, _) in enumerate(readings)
        ],
        praise="What counts is the number of clusters on each side, and not the number of rows.",
        hints=[
            "Count the treated states and the untreated ones. What are the degrees of freedom?",
            "The residuals on each side sum to zero. What if a side is a single cluster?",
        ],
        solution=readings[case][2],
    )


@exercise("cluster-districts-by-county", lesson="2-6", title="School districts in counties")
def cluster_districts_by_county(rng: Generator) -> Numbers:
    meanings = {
        "ratio": "the number of pupils for each teacher",
        "english": "the percentage of pupils who are learning English",
        "lunch": "the percentage of pupils who qualify for a subsidized lunch",
    }
    y = str(rng.choice(["read", "math"]))
    x, control = (str(name) for name in rng.choice(list(meanings), 2, replace=False))
    schools = ck.load("ca_schools")
    schools["ratio"] = schools["students"] / schools["teachers"]
    chosen = schools["county"].isin(rng.choice(sorted(set(schools["county"])), 40, replace=False))
    data = schools.loc[chosen, ["county", y, x, control]].round(2).reset_index(drop=True)
    fit = ck.ols(f"{y} ~ {x} + {control}", data)
    robust, clustered = fit.robust("HC1"), fit.clustered("county")
    before, after = robust.bse[x], clustered.bse[x]
    require(abs(after / before - 1) > 0.05)

    def errors(first: float, second: float) -> list[float]:
        return [first, second, second / first]

    verdict = {
        (True, True): "The slope is significant at 5% either way.",
        (True, False): "The slope is significant at 5% with HC1, and not once it is clustered.",
        (False, True): "The slope is significant at 5% only once it is clustered.",
        (False, False): "The slope is not significant at 5% either way.",
    }[robust.pvalues[x] < 0.05, clustered.pvalues[x] < 0.05]
    way = "larger" if after > before else "smaller"
    change = f"Clustering makes the standard error {abs(after / before - 1):.0%} {way}. {verdict}"
    caution = (
        "This comparison is about the errors only. So short a model often fails RESET (lesson "
        "4-2), and the verdict can hang on one district (lesson 4-3)."
    )
    return Numbers(
        prompt=f"""`data` holds {len(data)} real school districts from 40 Californian counties,
            drawn at random. `{y}` is a district's mean test score, `{x}` is {meanings[x]}, and
            `{control}` is {meanings[control]}. Regress `{y}` on `{x}` and `{control}`. Find the
            standard error of the slope on `{x}` by HC1, and then clustered by county with the
            customary correction (CR1). By what factor does clustering multiply it?""",
        data=data,
        answer=errors(before, after),
        labels=["HC1", "clustered", "factor"],
        decimals=3,
        rtol=0.01,
        slips=[
            Slip(errors(fit.bse[x], after), "Your first number is the usual error, not HC1."),
            Slip([before, after, before / after], "The factor is the clustered error over HC1."),
            Slip(
                [before, after, (after / before) ** 2],
                "That is the factor for the variance. Give the one for the standard error.",
            ),
        ],
        praise=f"{change} {caution}",
        hints=[
            f'Fit `ck.ols("{y} ~ {x} + {control}", data)`, with `data` taken from this exercise.',
            'Compare the `bse` of `fit.robust("HC1")` with that of `fit.clustered("county")`.',
        ],
        solution=f"""The slope is ${fit.params[x]:.3f}$. Its standard error is {before:.4f} by HC1
            and {after:.4f} by county, a factor of {after / before:.3f}. {change} {caution}""",
    )
