"""The Monte Carlo runner, and the tables that it returns."""

import os
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special
from tqdm import tqdm

from coursekit.arguments import probability, whole_number
from coursekit.arrays import Array, centred
from coursekit.errors import CourseError, CourseWarning
from coursekit.habits import with_pointers
from coursekit.printing import Block, Heading, Printable
from coursekit.simulation.truth import true_coefficients
from coursekit.simulation.world import World
from coursekit.stats.autocorrelation.fits import DifferenceFit
from coursekit.stats.model.batch import Batch
from coursekit.stats.model.fit import Fit, ols
from coursekit.stats.model.results import TestResult
from coursekit.stats.multicollinearity.working import RidgeFit

Estimator = Callable[[str, Batch], Fit | RidgeFit]
Test = Callable[[Fit], TestResult]
ROWS_A_CHUNK = 250_000


@dataclass(frozen=True)
class _Draws:
    """One estimator's results, with a row for each sample in which it succeeded."""

    terms: tuple[str, ...]
    params: Array
    bse: Array
    df: Array
    truth: Array
    """Like `df`, with one row for all the samples or one for each."""


@dataclass(frozen=True, eq=False, repr=False)
class Study(Printable):
    """What happened over many samples. `estimates` and `tests` are tidy data frames.

    A column that ends in `_error` is the simulation standard error of the one before it. `failed`
    counts the samples, left out of that row, in which a search did not converge or a statistic was
    undefined.
    """

    reps: int
    alpha: float
    _formula: str
    _draws: Mapping[str, _Draws]
    _pvalues: Mapping[str, Array]

    @cached_property
    def estimates(self) -> pd.DataFrame:
        """A row for each estimator and term.

        `spread` is the standard deviation of the estimates, and `claimed` the mean standard error.
        `coverage` is how often the interval held the truth, and `rejection` how often
        "coefficient = 0" was rejected.
        """
        if not self._draws:
            return pd.DataFrame()
        parts = [_summary(draws, self.alpha, self.reps) for draws in self._draws.values()]
        columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        pairs = tuple((label, term) for label, draws in self._draws.items() for term in draws.terms)
        return pd.DataFrame(columns, _index_of(pairs))

    @cached_property
    def tests(self) -> pd.DataFrame:
        """A row for each test, with how often it rejected."""
        rows = [
            {"test": label, **_rate("rejection", p < self.alpha), "failed": self.reps - len(p)}
            for label, p in self._pvalues.items()
        ]
        return pd.DataFrame(rows).set_index("test") if rows else pd.DataFrame()

    @property
    def params(self) -> dict[str, pd.DataFrame]:
        """Each estimator's estimates, with one row a sample."""
        return {k: pd.DataFrame(d.params, columns=list(d.terms)) for k, d in self._draws.items()}

    @property
    def bse(self) -> dict[str, pd.DataFrame]:
        """Each estimator's standard errors, with one row a sample."""
        return {k: pd.DataFrame(d.bse, columns=list(d.terms)) for k, d in self._draws.items()}

    def _blocks(self) -> list[Block]:
        blocks: list[Block] = [Heading(f"{self.reps:,} samples of {self._formula}")]
        main = ["truth", "bias", "bias_error", "spread", "claimed", "coverage", "rejection"]
        for table, columns in ((self.estimates, main), (self.tests, ["rejection"])):
            if len(table):
                blocks.append(table[columns + ["failed"] * bool(table["failed"].any())])
        fewest = self.reps - max([*self.estimates.get("failed", []), *self.tests.get("failed", [])])
        blocks.append(
            f"Intervals are {1 - self.alpha:.0%}, and tests are at {self.alpha:.0%}. The "
            f"simulation error of a rate is at most {0.5 / fewest**0.5:.3f}."
        )
        return blocks


@with_pointers
def run(
    world: World,
    formula: str | None = None,
    *,
    estimators: Mapping[str, Estimator] | None = None,
    tests: Mapping[str, Test] | None = None,
    reps: int = 1000,
    seed: int = 0,
    alpha: float = 0.05,
    progress: bool = True,
) -> Study:
    """Draw many samples from a world, and tabulate what estimators and tests do in them.

    The truth of a term does not depend on how it is spelled, and is zero if the world lacks it. The
    result depends on the seed alone.

    Parameters:
        world: The true model.
        formula: The model to fit; by default the true one.
        estimators: Functions of `formula, data` by label, such as `ck.cochrane_orcutt` or
            `lambda f, d: ck.ols(f, d).hac(4)`; by default OLS.
        tests: Functions of the OLS fit by label, such as `ck.white`.
        reps: The number of samples.
        seed: It fixes the random draws.
        alpha: The level of the tests, and one less that of the intervals.
        progress: Show a bar if the run lasts over two seconds.

    >>> world = ck.sim.World(50, {"x": 2}, ck.sim.Normal("x"))
    >>> round(float(ck.sim.run(world).estimates.loc[("OLS", "x"), "coverage"]), 2)
    0.96
    """
    formula = formula or world.formula
    estimators = {"OLS": ols} if estimators is None else estimators
    tests = {} if tests is None else tests
    if not (
        isinstance(estimators, Mapping) and isinstance(tests, Mapping) and (estimators or tests)
    ):
        raise CourseError('Give estimators and tests as dicts, such as tests={"White": ck.white}.')
    probability("alpha", alpha)
    draws: dict[str, list[_Draws]] = {label: [] for label in estimators}
    pvalues: dict[str, list[Array]] = {label: [] for label in tests}
    with warnings.catch_warnings():
        # Searches that fail are counted in the table instead.
        warnings.filterwarnings("ignore", r".* in \d+ of \d+ samples", CourseWarning)
        for batch in _batches(world, whole_number("reps", reps, 2), seed, progress):
            for label, estimator in estimators.items():
                draws[label].append(_successes(label, estimator(formula, batch), world))
            fit = ols(formula, batch) if tests else None
            for label, test in tests.items():
                assert fit is not None
                p = _checked(label, test(fit), TestResult).pvalue
                pvalues[label].append(p[~np.isnan(p)])
    joined = {
        label: _Draws(
            parts[0].terms,
            _joined(label, [part.params for part in parts]),
            _joined(label, [part.bse for part in parts]),
            _stacked([part.df for part in parts], parts),
            _stacked([part.truth for part in parts], parts),
        )
        for label, parts in draws.items()
    }
    all_pvalues = {label: _joined(label, parts) for label, parts in pvalues.items()}
    return Study(reps, alpha, formula, joined, all_pvalues)


def _batches(world: World, reps: int, seed: int, progress: bool) -> Iterator[Batch]:
    chunk = max(ROWS_A_CHUNK // world.n, 1)
    quiet = not progress or reps <= chunk or bool(os.environ.get("TQDM_DISABLE"))
    tqdm.monitor_interval = 0  # Its thread cannot start in a browser.
    with tqdm(total=reps, unit=" samples", delay=2, leave=False, disable=quiet) as bar:
        for batch in world.chunks(reps, seed, chunk):
            with batch.sharing_fits():
                yield batch
            bar.update(batch.shape[0])


def _checked(label: str, result: Any, expected: type) -> Any:
    if not isinstance(result, expected):
        raise CourseError(
            f"{label!r} must return a {expected.__name__}, not {type(result).__name__}."
        )
    return result


def _successes(label: str, fit: Fit | RidgeFit, world: World) -> _Draws:
    if isinstance(fit, RidgeFit):
        params, bse, df = fit.params.to_numpy(), np.full(fit.params.shape, np.nan), np.array(1)
    else:
        params, bse = _checked(label, fit, Fit).solution.params, fit.errors
        df = np.asarray(fit.covariance.t_df(fit.solution.R_inverse))
    design = fit.design
    truth = true_coefficients(
        world.beta, fit.formula, design.data, design if isinstance(fit, DifferenceFit) else None
    )
    kept = np.broadcast_to(getattr(fit, "converged", True), len(params))

    def for_kept(values: Array) -> Array:
        return values[kept] if values.ndim == 2 else np.broadcast_to(values, (1, params.shape[1]))

    return _Draws(design.names, params[kept], bse[kept], for_kept(df), for_kept(truth))


def _stacked(values: list[Array], parts: list[_Draws]) -> Array:
    if all(len(each) == 1 and np.array_equal(each, values[0]) for each in values):
        return values[0]
    return np.concatenate(
        [np.broadcast_to(v, p.params.shape) for v, p in zip(values, parts, strict=True)]
    )


def _joined(label: str, parts: list[Array]) -> Array:
    values = np.concatenate(parts)
    if len(values) < 2:
        raise CourseError(f"{label!r} was undefined or did not converge in nearly every sample.")
    return values


def _summary(draws: _Draws, alpha: float, reps: int) -> dict[str, Array]:
    """One estimator's columns of the table, with an entry for each term."""
    b, se, truth = (np.ascontiguousarray(each.T) for each in (draws.params, draws.bse, draws.truth))
    reach, root = se * special.stdtrit(draws.df.T, 1 - alpha / 2), len(draws.params) ** 0.5
    mean, spread = b.mean(axis=1), b.std(axis=1, ddof=1)
    return {
        "truth": truth.mean(axis=1),
        "mean": mean,
        "bias": mean - truth.mean(axis=1),
        "bias_error": spread / root,
        "spread": spread,
        "spread_error": (centred(b) ** 2).std(axis=1) / (2 * spread * root),
        "claimed": se.mean(axis=1),
        "claimed_error": se.std(axis=1, ddof=1) / root,
        # Unlike a comparison, a step function leaves a missing standard error missing.
        **_rate("coverage", np.heaviside(reach - np.abs(b - truth), 1)),
        **_rate("rejection", np.heaviside(np.abs(b) - reach, 0)),
        "failed": np.full(len(b), reps - len(draws.params)),
    }


def _rate(name: str, events: Array) -> dict[str, Array]:
    rate = events.mean(axis=-1)
    return {name: rate, f"{name}_error": np.sqrt(rate * (1 - rate) / events.shape[-1])}


def _index_of(pairs: Sequence[tuple[str, str]]) -> pd.MultiIndex:
    """The same as MultiIndex.from_tuples, in a fraction of its time."""
    parts = list(zip(*pairs, strict=True))
    levels = [sorted(set(part)) for part in parts]
    codes = [
        [level.index(name) for name in part] for level, part in zip(levels, parts, strict=True)
    ]
    return pd.MultiIndex(levels, codes, names=["estimator", "term"], verify_integrity=False)
