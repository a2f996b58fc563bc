"""The report itself."""

import warnings
from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from coursekit import resources
from coursekit.arrays import Array
from coursekit.controls import is_on_page, setting
from coursekit.diagnosis.case import Case, case_of
from coursekit.diagnosis.examination import examine
from coursekit.diagnosis.finding import (
    ALARM,
    AUTOCORRELATION,
    LESSONS,
    NO_EVIDENCE,
    NOT_TESTED,
    SEASONALITY,
    TRENDS,
    Finding,
    main_fault,
)
from coursekit.diagnosis.findings import findings_in
from coursekit.diagnosis.remedies import Remedies
from coursekit.diagnosis.screening import LEVEL
from coursekit.diagnosis.structure import likely_time
from coursekit.diagnosis.tangles import factor_dummies, unfolded
from coursekit.errors import CourseError, CourseWarning, listed
from coursekit.habits import with_pointers
from coursekit.printing import Block, Code, Heading, Printable
from coursekit.stats.model.adapters import FitLike
from coursekit.stats.model.comparison import compare
from coursekit.stats.model.design import Variable
from coursekit.stats.model.fit import Fit

FEW_ROWS, FEW_SPARE_ROWS = 50, 30


class Report(Printable):
    """What `ck.diagnose` found.

    `main` is the fault to deal with first, or None, and `alarms` lists all that were found.
    `findings` maps each kind of fault to its `status` and `verdict`. `remedies` maps labels to
    fits, `code` makes them, and `data` holds the rows in time order. `set_aside` labels the rows
    that the tests left out, and `groups` holds the labels of each clustering.
    """

    def __init__(self, case: Case) -> None:
        examination = examine(case)
        self.findings: dict[str, Finding] = findings_in(examination)
        self._case, self._remedies = (
            case,
            Remedies(case, examination.screening, examination, self.findings),
        )
        self._preamble: list[str] = []
        self._if_timed = _if_timed(case)
        self.set_aside = case.design.index[examination.strays.set_aside]
        self.main = main_fault(self.findings)
        self.alarms = [name for name, each in self.findings.items() if each.status == ALARM]
        self.remedies: dict[str, Fit] = self._remedies.fits
        self.groups: list[Array] = [labels for _, labels in case.clusters]
        self.data: pd.DataFrame = case.design.data

    @property
    def code(self) -> str:
        return "\n".join(self._remedies.code)

    def start_with(self, preamble: str, code: list[str]) -> None:
        """Say first how the data were read, in words and in code."""
        self._preamble = [preamble]
        self._remedies.code[:0] = code

    def _opening(self) -> list[Block]:
        others = [name for name in self.alarms if name != self.main]
        if self.main:
            verdict = f"Main finding: {self.main}." + f" Also: {listed(others)}." * bool(others)
        else:
            verdict = "No alarm was raised. That is no proof that the model is right."
        changes, steps = self._remedies.changes(), self._remedies.steps
        effect = " ".join(changes[:2]) + f" {len(changes) - 2} more are listed below." * (
            len(changes) > 2
        )
        if not steps and self.main:
            steps = [f"read the section on {self.main}"]
        lines: list[Block] = [Heading(f"Diagnosis of {self._case.given.formula}"), Heading(verdict)]
        if len(self.remedies) > 1:
            lines.append(
                "Does a conclusion change? "
                f"{f'Yes. {effect}' if changes else 'No slope changes its verdict at 5%.'}"
            )
        return lines + [f"Next: {', then '.join(steps)}."] * bool(steps) + self._if_timed

    def _about_the_data(self) -> list[Block]:
        case, given = self._case, self._case.given
        about = [f"n = {given.nobs:,} rows.", *given.remarks(), *case.remarks, case.outcome.remark]
        if case.was_sorted:
            about.append("The rows were sorted into time order.")
        if not case.is_ols:
            about.append(f"The method is {given.method}, so the transformed model is tested.")
        if given.nobs < FEW_ROWS or given.df_resid < FEW_SPARE_ROWS:
            about.append(
                f"This sample is too small to tell much: with {given.nobs} rows for "
                f"{len(given.params)} coefficients, the tests can miss even a serious fault."
            )
        rows = {name: [each.status, LESSONS[name]] for name, each in self.findings.items()}
        table = pd.DataFrame(rows, ["result", "lesson"]).T
        return [
            Heading("The data", starts_section=True),
            *self._preamble,
            " ".join(filter(None, about)),
            table,
        ]

    def _coefficients(self) -> list[Block]:
        table = compare(self.remedies)
        folded = factor_dummies(table.params.index)
        shown = unfolded(table.params.index)
        hidden = len(shown) < len(table.params)
        table.params = table.params.loc[shown]
        dummies = listed(f"{len(names)} for {factor}" for factor, names in folded.items())
        return [*table._blocks(), *[f"Dummies are not shown: {dummies}."] * hidden]

    def _blocks(self) -> list[Block]:
        titles = {lesson.number: lesson.title for lesson in resources.lessons()}
        blocks = self._opening() + self._about_the_data()
        untested = defaultdict(list)
        for name, finding in sorted(
            self.findings.items(), key=lambda pair: (pair[0] != self.main, pair[1].status != ALARM)
        ):
            if finding.status == NOT_TESTED:
                untested[finding.verdict].append(name)
                continue
            lesson = f" See lesson {titles.get(LESSONS[name], LESSONS[name])}." * (
                finding.status != NO_EVIDENCE
            )
            heading = Heading(f"{name.capitalize()}: {finding.status}", starts_section=True)
            blocks += [heading, finding.verdict + lesson, *finding.evidence]
        if untested:
            blocks.append(Heading("Not tested", starts_section=True))
            blocks += [f"{listed(names).capitalize()}: {why}" for why, names in untested.items()]
        blocks += [Heading("The coefficients under each remedy", starts_section=True)]
        blocks += [*self._coefficients(), *self._remedies.changes()[2:], *self._remedies.advice]
        return [
            *blocks,
            Heading("Next step", starts_section=True),
            Code(self.code),
            Heading("How to read this report", starts_section=True),
            f"A test raises an alarm at p < {LEVEL}. A robust p comes from the same test, made "
            "robust to other faults in the errors; where one is shown, it must be below "
            f"{LEVEL} too. No test here can show that a regressor is exogenous, or an effect "
            "causal.",
        ]


def _how_to_name(time: str | pd.Series) -> str:
    """The start of a sentence that goes on to say what would follow."""
    if isinstance(time, str):
        how = f'With time="{time}" (or --time)'
        if is_on_page():
            how = f"If you set {setting('time', time)}"
        return f"{time} looks like time, and you named none. {how}"
    how = "With time=range(len(data))"
    if is_on_page():
        how = f"If you add a column that numbers the rows, and choose it as {setting('time')}"
    return f"The rows look like periods within each {time.name}. {how}"


def _if_timed(case: Case) -> list[Block]:
    """What naming a column that looks like time would change."""
    time = None if case.time is not None or case.is_panel else likely_time(case.design)
    if time is None:
        return []
    advice = _how_to_name(time)
    try:
        with warnings.catch_warnings(action="ignore", category=CourseWarning):
            findings = findings_in(examine(case_of(case.given, time, None)))
    except CourseError:
        return [f"{advice}, the rows are tested as a series."]
    found = [
        name for name in (TRENDS, SEASONALITY, AUTOCORRELATION) if findings[name].status == ALARM
    ]
    if not found:
        return [f"{advice}, the tests for a series raise no alarm."]
    return [
        f"{advice}, there is an alarm of {' and '.join(found)}, and the main finding is "
        f"{main_fault(findings)}."
    ]


@with_pointers
def diagnose(
    fit: FitLike, time: Variable | None = None, cluster: Variable | Sequence[Variable] | None = None
) -> Report:
    """Examine a fit for each fault in the course, say which matters most, and try the remedies.

    Parameters:
        fit: One of our fits, or a statsmodels OLS result.
        time: The column of years, quarters or dates. Without it, no test for a series is run.
        cluster: The groups, if errors may be correlated within them.

    >>> ck.diagnose(ck.ols("y ~ x1 + x2", ck.load("ar1_example")), time=range(200)).main
    'autocorrelation'
    """
    with warnings.catch_warnings():
        # Gaps are judged from the time column instead, and stated in the report.
        warnings.filterwarnings("ignore", "The series has a gap", CourseWarning)
        if time is not None:
            warnings.filterwarnings("ignore", "The rows are out of time order", CourseWarning)
        case = case_of(fit, time, cluster)
        warnings.filterwarnings(
            "ignore", "Each lag or difference", CourseWarning
        )  # Once is enough.
        return Report(case)
