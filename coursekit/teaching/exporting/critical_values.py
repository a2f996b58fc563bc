"""The statistical tables that a paper exam may need.

Their rows are the usual ones, whatever the questions, so that a table gives no answer away.
"""

import re
from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

from coursekit.stats.autocorrelation.durbin_watson import dw_bounds
from coursekit.teaching.setting.key_file import Variant

_DF = [*range(1, 31), 40, 50, 60, 80, 100, 120, np.inf]
_DECIDES = re.compile(r"(?i)critical|% level|interval|reject|significan")
_SIGNS = {
    "t": re.compile(r"\$\|?t\b|\bt[ -](test|stat|ratio|value)|interval|1\.96"),
    "chi": re.compile(r"(?i)chi\b|χ|\bLM\b|nR\^2"),
    "F": re.compile(r"\bF\b"),
}
_BOUNDS = re.compile(r"d_[LU]|\bbounds\b")


def tables_for(variants: Iterable[Variant]) -> list[tuple[str, str]]:
    """The caption and HTML of each table that a question or its solution calls on."""
    names = set[str]()
    for variant in variants:
        asked = f"{variant.statement['prompt']} {variant.statement['output_text']}"
        text = f"{asked} {variant.solution}"
        if variant.marking["form"]["kind"] == "function":
            continue
        if "Durbin" in text and _BOUNDS.search(text):
            is_given = re.search(r"d_?[LU]", asked) or not re.search(r"d = \d", text)
            names |= set() if is_given else {"d"}
        elif _DECIDES.search(text):
            named = {name for name, sign in _SIGNS.items() if sign.search(text)}
            names |= named or (set(_SIGNS) if "critical" in text else set())
    return [_table(name) for name in ("t", "chi", "F", "d") if name in names]


@cache
def _table(name: str) -> tuple[str, str]:
    levels, rows, places = [0.10, 0.05, 0.025, 0.01, 0.005], _DF, 3
    if name == "t":
        caption = "Student's t: the value with this probability above it. ∞ is the normal."
        columns = {f"{level:g}": stats.t.isf(level, rows) for level in levels}
    elif name == "chi":
        caption, rows, places = "χ²: the value with this probability above it.", _DF[:-1], 2
        columns = {f"{level:g}": stats.chi2.isf(level, rows) for level in levels}
    elif name == "F":
        caption, places = "F: 5% critical values. The numerator's df run across.", 2
        columns = {
            str(top): [*stats.f.isf(0.05, top, rows[:-1]), stats.chi2.isf(0.05, top) / top]
            for top in [*range(1, 11), 12, 15, 20, 30, 60]
        }
    else:
        caption = "Durbin–Watson: one-sided 5% bounds for n rows and k slopes."
        rows, places = [*range(15, 41), *range(45, 101, 5), 150, 200], 2
        columns = {
            f"{bound}, k={k}": [dw_bounds(int(n), k)[side] for n in rows]
            for k in range(1, 6)
            for side, bound in enumerate(("dL", "dU"))
        }
    labels = {"n" if name == "d" else "df": [f"{row:g}".replace("inf", "∞") for row in rows]}
    table = pd.DataFrame(labels | columns)
    return caption, table.to_html(index=False, border=0, float_format=f"{{:.{places}f}}".format)
