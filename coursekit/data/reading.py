"""Reading a table as people really save it."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import pandas as pd

from coursekit.data import binary_files, columns, layout, text_files
from coursekit.data.archives import tables_in_zip, unpacked
from coursekit.data.doubts import Doubts
from coursekit.data.options import MOST_BYTES, Options, setting
from coursekit.data.statistical_files import (
    is_r,
    is_spss,
    is_stata,
    r_frame,
    r_frames,
    spss_frame,
    stata_frame,
)
from coursekit.errors import CourseError, unknown
from coursekit.habits import with_pointers

__all__ = ["Options", "read", "read_table"]

_TYPED_FILES = ((is_stata, stata_frame), (is_spss, spss_frame), (is_r, r_frame))


@with_pointers
def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    header: int | None = None,
    missing: Sequence[str] = (),
    text: Sequence[str] = (),
    codes: Sequence[str] | bool = (),
    first_year: int | None = None,
    quiet: bool = False,
) -> pd.DataFrame:
    """Read a table of up to 50 MB as it was downloaded, and print what was assumed.

    It may be text, Excel, Stata, R or SPSS, and may be compressed. Each option overrides a guess.
    The assumptions are also in `.attrs["assumed"]`.

    Parameters:
        path: The file.
        sheet: The name of an Excel sheet, of a data frame in an R file, or of a file in a zip.
        encoding: Such as "cp1250".
        delimiter: One character, "tab" or "space".
        decimal: "." or ",".
        dates: "day-first" or "month-first".
        header: The line with the names, counting from 1.
        missing: Further marks for a missing value.
        text: The columns to keep exactly as written.
        codes: The columns in which to keep the codes behind value labels; True for all.
        first_year: The earliest year that two digits can stand for.
        quiet: Print nothing.

    >>> from coursekit.resources import ROOT
    >>> ck.read_table(ROOT / "data" / "engel.csv", quiet=True).shape
    (235, 2)
    """
    options = Options(
        sheet, encoding, delimiter, decimal, dates, header, missing, codes, first_year
    )
    as_text = [text] if isinstance(text, str) else list(text)
    frame = read(Path(path).expanduser(), options, lambda name: name in as_text)
    require_columns(frame, as_text)
    if not quiet:
        print(*frame.attrs["assumed"], sep="\n")
    return frame


def read(
    path: Path, options: Options, keeps_text: Callable[[str], bool], doubts: Doubts | None = None
) -> pd.DataFrame:
    assumed = list[str]()
    content, options = unpacked(_content(path), path.name, options, MOST_BYTES, assumed)
    if typed := next((reader for is_such, reader in _TYPED_FILES if is_such(content)), None):
        frame = typed(content, path.name, options, keeps_text, assumed)
    else:
        if binary_files.is_workbook(content):
            grid = binary_files.workbook_grid(content, path.name, options, assumed)
        elif options.sheet:
            raise CourseError(f"{path.name} is no Excel file. Leave out {setting('sheet')}.")
        else:
            grid = text_files.text_grid(content, path.name, options, assumed)
        table = layout.find_table(grid, path.name, options.header, assumed)
        frame = columns.typed_frame(table, options, keeps_text, assumed, doubts)
    require_columns(frame, () if isinstance(options.codes, bool) else options.codes)
    size = f"Read {len(frame):,} rows and {frame.shape[1]:,} columns from {path.name}."
    frame.attrs["assumed"] = [size, *assumed]
    return frame


def tables_in(path: Path) -> list[str]:
    """What `sheet` can choose from: the files in a zip, a workbook's sheets, or R's data frames."""
    content = _content(path)
    if len(members := tables_in_zip(content, path.name)) > 1:
        return members
    content, _ = unpacked(content, path.name, Options(), MOST_BYTES, [])
    if is_r(content):
        return list(r_frames(content, path.name))
    if binary_files.is_workbook(content):
        return binary_files.sheet_names(content, path.name)
    return []


def require_columns(frame: pd.DataFrame, names: Iterable[str]) -> None:
    for name in names:
        if name not in frame:
            raise unknown("column", name, frame)


def _content(path: Path) -> bytes:
    if not path.is_file():
        if path.exists():
            raise CourseError(f"{path} is not a file. Name the file that holds the table.")
        tables = [p.name for p in path.parent.glob(f"*{path.suffix}") if p.is_file()]
        raise unknown("file", str(path), tables[:200])
    size = path.stat().st_size
    if size > MOST_BYTES:
        raise CourseError(
            f"{path.name} is too large: {size / 1e6:,.0f} MB, and the limit is "
            f"{MOST_BYTES / 1e6:.0f} MB. Keep only the columns you need, or load it with pandas."
        )
    try:
        return path.read_bytes()
    except OSError as error:
        raise CourseError(f"{path} cannot be opened: {error.strerror}.") from None
