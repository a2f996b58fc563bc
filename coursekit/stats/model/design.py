"""A regression's y and X, and the link from their rows back to the user's data."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from coursekit.arrays import Array, as_matrix, columns_of
from coursekit.controls import setting
from coursekit.errors import CourseError, listed, unknown, warn
from coursekit.stats.model import frames
from coursekit.stats.model.batch import Batch
from coursekit.stats.model.batch_terms import batch_columns, evaluate_term
from coursekit.stats.model.columns import OtherFrame, as_frame
from coursekit.stats.model.expressions import quoted
from coursekit.stats.model.formulas import expression_of, factors, parse, term_name
from coursekit.stats.model.frames import Recipe
from coursekit.stats.model.least_squares import Solution, least_squares
from coursekit.stats.model.row_order import disorder, gaps, stacking

Variable: TypeAlias = str | pd.Series | ArrayLike
"""A column's name, or one value for each row."""


@dataclass(frozen=True, eq=False)
class Design:
    formula: str
    data: Any
    rows: Array
    """The positions in `data` of the rows that are used."""
    response: str
    y: Array
    X: Array
    names: tuple[str, ...]
    spec: Recipe | None = None
    """How to make X from new data."""
    lags_by_unit: tuple[bool, ...] = ()
    """For each lag or difference in the formula, whether it stays within units."""
    left_out: tuple[Hashable, ...] = ()

    @cached_property
    def ols(self) -> Solution:
        return least_squares(self.y, self.X, self.names)

    @property
    def is_batch(self) -> bool:
        return isinstance(self.data, Batch)

    @property
    def index(self) -> pd.Index:
        return pd.Index(self.rows) if self.is_batch else self.data.index[self.rows]

    @property
    def intercept(self) -> int | None:
        """The position of the intercept among the columns, if there is one."""
        return self.names.index("Intercept") if "Intercept" in self.names else None

    @property
    def slopes(self) -> list[int]:
        """The positions of the other columns."""
        return [j for j, name in enumerate(self.names) if name != "Intercept"]

    @property
    def lags_ignore_units(self) -> bool:
        """Whether the formula has a lag or a difference that simply takes the row above."""
        return not all(self.lags_by_unit)

    def taking(self, positions: Array) -> "Design":
        """The same model on some of its rows, in the order given."""
        return replace(self, rows=self.rows[positions], y=self.y[positions], X=self.X[positions])

    def without(self, labels: Hashable | Iterable[Hashable]) -> "Design":
        """The same model without the rows that have these labels."""
        if self.is_batch:
            raise CourseError("Rows are left out of one data set. Fit batch.sample(0) instead.")
        wanted = (
            list(labels)
            if isinstance(labels, Iterable) and not isinstance(labels, str)
            else [labels]
        )
        positions = pd.Series(np.arange(len(self.rows)), self.index)
        for label in wanted:
            if label not in positions.index:
                raise CourseError(f"The fit has no row labelled {label!r}.")
        dropped = np.unique(np.hstack([[], *(positions.loc[label] for label in wanted)])).astype(
            int
        )
        design = self.taking(np.delete(positions.to_numpy(), dropped))
        return replace(design, left_out=(*self.left_out, *self.index[dropped]))

    def remarks(self) -> list[str]:
        """What became of the rows that are not used."""
        dropped = 0 if self.is_batch else len(self.data) - len(self.rows) - len(self.left_out)
        remarks = [f"{dropped} row{'s' * (dropped != 1)} with missing values dropped."] * (
            dropped > 0
        )
        return remarks + [f"Left out: {listed(self.left_out)}."] * bool(self.left_out)

    def adding(self, terms: Mapping[str, Array]) -> "Design":
        """The model with further columns, each named as a formula would write it."""
        X = as_matrix([*columns_of(self.X), *terms.values()])
        formula = " + ".join([self.formula, *terms])
        return replace(self, formula=formula, X=X, names=(*self.names, *terms), spec=None)

    def labels(self, source: Variable, role: str) -> Array:
        """A column name, an array or a Series as one value for each row that is used."""
        if isinstance(source, str):
            if source not in self.data:
                raise unknown("column", source, self.data)
            source = self.data[source]
        if isinstance(source, pd.Series) and not self.is_batch:
            source = self._aligned(source, role)
        values = np.asarray(source)
        length = self.data.shape[-1] if self.is_batch else len(self.data)
        is_column = values.ndim == 1 or (values.ndim == 2 and self.is_batch)
        if not is_column or values.shape[-1] not in (length, len(self.rows)):
            raise CourseError(
                f"{role} needs a column's name or one value for each of the {length} rows, "
                f"but its shape is {values.shape}."
            )
        if values.shape[-1] != len(self.rows):
            values = values[..., self.rows]
        self._refuse(pd.isna(values), f"{role} is missing")
        return values

    def column_that_groups_like(self, labels: Array) -> str | None:
        """The name of a column that makes the same groups as these labels, if the data have one."""
        codes = pd.factorize(labels)[0]
        for name, column in self.data.iloc[self.rows].items():
            if (
                isinstance(name, str)
                and not column.hasnans
                and np.array_equal(pd.factorize(column)[0], codes)
            ):
                return name
        return None

    def numbers(self, source: Variable, role: str) -> Array:
        """Like `labels`, for numbers. Text may also be an expression, such as "1 / income"."""
        if isinstance(source, str) and source not in self.data:
            if source in self.names:
                return self.X[..., self.names.index(source)]
            if not source.isidentifier():
                return self.terms(f"I({source})", role)[0][0]
        values = self.labels(source, role)
        try:
            values = values.astype(float)
        except (TypeError, ValueError):
            raise CourseError(f"{role} must be numbers, but holds {values.flat[0]!r}.") from None
        self._refuse(np.isinf(values), f"{role} is infinite")
        return values

    def terms(self, right_side: str, role: str) -> tuple[list[Array], list[str]]:
        """The columns and names of a formula's right-hand side, without the intercept."""
        if not isinstance(right_side, str) or "~" in right_side.strip().removeprefix("~"):
            raise CourseError(f'{role} is the right-hand side of a formula, such as "x1 + x2".')
        parsed = parse(right_side.strip().removeprefix("~"), self.data)
        if self.is_batch:
            named = batch_columns(parsed, self.data)
            names, columns = list(named), [each[..., self.rows] for each in named.values()]
            for each in columns:
                self._refuse(np.isnan(each), f"{role} is missing")
        else:
            # A lag needs the rows that the fit left out.
            rows = np.arange(len(self.data)) if _lags_by_unit(parsed, self.data) else self.rows
            [(matrix, _)], complete = frames.model_matrices(parsed, self.data.iloc[rows])
            positions = pd.Index(rows[complete]).get_indexer(self.rows)
            self._refuse(positions < 0, f"{role} is missing")
            names, columns = list(matrix), columns_of(matrix.to_numpy(dtype=float)[positions])
        kept = [j for j, name in enumerate(names) if name not in ("1", "Intercept")]
        if not kept:
            raise CourseError(f"{role} needs at least one variable.")
        return [columns[j] for j in kept], [names[j] for j in kept]

    def matrix_for(self, new: "Data") -> pd.DataFrame:
        """X for new data; a row with a missing value stays missing."""
        if self.spec is None:
            raise CourseError(
                "predict needs a fit in levels, made from a formula and one data set."
            )
        if isinstance(new, dict):
            new = {name: values if np.ndim(values) else [values] for name, values in new.items()}
            longest = max(map(len, new.values()), default=0)
            new = {
                name: list(v) * longest if len(v) == 1 < longest else v for name, v in new.items()
            }
        return self.spec.matrix_for(as_frame(new))

    def warn_of_gaps(self) -> None:
        """Lags pair each row with the one before, which is wrong out of order or across a gap."""
        if doubt := self._doubt_about_order:
            warn(doubt)

    @cached_property
    def _doubt_about_order(self) -> str:
        if self.is_batch and len(self.rows) == self.data.shape[-1]:
            return ""
        out_of_order = (
            "" if self.is_batch else disorder(self.index) or stacking(self.data, self.rows)
        )
        return out_of_order or gaps(self.index, np.diff(self.rows) > 1)

    def _aligned(self, series: pd.Series, role: str) -> pd.Series:
        if series.index.equals(self.data.index) or series.index.equals(self.index):
            return series
        if not (series.index.is_unique and self.data.index.is_unique):
            raise CourseError(
                f"{role} cannot be matched to the data: the two indexes differ and have duplicate "
                "labels. Make it a column of the data, and give the column's name."
            )
        return series.reindex(self.index)

    def _refuse(self, bad: Array, problem: str) -> None:
        if bad.any():
            where = listed(self.index[bad.reshape(-1, bad.shape[-1]).any(axis=0)])
            raise CourseError(f"{problem} in rows {where}. Fill them in, or leave those rows out.")


Data: TypeAlias = pd.DataFrame | OtherFrame | Mapping[str, ArrayLike] | Design


def build_design(formula: str, data: Data) -> Design:
    if isinstance(data, Design):
        return data
    if not isinstance(formula, str):
        parse(formula, ())
    if isinstance(data, Batch):
        return data.remembered(formula, lambda: _batch_design(formula, data))
    return _frame_design(formula, as_frame(data))


def _both_sides(formula: str, columns: Iterable[object]) -> Any:
    parsed = parse(formula, columns)
    if not hasattr(parsed, "lhs") or len(parsed.lhs) != 1:
        raise CourseError(
            f'A formula has the dependent variable on the left of ~, as in "y ~ x1 + x2"; '
            f"{formula!r} does not."
        )
    if not len(parsed.rhs):
        raise CourseError(f"The formula {formula!r} has nothing on the right of ~.")
    return parsed


def _lags_by_unit(parsed: Any, columns: Iterable[object]) -> tuple[bool, ...]:
    computed = [expression_of(factor, columns) for factor in factors(parsed)]
    return tuple(within for each in computed if each for within in each.lags_by_unit)


def _batch_design(formula: str, batch: Batch) -> Design:
    parsed = _both_sides(formula, batch)
    y = np.broadcast_to(evaluate_term(parsed.lhs[0], batch), batch.shape)
    columns = batch_columns(parsed.rhs, batch)
    X, rows = as_matrix(list(columns.values())), np.arange(batch.shape[-1])
    if lags := _lags_by_unit(parsed, batch):
        rows = rows[~np.isnan(y[0] + X.reshape(-1, *X.shape[-2:])[0].sum(axis=-1))]
        y, X = y[..., rows], X[..., rows, :]
    return Design(formula, batch, rows, term_name(parsed.lhs[0]), y, X, tuple(columns), None, lags)


def _frame_design(formula: str, data: pd.DataFrame) -> Design:
    parsed = _both_sides(formula, data)
    response = term_name(parsed.lhs[0])
    [(left, _), (right, recipe)], rows = frames.model_matrices(
        parsed, _with_dummy_codes(data, response)
    )
    if list(left.columns) != [response]:
        written = quoted(response) if response in data else response
        message = (
            f"{written} holds categories, but a dependent variable must be numeric. For a dummy, "
            f"write I(1 * ({written} == 'a category'))."
        )
        if response in data.attrs.get("codes", ()):
            message += f" For its codes, set {setting('codes', response)} when you read the file."
        raise CourseError(message)
    for part in recipe.encoding.structure:
        if not part.columns:
            raise CourseError(f"{part.term} has only one category in the rows used. Leave it out.")
    lags = _lags_by_unit(parsed, data)
    if not all(lags) and (doubt := disorder(data.index) or stacking(data)):
        warn(doubt)
    y, X = left.to_numpy(dtype=float)[:, 0], np.asfortranarray(right.to_numpy(dtype=float))
    return Design(formula, data, rows, response, y, X, tuple(right.columns), recipe, lags)


def _with_dummy_codes(data: pd.DataFrame, response: str) -> pd.DataFrame:
    """A dummy that `read_table` found with value labels is its 0 and 1 again on the left side."""
    codes = data.attrs.get("codes", {}).get(response, {})
    if (
        set(codes.values()) != {0, 1}
        or response not in data
        or not {*data[response].dropna()} <= {*codes}
    ):
        return data
    return data.assign(**{response: data[response].map(codes).astype(float)})
