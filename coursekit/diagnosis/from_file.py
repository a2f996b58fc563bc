"""A diagnosis straight from a file, for the command line."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from coursekit.data.doubts import Doubts
from coursekit.data.options import Options
from coursekit.data.periods import time_order
from coursekit.data.reading import read, require_columns
from coursekit.diagnosis.report import Report, diagnose
from coursekit.diagnosis.script import sorting_code
from coursekit.errors import CourseError, unknown
from coursekit.files import write_atomically
from coursekit.pages import page
from coursekit.stats.model.fit import ols


def diagnose_file(
    path: Path,
    formula: str,
    time: str | None,
    cluster: str | None,
    options: Options,
    text: Sequence[str] = (),
    quiet: bool = False,
) -> Report:
    def is_unused(name: str) -> bool:
        in_formula = re.search(rf"(?<!\w){re.escape(name)}(?!\w)|[~+]\s*\.(?!\w)", formula)
        return not in_formula and name != time

    # Every column is read as `read_table` reads it, since the report looks at the unused ones too.
    doubts = Doubts(is_unused)
    data = read(path, options, lambda name: name in text, doubts)
    require_columns(data, text)
    assumed = data.attrs.pop("assumed")
    preamble = [] if quiet else assumed
    given = {name: value for name, value in vars(options).items() if value}
    if text or doubts.unreadable:
        given["text"] = [*text, *doubts.unreadable]
    arguments = "".join(f", {name}={json.dumps(value)}" for name, value in given.items())
    code = [
        "import coursekit as ck",
        f"data = ck.read_table({json.dumps(path.as_posix(), ensure_ascii=False)}{arguments})",
    ]
    if time is not None:
        if time not in data:
            raise unknown("column", time, data)
        if (undated := data[time].isna()).any():
            rows = ", ".join(map(str, data.index[undated][:6]))
            raise CourseError(f"{time} is missing in rows {rows}, counting from 0. Fill it in.")
        # Sorted before fitting, so that lag() pairs the right periods.
        order = np.argsort(time_order(data[time]), kind="stable")
        has_units = "by=" in formula.replace(" ", "")
        if (data[time].is_unique or has_units) and np.any(np.diff(order) < 0):
            data = data.iloc[order]
            preamble.append(f"The rows were sorted by {time}.")
            code.append(f"data = {sorting_code(data, time)}")
    report = diagnose(ols(formula, data), time, cluster)
    report.start_with(" ".join([*preamble, "Rows are counted from 0, in the file's order."]), code)
    return report


def save_page(report: Report, out: Path, source: Path) -> None:
    if out.exists() and (out.samefile(source) or out.suffix.lower() not in (".html", ".htm")):
        raise CourseError(f"{out} exists and is not a report. Choose a name that ends in .html.")
    out.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(out, report_page(report._repr_html_(), source))


def report_page(html: str, source: Path) -> str:
    return page(f"Regression diagnosis: {source.name}", html)
