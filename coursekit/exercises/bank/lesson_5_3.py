"""Exercises for lesson 5-3, the diagnosis clinic."""

from itertools import combinations

import numpy as np
import pandas as pd
from numpy.random import Generator

import coursekit as ck
from coursekit.arrays import Array
from coursekit.exercises import (
    Choice,
    Diagnosis,
    MultipleChoice,
    Number,
    Numbers,
    Right,
    Slip,
    Wrong,
    exercise,
    require,
)
from coursekit.exercises.bank import _clinic_case_notes as case_notes
from coursekit.exercises.bank import _clinic_notes as notes
from coursekit.exercises.bank._clinic import (
    AUTOCORRELATION,
    COLLINEARITY,
    FORM,
    HETEROSCEDASTICITY,
    PROPOSED,
    ROWS,
    Patient,
    admit,
    draw_faults,
)
from coursekit.exercises.bank._clinic_cases import draw_process, fair_case
from coursekit.printing import p_number, p_phrase
from coursekit.stats.model.fit import Fit

SETTING = (
    f"The data are {ROWS} consecutive periods, and the proposed model is `{PROPOSED}`. It has at "
    "most two faults, and may have none. A wrong form here means that the square of one regressor "
    "is missing."
)

# For each remedy: its wording, what it is for, and a study that needs it.
_REMEDIES = {
    "HC3": (
        "Keep the model, and use HC3 standard errors.",
        "HC3 errors allow for unequal variances among independent errors, in a correct model.",
        """You regress spending on income for {n} households, drawn independently. The residuals
        show no bend and RESET gives $p = {quiet}$. They fan out, and Breusch–Pagan gives
        $p < 0.001$.""",
        "The mean passes and the rows are independent, so only the unequal variance needs care.",
    ),
    "clustered": (
        "Keep the model, and use ordinary clustered errors (CR1).",
        "Ordinary clustered errors are for many groups, whose rows share shocks.",
        """A reading scheme was given at random to half of 60 schools. You regress the scores of
        their {n} pupils on a dummy for it. Pupils of one school have similar residuals, and
        Breusch–Pagan gives $p = {quiet}$.""",
        "The scheme was set by school and schoolmates share shocks, so cluster by school.",
    ),
    "HAC": (
        "Keep the model, and use HAC errors, such as cosine errors.",
        "HAC errors are for a time series whose errors are correlated but stationary.",
        """You regress a shop's sales on the temperature for {n} consecutive days. Neither series
        trends, and RESET gives $p = {quiet}$. The residuals have a first autocorrelation of 0.4,
        which no missing variable seems to explain. Breusch–Pagan rejects too.""",
        "HAC errors allow for autocorrelation and heteroscedasticity together.",
    ),
    "form": (
        "Change the form of the model, and run the tests again.",
        "A new form is called for by a bend in the residuals, or by RESET.",
        """You regress cost on output for {n} unrelated firms, listed in order of size. The
        residuals form a U against output. RESET, Durbin–Watson and Breusch–Pagan all give
        $p < 0.001$.""",
        "A missed curve can set off all three tests, and no standard error repairs a wrong mean.",
    ),
    "nothing": (
        "Keep the model and its usual standard errors.",
        "The usual errors need a correct model, with uncorrelated errors of equal variance.",
        """You regress the wages of {n} independently drawn workers on training, age and
        experience. You care about training, whose VIF is 1.1. Age and experience have VIFs above
        20. The plots look clean, and RESET and White's test both give $p > {quiet}$.""",
        "Collinearity between two controls does no harm to the coefficient that you need.",
    ),
    "bootstrap": (
        "Keep the model, and test with a wild cluster bootstrap.",
        "The wild cluster bootstrap is for rows that share shocks within a few groups.",
        """A training scheme was given at random to 6 of 12 regions. You regress the earnings of
        {n} workers on a dummy for it. Workers of one region have similar residuals, and
        Breusch–Pagan gives $p = {quiet}$.""",
        "With 12 clusters, ordinary clustered errors reject a true null too often.",
    ),
    "changes": (
        "Give up the levels, and fit the model in changes.",
        "Changes are for series that have unit roots and are not cointegrated.",
        """You regress one price index on another for {n} weeks, and find $R^2 = 0.9$ and
        $d = 0.04$. Dickey–Fuller rejects a unit root in neither index, but does in their changes.
        Engle–Granger gives $p = {quiet}$.""",
        "With unit roots and no cointegration the levels may be spurious, HAC errors or not.",
    ),
    "row": (
        "Check one row, and report the fit with and without it.",
        "That is for a row whose Cook's distance stands far above the others.",
        """You regress rent on floor area for {n} flats. The largest Cook's distance is 4.2 and the
        next is 0.03. RESET and Breusch–Pagan both reject, but without the first of those flats both
        give $p > {quiet}$.""",
        "One row sets off both tests, so check it for a mistake before you change the model.",
    ),
    "control": (
        "Drop a control, and fit the model again.",
        "A control should go when it is a collider, or a mediator of the effect that you want.",
        """A course was given at random to half of {n} job seekers. You want its total effect on
        earnings, and regress them on a dummy for the course and on hours worked a year later. The
        plots look clean, and RESET gives $p = {quiet}$.""",
        "The course can change hours, so holding them fixed hides part of its effect.",
    ),
    "ridge": (
        "Shrink the coefficients by ridge regression.",
        "Ridge is for prediction from many collinear regressors. It gives no tests.",
        """You want only to predict the moisture of grain, from 200 highly correlated sensor
        readings on each of {n} samples. OLS fits them closely, but predicts samples that were left
        out far worse.""",
        "For prediction, a little bias is a fair price for much less variance.",
    ),
}
# The wrong remedy that is most tempting in a study, which is always offered.
_RIVALS = {
    "HC3": "nothing",
    "clustered": "HC3",
    "HAC": "HC3",
    "form": "HAC",
    "nothing": "ridge",
    "bootstrap": "clustered",
    "changes": "HAC",
    "row": "form",
    "control": "nothing",
    "ridge": "nothing",
}
# Remedies that would be no mistake in a study, and so cannot be wrong options there.
_HARMLESS = {"nothing": {"HC3", "control"}, "clustered": {"bootstrap"}, "ridge": {"control"}}


@exercise("prescribe-the-remedy", lesson="5-3", title="Prescribe the remedy", difficulty="easy")
def prescribe_the_remedy(rng: Generator) -> Choice:
    needed = str(rng.choice(list(_REMEDIES)))
    *_, study, reason = _REMEDIES[needed]
    study = study.format(n=rng.integers(12, 19) * 50, quiet=rng.integers(25, 80) / 100)
    offered = [needed, _RIVALS[needed]]
    others = [name for name in _REMEDIES if name not in {*offered, *_HARMLESS.get(needed, ())}]
    offered += [str(name) for name in rng.choice(others, 3, replace=False)]
    return Choice(
        prompt=f"{study} What should you do next?",
        options=[
            Right(text) if name == needed else Wrong(text, f"{purpose} Is that the case here?")
            for name, (text, purpose, *_) in _REMEDIES.items()
            if name in offered
        ],
        praise=reason,
        hints=[
            "Start with the aim and the controls. Then look for stray rows, unit roots and a bend.",
            "If the mean passes, ask whether errors are related: over time, or within groups.",
        ],
        solution=reason,
    )


@exercise("read-the-notes", lesson="5-3", title="Read a colleague's notes")
def read_the_notes(rng: Generator) -> Diagnosis:
    # Half of the cases have a curve that poses as another fault.
    others = [[], [AUTOCORRELATION], [HETEROSCEDASTICITY], [COLLINEARITY]]
    is_disguised = rng.random() < 0.5
    faults = [FORM, *others[rng.integers(4)]] if is_disguised else draw_faults(rng)
    patient = admit(rng, faults, lambda p: not is_disguised or bool(notes.disguises(p)))

    def column(fit: Fit) -> dict[str, str]:
        tests = [("RESET", ck.reset), *notes.ERROR_TESTS.values()]
        pvalues = {f"{name}, p": p_number(test(fit).pvalue) for name, test in tests}
        return pvalues | {"Largest VIF": f"{ck.vif(fit).max():.1f}"}

    added = f"With {patient.best_square}²"
    return Diagnosis(
        prompt=f"""{SETTING} A colleague has tested it, and then tested it again with the more
            promising square added. Count a VIF above 10 as collinearity. Which faults are real?
            The notes are enough to tell.""",
        output=pd.DataFrame(
            {"As proposed": column(patient.naive), added: column(patient.with_square)}
        ),
        data=patient.data,
        options=notes.options(patient),
        praise=" ".join(
            [
                notes.grounds(patient),
                *(notes.evidence(patient, f) for f in notes.disguises(patient)),
            ]
        ),
        hints=[
            "Start with RESET in the first column. Was the square needed?",
            "If it was, judge the errors by the second column only. Then compare the VIF with 10.",
        ],
        solution=notes.findings(patient),
        _is_endless=True,
    )


@exercise("chance-of-a-false-alarm", lesson="5-3", title="Many tests", difficulty="easy")
def chance_of_a_false_alarm(rng: Generator) -> Number:
    count, percent = int(rng.integers(4, 13)), int(rng.choice([5, 10]))
    level = percent / 100
    silent = (1 - level) ** count
    return Number(
        prompt=f"""A regression meets every classical assumption. You run {count} diagnostic tests
            on it, each with a size of exactly {percent}%. If the tests are independent, what is the
            chance that at least one rejects?""",
        answer=100 * (1 - silent),
        percent=True,
        decimals=1,
        slips=[
            Slip(count * percent, "Adding the chances counts samples with two alarms twice."),
            Slip(100 * silent, "That is the chance that every test stays silent."),
            Slip(percent, "That is the chance for one test. Each further test is another try."),
            Slip(
                100 * count * level * (1 - level) ** (count - 1),
                "That is the chance of exactly one alarm. Two or more count as well.",
            ),
        ],
        praise="One marginal rejection among many tests is weak evidence.",
        hints=[
            "What is the chance that one test stays silent?",
            "Multiply to get the chance that all stay silent, and take that from 1.",
        ],
        solution=f"""All stay silent with probability ${1 - level:g}^{{{count}}} = {silent:.4f}$, so
            at least one rejects with probability {1 - silent:.4f}.""",
    )


@exercise("mystery-data-set", lesson="5-3", title="A mystery data set", difficulty="hard")
def mystery_data_set(rng: Generator) -> Diagnosis:
    patient = admit(rng, draw_faults(rng))
    return Diagnosis(
        prompt=f"{SETTING} Count a VIF above 10 as collinearity. What is wrong, if anything?",
        data=patient.data,
        options=notes.options(patient),
        praise=f"""{notes.grounds(patient)} Now fit the model that you would report, and then open
            the solution to see the truth.""",
        hints=[
            "Settle the mean first: run RESET, and plot the residuals against each regressor.",
            """If RESET rejects, add the square that removes the bend, such as `I(x1**2)`. Run
            Breusch–Godfrey and Breusch–Pagan on the model that passes, and look at its VIFs.""",
        ],
        solution=f"{notes.findings(patient)}\n\n{notes.revelation(patient)}",
        _is_endless=True,
    )


def _slope_and_error(patient: Patient, faults: set[str]) -> Array:
    fit = patient.treated(faults)
    return np.array([fit.params["x1"], fit.bse["x1"]])


def _misdiagnoses(patient: Patient) -> dict[str, set[str]]:
    """The reply to each diagnosis that is wrong about one fault, or misses both."""
    faults = set(patient.truth.faults) - {COLLINEARITY}
    steps = {
        FORM: "a square",
        AUTOCORRELATION: "Prais–Winsten",
        HETEROSCEDASTICITY: "HC3 errors",
    }
    wrong = {
        f"That is the fit {'without' if fault in faults else 'with'} {step}. "
        + notes.evidence(patient, fault): faults ^ {fault}
        for fault, step in steps.items()
    }
    if len(faults) == 2:
        first = notes.evidence(patient, patient.truth.faults[0])
        wrong[f"That is the proposed model, untreated. {first}"] = set()
    return wrong


def _treatments_differ(patient: Patient) -> bool:
    """Whether the two numbers show which treatment was given."""
    diagnoses = [set(patient.truth.faults), *_misdiagnoses(patient).values()]
    results = [_slope_and_error(patient, faults) for faults in diagnoses]
    return all(
        np.any(np.abs(a - b) > 0.0011 + 0.005 * (np.abs(a) + np.abs(b)))
        for a, b in combinations(results, 2)
    )


@exercise("treat-the-patient", lesson="5-3", title="Diagnose and treat", difficulty="hard")
def treat_the_patient(rng: Generator) -> Numbers:
    patient = admit(rng, draw_faults(rng), _treatments_differ)
    return Numbers(
        prompt=f"""{SETTING} Diagnose it, and then treat only the faults that you find:

            - for a wrong form, add the missing square, without centring it;
            - for autocorrelation, use iterated Prais–Winsten in place of OLS;
            - for heteroscedasticity, use HC3 errors on your final fit;
            - for collinearity, do nothing.

            What is the coefficient on `x1` in your final fit, and its standard error?""",
        data=patient.data,
        answer=_slope_and_error(patient, set(patient.truth.faults)),
        labels=["coefficient", "standard error"],
        decimals=3,
        slips=[
            Slip(_slope_and_error(patient, faults), reply)
            for reply, faults in _misdiagnoses(patient).items()
        ],
        praise=notes.true_model(patient.truth),
        hints=[
            "Run RESET first. Test the errors only on a model that passes it.",
            """The pieces are `I(x1**2)` or `I(x2**2)` in the formula, `ck.prais_winsten` in place
            of `ck.ols`, and `.robust()` at the end. Use only those that the tests call for.""",
        ],
        solution=f"{notes.findings(patient)}\n\n{notes.revelation(patient)}",
        _is_endless=True,
    )


@exercise("take-a-case", lesson="5-3", title="Take a case", difficulty="hard")
def take_a_case(rng: Generator) -> Diagnosis:
    case = fair_case(rng, draw_process(rng))
    faults, said = case.truth.faults, case_notes.evidence(case)
    healthy: Right | Wrong = Right(notes.NO_FAULT)
    if faults:
        healthy = Wrong(notes.NO_FAULT, f"Something is wrong. {said[faults[0]]}")
    return Diagnosis(
        prompt=case_notes.prompt(case),
        data=case.data,
        options=[
            *(
                Right(fault, "Repair what you have found, and go on down the chart.")
                if fault in faults
                else Wrong(fault, text)
                for fault, text in said.items()
            ),
            healthy,
        ],
        praise=f"""{" ".join(said[fault] for fault in faults) or "This model passes every check."}
            Now fit the model that you would report, and open the solution to see the truth.""",
        hints=case_notes.hints(case),
        solution=case_notes.solution(case, said),
        _is_endless=True,
    )


@exercise("what-the-checks-miss", lesson="5-3", title="What the checks miss")
def what_the_checks_miss(rng: Generator) -> MultipleChoice:
    unseen = [
        Right("Farms with better soil use more fertilizer, and soil is not recorded."),
        Right("Farmers reported their fertilizer from memory, with large random errors."),
        Right("Farms in one village share their weather, and the village is not recorded."),
        Right("Farmers who foresee a good harvest respond by buying more fertilizer."),
    ]
    seen = [
        Wrong(
            "Yield rises steeply with fertilizer at first, and then levels off entirely.",
            "So strong a bend would show in the residuals, and RESET looks for it.",
        ),
        Wrong(
            "Yields are many times more variable on farms that use much fertilizer.",
            "A spread that changes with a regressor is what Breusch–Pagan and White look for.",
        ),
        Wrong(
            "One farm's yield was typed with two extra zeros, and nobody noticed.",
            "That row would have an enormous residual, and its Cook's distance would stand out.",
        ),
        Wrong(
            "Fertilizer is almost exactly proportional to rainfall across the farms.",
            "Both are regressors, so their VIFs would be large.",
        ),
    ]
    count = int(rng.integers(1, 4))
    return MultipleChoice(
        prompt=f"""You regress crop yield on fertilizer and rainfall for {rng.integers(4, 10) * 100}
            farms. You will check the fit with RESET, Breusch–Pagan, White's test, the VIFs and
            Cook's distances. Which of these troubles could easily pass all of those checks?""",
        options=[
            *(unseen[i] for i in rng.permutation(4)[:count]),
            *(seen[i] for i in rng.permutation(4)[: 5 - count]),
        ],
        praise="Only knowing how the data arose can warn you of such things.",
        hints=[
            "For each trouble, ask what mark it would leave in the residuals or the regressors.",
            "OLS makes the residuals uncorrelated with the regressors, even if the errors are not.",
        ],
        solution="""A strong bend, a changing spread, a wild row and collinearity each leave a mark
            that one of the checks looks for. An omitted variable, a noisy regressor or feedback
            from $y$ can bias the slope and leave the residuals looking sound. Shocks that a
            village shares spoil the standard errors, and none of these checks looks for them.""",
    )


def _judgement(
    prompt: str,
    data: pd.DataFrame,
    claims: list[tuple[str, bool, str]],
    myth: Wrong,
    moral: str,
    hints: list[str],
) -> MultipleChoice:
    """Each claim comes with whether it holds in these data, and the evidence."""
    require(any(holds for _, holds, _ in claims))
    findings = "\n".join(
        f"- {claim} **{'True' if holds else 'False'}.** {evidence}"
        for claim, holds, evidence in claims
    )
    return MultipleChoice(
        prompt=prompt,
        data=data,
        options=[
            *(Right(claim) if holds else Wrong(claim, why) for claim, holds, why in claims),
            myth,
        ],
        praise=moral,
        hints=hints,
        solution=f"{findings}\n- {myth.text} **False.** {myth.reply}\n\n{moral}",
    )


def _is_clear(pvalue: float) -> bool:
    return not 0.035 < pvalue < 0.07


_ROAD_REGRESSORS = {
    "beer_tax": "the tax on a case of beer, in dollars",
    "unemployment": "the unemployment rate, in percent",
    "income": "income a head, in thousands of dollars",
    "drinking_age": "the minimum legal drinking age",
}


@exercise("judge-the-road-report", lesson="5-3", title="Judge a report on road deaths")
def judge_the_road_report(rng: Generator) -> MultipleChoice:
    roads = ck.load("traffic_deaths")
    roads["rate"] = 10_000 * roads["deaths"] / roads["population"]
    roads["income"] /= 1000
    x, count = str(rng.choice(list(_ROAD_REGRESSORS))), int(rng.integers(30, 45))
    states = rng.choice(sorted(set(roads["state"])), count, replace=False)
    data = roads.loc[roads["state"].isin(states), ["state", "year", "rate", x]]
    data = data.round(3).reset_index(drop=True)
    usual = ck.ols(f"rate ~ {x}", data)
    pooled = usual.clustered("state")
    within = ck.ols(f"rate ~ {x} + C(state) + C(year)", data).clustered("state")
    widening = pooled.bse[x] / usual.bse[x]
    require(all(_is_clear(fit.pvalues[x]) for fit in (pooled, within)))
    require(abs(widening - 1.5) > 0.05 and min(abs(f.tvalues[x]) for f in (pooled, within)) > 0.2)

    def result(fit: Fit) -> str:
        return f"The slope is {fit.params[x]:.3f}, with ${p_phrase(fit.pvalues[x])}$."

    return _judgement(
        prompt=f"""These are real data on {count} US states from 1982 to 1988. `rate` is road deaths
            per 10,000 people, and `{x}` is {_ROAD_REGRESSORS[x]}. Fit `rate ~ {x}`, and read
            `ck.diagnose(fit, cluster="state")`. Then check what it says, and what it leaves out, by
            fitting the model again with state and year dummies. Test at 5%, with ordinary (CR1)
            errors clustered by state. Which statements hold?""",
        data=data,
        claims=[
            (
                "Without dummies, clustering raises the slope's error by more than half.",
                widening > 1.5,
                f"The error goes from {usual.bse[x]:.4f} to {pooled.bse[x]:.4f}.",
            ),
            (
                "Without dummies, the slope is significant after clustering.",
                pooled.pvalues[x] < 0.05,
                result(pooled),
            ),
            (
                "The dummies reverse the sign of the estimated slope.",
                pooled.params[x] * within.params[x] < 0,
                f"They take it from {pooled.params[x]:.3f} to {within.params[x]:.3f}.",
            ),
            (
                "With the dummies, the slope is significant after clustering.",
                within.pvalues[x] < 0.05,
                result(within),
            ),
        ],
        myth=Wrong(
            "Clustering removes any bias from lasting differences between states.",
            "Clustering changes the standard error, and leaves the slope exactly as it was.",
        ),
        moral="A report judges the model that it is given. Whether to compare states with one "
        "another, or each with its own past, is a question that you must settle first.",
        hints=[
            "The report's table of coefficients settles the statements about the model as given.",
            f"""For the others, fit `rate ~ {x} + C(state) + C(year)`, and add
            `.clustered("state")`.""",
        ],
    )


@exercise("judge-the-frost-report", lesson="5-3", title="Judge a report on frost")
def judge_the_frost_report(rng: Generator) -> MultipleChoice:
    juice = ck.load("orange_juice")
    juice["change"] = (100 * np.log(juice["price"] / juice["ppi"])).diff().round(2)
    juice["frost"] = juice["freezing_days"]
    first = int(rng.integers(1951, 1977))
    last = min(2000, first + int(rng.choice([19, 24, 29])))
    data = juice.loc[juice["month"].between(f"{first}-01", f"{last}-12")]
    data = data[["month", "change", "frost"]].reset_index(drop=True)
    fit = ck.ols("change ~ frost", data)
    rows = ck.influence(fit)
    strongest, furthest = rows["cooks_d"].idxmax(), rows["studentized"].abs().idxmax()
    slope, rest = fit.params["frost"], fit.without(strongest).params["frost"]
    lags = " + ".join(f"lag(frost, {s})" for s in range(1, 7))
    delayed = ck.ols(f"change ~ frost + {lags}", data).ewc()
    total, later = delayed.params.iloc[2:].sum(), delayed.wald(f"{lags} = 0").pvalue
    impact = fit.ewc().pvalues["frost"]
    require(_is_clear(impact) and _is_clear(later) and abs(abs(rest / slope - 1) - 0.25) > 0.02)
    month = data["month"]
    return _judgement(
        prompt=f"""These are real monthly data from {first} to {last}. `change` is the percentage
            change in the real price of orange juice, and `frost` is Florida's freezing degree days.
            Fit `change ~ frost`, and read `ck.diagnose(fit, time="month")`. Then check it with
            `ck.influence`, and by adding lags 1 to 6 of `frost`. The most influential month is the
            one with the largest Cook's distance. Test at 5%, with the cosine errors of `.ewc()`.
            Which statements hold?""",
        data=data,
        claims=[
            (
                "Without lags, the slope is significant with cosine errors.",
                impact < 0.05,
                f"The slope is {slope:.3f}, with ${p_phrase(impact)}$.",
            ),
            (
                "The most influential month has the studentized residual furthest from zero.",
                strongest == furthest,
                f"The largest Cook's distance is in {month[strongest]}, and the most extreme "
                f"studentized residual is in {month[furthest]}.",
            ),
            (
                "Leaving out the most influential month moves the slope by over a quarter of its "
                "first value.",
                abs(rest / slope - 1) > 0.25,
                f"Without {month[strongest]}, it goes from {slope:.3f} to {rest:.3f}.",
            ),
            (
                "The sum of the six lags' coefficients is significantly different from zero.",
                later < 0.05,
                f"Their sum is {total:.3f}, with ${p_phrase(later)}$.",
            ),
        ],
        myth=Wrong(
            "A month that the report finds far from the pattern should be deleted.",
            "Being unusual does not make a month a mistake. Check it, and report both ways.",
        ),
        moral="A verdict at 5% is not the whole result. Ask as well which rows the size of the "
        "slope rests on, and whether the model gives the effect time to arrive.",
        hints=[
            "`ck.influence(fit)` has both `cooks_d` and `studentized`. Refit with `fit.without`.",
            f"""Set `lags = "{lags}"`. Then fit `"change ~ frost + " + lags`, and use
            `.ewc().wald(lags + " = 0")`.""",
        ],
    )
