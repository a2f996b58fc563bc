"""The pages that are written from the package itself: the data sets, and the API."""

import inspect
import re
import sys
from collections.abc import Iterator
from html import escape
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

import coursekit as ck
from coursekit.data import bundled
from coursekit.exercises.practice import Exercise
from coursekit.pages import page
from coursekit.stats.model.comparison import Comparison
from coursekit.stats.model.fit import Fit
from coursekit.stats.model.results import TestResult
from coursekit.stats.multicollinearity.working import RidgeFit

SOURCE_FOLDER = "_code"
_FOR_ESTIMATORS = {
    "testable",
    "errors",
    "covariance",
    "labels",
    "numbers",
    "terms",
    "by_term",
    "remarks",
    "auxiliary",
}


def data_sets() -> str:
    parts = []
    for name, entry in bundled.catalogue().items():
        rows = [f"| `{column}` | {meaning} |" for column, meaning in entry["columns"].items()]
        size = len(bundled.load(name))
        download = f'<a href="downloads/{name}.csv" download>Download the {size:,} rows</a>'
        parts += [
            f"## {name}",
            f"{entry['about']} {download}.",
            "\n".join(["| Column | Meaning |", "|---|---|", *rows]),
            f"Origin: {entry['origin']}",
        ]
    return "\n\n".join(parts).replace("$", r"\$")


def api_reference() -> str:
    sections = {
        "Functions": _exported("ck", ck),
        "A fitted regression, `ck.Fit`": _members("fit", Fit),
        "A test's result, `ck.TestResult`": _members("test", TestResult),
        "A ridge fit": _members("ridge", RidgeFit),
        "A comparison": _members("table", Comparison),
        "An exercise": _members("q", Exercise),
        "Simulation": _exported("ck.sim", ck.sim),
        "Plots": _exported("ck.plots", ck.plots),
    }
    parts = []
    for heading, entries in sections.items():
        parts += [f"## {heading}", *entries]
    return "\n\n".join(parts)


def _exported(prefix: str, module: Any) -> Iterator[str]:
    for name in module.__all__:
        member = getattr(module, name)
        if member not in (ck.sim, ck.plots, Fit, TestResult):  # They have sections of their own.
            yield _entry(f"{prefix}.{name}", member)


def _members(variable: str, cls: type) -> Iterator[str]:
    public = {
        name: member
        for name, member in vars(cls).items()
        if not name.startswith("_") and name not in _FOR_ESTIMATORS
    }
    described = [name for name, m in public.items() if m.__doc__ not in (None, type(m).__doc__)]
    rest = ", ".join(f"`{name}`" for name in public if name not in described)
    yield _section(variable, f"{inspect.getdoc(cls)}\n\n{rest and f'It also has {rest}.'}")
    for name in described:
        yield _entry(f"{variable}.{name}", public[name])


def _entry(name: str, member: Any) -> str:
    call = ""
    if callable(member) and not (inspect.isclass(member) and issubclass(member, Exception)):
        parameters = inspect.signature(member).parameters.values()
        plain = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
        call = f"```python\n{name}{inspect.Signature(plain)}\n```\n\n"
    return _section(name, inspect.getdoc(member) or "", call) + _source_link(name, member)


def _source_link(name: str, member: Any) -> str:
    defined = inspect.unwrap(getattr(member, "fget", None) or getattr(member, "func", member))
    if not (inspect.isfunction(defined) or inspect.isclass(defined)):
        return ""
    address = f"{SOURCE_FOLDER}/{defined.__module__}.html#line-{_first_line(defined)}"
    return f'\n\n<a href="{address}">Read the code of {escape(name)}</a>'


def _first_line(defined: Any) -> int:
    if inspect.isfunction(defined):
        return inspect.getsourcelines(defined)[1]
    # For a class, inspect parses the module. Python 3.11 can fail at that if the garbage collector
    # runs code meanwhile.
    source = inspect.getsource(sys.modules[defined.__module__])
    start = re.search(rf"(?m)^(?:@.*\n)*class {defined.__name__}\b", source)
    return source.count("\n", 0, start.start() if start else 0) + 1


def source_pages() -> Iterator[tuple[str, str]]:
    """The address and the HTML of each module that the API reference links to."""
    formatter = HtmlFormatter(
        noclasses=True, nobackground=True, lineanchors="line", style="a11y-high-contrast-light"
    )
    for module in sorted(set(re.findall(rf"{SOURCE_FOLDER}/([\w.]+)\.html", api_reference()))):
        code = highlight(inspect.getsource(sys.modules[module]), PythonLexer(), formatter)
        back = "<style>:root { color-scheme: light } body { max-width: 64em }</style>"
        back += '<p><a href="../api.html">API reference</a></p>'
        yield f"{SOURCE_FOLDER}/{module}.html", page(module.replace(".", "/") + ".py", back + code)


def _section(name: str, text: str, call: str = "") -> str:
    text, prompt, example = text.partition(">>> ")
    # A quoted option is set as code, so that its quotation marks stay straight.
    text = re.sub(r'`[^`]*`|("[^"`]*")', lambda m: f"`{m[1]}`" if m[1] else m[0], text)
    text = re.sub(r"(?m)^    (\w+): ", r"- `\1`: ", text.replace("Parameters:\n", "")).replace(
        "\n        ", "\n  "
    )
    # The transpose in X'X must not become a curly quotation mark.
    text = re.sub(
        r"`[^`]*`|(?<=[^\s(])(')(?!s\b|s? [a-z]{2})", lambda m: "′" if m[1] else m[0], text
    )
    return f"### `{name}`\n\n{call}{text}" + f"```pycon\n{prompt}{example}\n```" * bool(prompt)
