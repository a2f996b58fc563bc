"""Files from Stata, SPSS and R, whose columns have types and value labels of their own."""

import re
from collections.abc import Callable
from io import BytesIO
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from coursekit.controls import is_on_page
from coursekit.data.binary_files import cell_text
from coursekit.data.options import Options, damage_explained, refuse_too_many_cells, setting
from coursekit.errors import CourseError, listed, one_of

Labels: TypeAlias = dict[str, dict[Any, str]]
"""For each labelled column, the label of each code."""


def is_stata(content: bytes) -> bool:
    return bool(re.match(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", content))


def is_spss(content: bytes) -> bool:
    return content.startswith((b"$FL2", b"$FL3"))


def is_r(content: bytes) -> bool:
    return bool(re.match(rb"RD[AX][23]\n|X\n\0\0\0[\2\3]|A\n[23]\n\d{6}\n", content))


def stata_frame(
    content: bytes,
    name: str,
    options: Options,
    keeps_text: Callable[[str], bool],
    assumed: list[str],
) -> pd.DataFrame:
    with damage_explained(name, "a Stata file"):
        frame = pd.read_stata(BytesIO(content), convert_categoricals=False)
        with pd.read_stata(BytesIO(content), iterator=True) as reader:
            has_labels = bool(reader.value_labels())
        labels = _stata_labels(content, frame, list(frame), assumed) if has_labels else {}
    return _tidied(frame, labels, options, keeps_text, assumed)


def _stata_labels(
    content: bytes, frame: pd.DataFrame, names: list[str], assumed: list[str]
) -> Labels:
    try:
        labelled = pd.read_stata(BytesIO(content), columns=names)
    except ValueError:
        # pandas refuses the whole file if one column repeats a label, so narrow that column down.
        if len(names) == 1:
            assumed.append(
                f"{names[0]} has the same label on several values, so its codes were kept."
            )
            return {}
        halves = names[: len(names) // 2], names[len(names) // 2 :]
        return {
            k: v for half in halves for k, v in _stata_labels(content, frame, half, assumed).items()
        }
    return {
        name: {
            code: text
            for code, text in zip(frame[name], labelled[name], strict=True)
            if isinstance(text, str)
        }
        for name in labelled.select_dtypes("category")
    }


def spss_frame(
    content: bytes,
    name: str,
    options: Options,
    keeps_text: Callable[[str], bool],
    assumed: list[str],
) -> pd.DataFrame:
    try:
        import pyreadstat
    except ImportError:
        if is_on_page():
            raise CourseError(
                f"{name} is an SPSS file, which this page cannot read. Save it from SPSS as CSV."
            ) from None
        raise CourseError(
            f"{name} is an SPSS file, which needs the optional package pyreadstat (this package's "
            "extra 'spss'). Run: pip install pyreadstat. Or save it from SPSS as CSV."
        ) from None
    with damage_explained(name, "an SPSS file"):
        _, about = pyreadstat.read_sav(BytesIO(content), metadataonly=True)
        refuse_too_many_cells((about.number_rows or 0) * (about.number_columns or 0), name)
        frame, about = pyreadstat.read_sav(BytesIO(content), dates_as_pandas_datetime=True)
    return _tidied(frame, about.variable_value_labels, options, keeps_text, assumed)


def r_frames(content: bytes, name: str) -> dict[str, pd.DataFrame]:
    import rdata  # It loads xarray, which no other file needs.

    def times(unit: str) -> Callable[[Any, Any], Any]:
        return lambda values, _: (
            pd.to_datetime(np.ma.filled(values.astype(float), np.nan), unit=unit).array
        )

    classes = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "Date": times("D"),
        "POSIXct": times("s"),
        "integer64": _refuse_integer64,
    }
    is_workspace = content.startswith(b"RD")
    with damage_explained(name, "an R data file"):
        parsed = rdata.parser.parse_data(content, extension=".rda" if is_workspace else ".rds")
        found = rdata.conversion.convert(parsed, classes, default_encoding="utf_8")
    objects = found if isinstance(found, dict) else {name: found}
    return {str(key): value for key, value in objects.items() if isinstance(value, pd.DataFrame)}


def r_frame(
    content: bytes,
    name: str,
    options: Options,
    keeps_text: Callable[[str], bool],
    assumed: list[str],
) -> pd.DataFrame:
    frames = r_frames(content, name)
    if not frames:
        raise CourseError(
            f"{name} is an R data file without a data frame. In R, save as.data.frame(x)."
        )
    chosen = max(frames, key=lambda key: frames[key].size)
    if options.sheet is not None:
        chosen = one_of("data frame", options.sheet, frames)
    elif len(frames) > 1:
        assumed.append(
            f"Of the data frames {listed(frames)}, the largest was read: {chosen}. Choose another "
            f"with {setting('sheet')}."
        )
    frame = frames[chosen].rename(columns=str)
    if not all(str(label).isdigit() for label in frame.index) and "row_name" not in frame:
        frame.insert(0, "row_name", frame.index.astype(str))
        assumed.append("R's row names are in the column row_name.")
    labels: Labels = {}
    frame = frame.reset_index(drop=True)
    for label, column in frame.select_dtypes("category").items():
        labels[str(label)] = dict(enumerate(map(str, column.cat.categories), 1))
        frame[label] = (column.cat.codes + 1).where(column.notna())
    return _tidied(frame, labels, options, keeps_text, assumed)


def _refuse_integer64(*_: object) -> None:
    raise CourseError("A column is of R's class integer64. In R, convert it with as.numeric first.")


def _tidied(
    frame: pd.DataFrame,
    labels: Labels,
    options: Options,
    keeps_text: Callable[[str], bool],
    assumed: list[str],
) -> pd.DataFrame:
    refuse_too_many_cells(frame.size, "The table")
    as_labels: dict[str, dict[str, Any]] = {}
    for name in frame:
        column, own = _plain(frame[name]), labels.get(name, {})
        if options.missing:
            marked = [code for code, text in own.items() if text.lower() in options.missing]
            is_marked = column.map(cell_text).str.lower().isin(options.missing) | column.isin(
                marked
            )
            if dropped := {code: own[code] for code in column[is_marked].unique() if code in own}:
                assumed.append(f"In {name}, {_described(dropped)}, which was taken as missing.")
            column = column.mask(is_marked)
        used = {
            code: own[code]
            for code in sorted(column.dropna().unique() if own else ())
            if code in own
        }
        wants_codes = options.codes if isinstance(options.codes, bool) else name in options.codes
        if used and not wants_codes and _can_stand_for_codes(name, column, used, assumed):
            column = column.map(used).astype(pd.CategoricalDtype(list(used.values()), ordered=True))
            as_labels[name] = {text: np.asarray(code).item() for code, text in used.items()}
        frame[name] = (
            column.astype(object).map(cell_text, na_action="ignore").astype("str")
            if keeps_text(name)
            else column
        )
    if as_labels:
        assumed.append(
            f"Read as value labels, in the order of their codes: {listed(as_labels)}. For the "
            f"codes themselves, set {setting('codes', next(iter(as_labels)))}."
        )
        frame.attrs["codes"] = as_labels
    return frame


def _can_stand_for_codes(
    name: str, column: pd.Series, used: dict[Any, str], assumed: list[str]
) -> bool:
    # Labels on a few values only, such as "refused" for 99, leave a number a number.
    if len(used) < column.nunique():
        assumed.append(
            f"{name} has labels on some values only ({_described(used)}), and its numbers were "
            f"kept. If one marks a missing value, set {setting('missing')}."
        )
        return False
    if len(set(used.values())) < len(used):
        assumed.append(f"{name} has the same label on several values, so its codes were kept.")
        return False
    return True


def _described(labels: dict[Any, str]) -> str:
    return listed(f"{cell_text(code)} is {text!r}" for code, text in labels.items())


def _plain(column: pd.Series) -> pd.Series:
    if column.dtype == "float32":
        return column.astype("str").astype(float)  # 0.1, and not 0.10000000149
    if column.dtype.kind in "iu":
        return column.astype(float if column.hasnans else "int64")
    if column.dtype.kind == "O" and pd.api.types.infer_dtype(column) == "string":
        return column.astype("str").str.strip().replace("", None)
    return column
