"""The columns of a user's data as a formula needs them, with bad values named."""

from pathlib import Path
from typing import Any, Protocol

import numpy as np
import pandas as pd
from pandas.api import types

from coursekit.controls import is_on_page
from coursekit.errors import CourseError, listed
from coursekit.stats.model.expressions import quoted
from coursekit.stats.model.formulas import columns_in, expression_of

_NUMBER_LIKE = r"[\s$€£(+\-−]*[.,]?\d[\d\s.,']*(?:[eE][+-]?\d+)?[\s%$€£)]*"


class OtherFrame(Protocol):
    """A data frame from polars, or from another library that can convert to pandas."""

    def to_pandas(self) -> pd.DataFrame: ...


def as_frame(data: Any) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        # Under copy-on-write this costs nothing, and later edits by the user cannot reach the fit.
        return data.copy(deep=False)
    if isinstance(data, dict):
        try:
            return pd.DataFrame(data)
        except ValueError as error:
            raise CourseError(f"The columns do not make a table: {error}.") from None
    if type(data).__module__.startswith("polars") and hasattr(data, "lazy"):
        # Polars's own to_pandas needs pyarrow.
        return pd.DataFrame({each.name: _from_polars(each) for each in data.lazy().collect()})
    if hasattr(data, "to_pandas") and isinstance(converted := data.to_pandas(), pd.DataFrame):
        return converted
    advice = " Read the file first, with ck.read_table." * isinstance(data, str | Path)
    raise CourseError(
        f"The data must be a pandas or polars DataFrame, not {type(data).__name__}.{advice}"
    )


def _from_polars(column: Any) -> Any:
    kind = type(column.dtype).__name__
    if kind == "Enum":
        return pd.Categorical(column.to_list(), column.dtype.categories.to_list())
    if kind in ("Boolean", "Decimal"):
        return pd.array(column.to_list(), dtype="boolean" if kind == "Boolean" else float)
    return column.to_numpy()


def used_columns(used_factors: list[Any], data: pd.DataFrame) -> pd.DataFrame:
    """The columns that the factors read, with numbers as floats and a fresh index."""
    labels = {str(label): label for label in data.columns}
    only_marks_groups: dict[str, bool] = {}
    for factor in used_factors:
        computed = expression_of(factor, labels)
        for name in columns_in(factor, list(labels)):
            is_label = computed is not None and name in computed.labels
            only_marks_groups[name] = only_marks_groups.get(name, True) and is_label
    columns = {}
    for name, is_label in only_marks_groups.items():
        column = data[labels[name]]
        if isinstance(column, pd.DataFrame):
            raise CourseError(f"Two columns are both named {name!r}. Rename one of them.")
        columns[name] = (column if is_label else _checked(name, column)).array
    return pd.DataFrame(columns, index=pd.RangeIndex(len(data)), copy=False)


def _checked(name: str, column: pd.Series) -> pd.Series:
    if column.dtype == object:
        column = column.infer_objects()
    if types.is_numeric_dtype(column):
        # Integers become floats, since I(x**10) would overflow without a word.
        column = column.astype(float)
        infinite = np.isinf(column.to_numpy())
        if infinite.any():
            raise CourseError(
                f"{name} is infinite in rows {listed(column.index[infinite])}. Correct those "
                "values, or set them to np.nan so that the rows are dropped."
            )
    elif column.dtype.kind in "mM" or isinstance(column.dtype, pd.PeriodDtype):
        raise CourseError(f"{name} holds dates. For a trend, add a column that counts periods.")
    elif not isinstance(column.dtype, pd.CategoricalDtype):
        _refuse_numbers_held_as_text(name, column)
        column = column.astype("category")
    return column


def _refuse_numbers_held_as_text(name: str, column: pd.Series) -> None:
    counts = column.dropna().astype(str).value_counts()
    numeric = np.asarray(counts.index.str.fullmatch(_NUMBER_LIKE), dtype=bool)
    if not numeric.any() or (numeric.mean() < 0.5 and counts[numeric].sum() < counts.sum() / 2):
        return
    stray = [repr(text) for text in counts.index[~numeric]]
    because = f", because of {listed(stray)}" if stray else f", such as {counts.index[0]!r}"
    remedy = "Correct the values or convert them with pd.to_numeric"
    if is_on_page():
        remedy = "Correct the values in the file, and choose it again"
    raise CourseError(
        f"{name} looks numeric but is held as text{because}. {remedy}; if they really are "
        f"categories, write C({quoted(name)})."
    )
