"""How a message names an option: as an argument and a flag, or as a control on the site's page."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

LABELS = {
    "sheet": "Sheet or table",
    "header": "Line with the names",
    "delimiter": "Delimiter",
    "decimal": "Decimal mark",
    "dates": "Order of dates",
    "encoding": "Encoding",
    "first_year": "Earliest year",
    "missing": "Marks for missing values",
    "text": "Columns to keep as text",
    "codes": "Columns to keep as codes",
    "time": "Time",
    "cluster": "Clusters",
}
"""The controls of the page on which a user diagnoses a file, by the option that each one sets."""
_on_page = ContextVar("on_page", default=False)


@contextmanager
def naming_the_page() -> Iterator[None]:
    token = _on_page.set(True)
    try:
        yield
    finally:
        _on_page.reset(token)


def is_on_page() -> bool:
    return _on_page.get()


def setting(name: str, value: object = ...) -> str:
    """An option, and perhaps its value, in words that can follow "set"."""
    if is_on_page():
        return f"“{LABELS[name]}”" if value is ... else f"“{LABELS[name]}” to “{value}”"
    flag = name.replace("_", "-")
    if value is ...:
        return f"{name}= (or --{flag})"
    written = f'"{value}"' if isinstance(value, str) else value
    # After a space, -99.99x would be taken for another flag.
    return f"{name}={written} (or --{flag}{'=' if str(value).startswith('-') else ' '}{written})"
