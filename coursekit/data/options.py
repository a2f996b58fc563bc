"""The options and limits for reading a user's file."""

import codecs
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from coursekit.arguments import whole_number
from coursekit.controls import LABELS, is_on_page
from coursekit.controls import setting as setting
from coursekit.errors import CourseError, one_of

MOST_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 200_000_000
MOST_CELLS = 20_000_000
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass
class Options:
    """What the user has settled. None leaves it to be worked out from the file."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    dates: str | None = None
    header: int | None = None
    missing: Sequence[str] = ()
    codes: Sequence[str] | bool = ()
    first_year: int | None = None

    def __post_init__(self) -> None:
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
            except LookupError:
                raise CourseError(f"There is no encoding {self.encoding!r}. Try cp1252.") from None
        if self.delimiter is not None:
            self.delimiter = _NAMED_DELIMITERS.get(self.delimiter, self.delimiter)
            if len(self.delimiter) != 1 or self.delimiter in '"\r\n':
                raise CourseError('The delimiter is one character, or "tab" or "space".')
        if self.decimal not in (None, ".", ","):
            raise CourseError(f'The decimal mark is "." or ",", not {self.decimal!r}.')
        if self.dates is not None:
            self.dates = one_of("order of dates", self.dates, ["day-first", "month-first"])
        if self.header is not None:
            whole_number(f"{_named('header')}, the line with the column names,", self.header, 1)
        if self.first_year is not None:
            whole_number(f"{_named('first_year')}, with all four digits,", self.first_year, 1000)
        self.codes = [self.codes] if isinstance(self.codes, str) else self.codes
        marks = self.missing if isinstance(self.missing, list | tuple | set) else [self.missing]
        self.missing = [str(mark).strip().lower() for mark in marks]


def _named(option: str) -> str:
    return f"“{LABELS[option]}”" if is_on_page() else option


def refuse_too_many_cells(cells: int, name: str) -> None:
    if cells > MOST_CELLS:
        raise CourseError(f"{name} is too large: it spans more than {MOST_CELLS:,} cells.")


@contextmanager
def damage_explained(name: str, kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, not about values.
            yield
    except CourseError:
        raise
    except Exception as error:  # The parsers raise many types on a damaged file.
        raise CourseError(
            f"{name} cannot be read as {kind}; it may be damaged, locked or of another type "
            f"({' '.join(str(error).split())[:100]}). Save it again as CSV."
        ) from None
