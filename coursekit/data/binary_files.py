"""Excel workbooks. They are known by their content, whatever their names."""

import datetime
import re
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from io import BytesIO
from typing import Any

import openpyxl
import pandas as pd

from coursekit.aliases import forwarding
from coursekit.data.grid import Grid, Row
from coursekit.data.numbers import Exact
from coursekit.data.options import (
    MOST_UNPACKED_BYTES,
    Options,
    damage_explained,
    refuse_too_many_cells,
    setting,
)
from coursekit.errors import CourseError, one_of

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def workbook_grid(content: bytes, name: str, options: Options, assumed: list[str]) -> Grid:
    with damage_explained(name, "an Excel workbook"):
        sheets = _sheets(content, name)
        if options.sheet is not None:
            wanted = one_of("sheet", options.sheet, sheets)
            sheets = {wanted: sheets[wanted]}
        grids = {title: _rows(cells, name) for title, cells in sheets.items()}
    filled = {title: sum(len(row.cells) for row in rows) for title, rows in grids.items() if rows}
    title = max(grids, key=lambda title: filled.get(title, 0))
    if len(filled) > 1:
        assumed.append(
            f"Of the sheets {', '.join(filled)}, the largest was read: {title}. "
            f"Choose another with {setting('sheet')}."
        )
    return Grid(grids[title], None)


def workbook_grids(content: bytes, name: str) -> dict[str, Grid]:
    """Every sheet, by its title."""
    with damage_explained(name, "an Excel workbook"):
        sheets = _sheets(content, name)
        return {title: Grid(_rows(cells, name), None) for title, cells in sheets.items()}


def sheet_names(content: bytes, name: str) -> list[str]:
    with damage_explained(name, "an Excel workbook"):
        return list(_sheets(content, name))


def _sheets(content: bytes, name: str) -> dict[str, Iterable[Iterable[Any]]]:
    if content.startswith(_OLD_EXCEL):
        frames = pd.read_excel(BytesIO(content), None, header=None, dtype=object, na_filter=False)
        return {str(title): frame.to_numpy() for title, frame in frames.items()}
    with zipfile.ZipFile(BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise CourseError(
                f"{name} is too large: it unpacks to more than {MOST_UNPACKED_BYTES / 1e6:.0f} MB. "
                "Save the sheet that you need as CSV."
            )
    workbook = openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=True)
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()  # The size that a file declares is often wrong.
    return {s.title: (map(_as_shown, row) for row in s.iter_rows()) for s in workbook.worksheets}


def _as_shown(cell: Any) -> Any:
    """A format such as 00000 is how a spreadsheet keeps an ID's leading zeros."""
    with suppress(IndexError):  # Some programs refer to a style that they never define.
        if type(cell.value) is int and re.fullmatch("00+", cell.number_format):
            return str(cell.value).zfill(len(cell.number_format))
    return cell.value


def _rows(sheet: Iterable[Iterable[Any]], name: str) -> list[Row]:
    rows, count = [], 0
    for line, values in enumerate(sheet, 1):
        cells = [cell_text(value) for value in values]
        refuse_too_many_cells(count := count + len(cells), name)
        if any(cells):
            rows.append(Row(line, cells))
    return rows


def cell_text(value: Any) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, float):
        return Exact(repr(float(value)).removesuffix(".0"))
    return str(value).strip()


__getattr__ = forwarding(__name__)
