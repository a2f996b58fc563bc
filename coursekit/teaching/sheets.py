"""Reading the instructor's own tables. Unlike a data file, no row of one may be passed over."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from coursekit.data import binary_files, text_files
from coursekit.data.numbers import parse_number
from coursekit.data.options import Options
from coursekit.errors import CourseError, listed

# The apostrophe with which our own files keep a spreadsheet from running text.
_GUARD = re.compile(r"^'(?=\s*[=+\-@])")


def sheet_rows(path: Path, needed: Sequence[str]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row's line, and its cells by heading in lower case. Stray cells are under ""."""
    content = path.read_bytes()
    if binary_files.is_workbook(content):
        grids = iter([binary_files.workbook_grid(content, path.name, Options(), [])])
    else:
        options = (Options(delimiter=each) for each in _delimiters(content, needed[0]))
        grids = (text_files.text_grid(content, path.name, each, []) for each in options)
    for grid in grids:
        rows = (row for row in grid.rows if any(row.cells))
        for first in rows:
            headings = [cell.strip().lower() for cell in first.cells]
            if set(needed) <= set(headings):
                if twice := {each for each in headings if each and headings.count(each) > 1}:
                    raise CourseError(f"{path.name} has two columns called {listed(twice)}.")
                for row in rows:
                    cells = [_GUARD.sub("", cell.strip()) for cell in row.at(range(len(headings)))]
                    stray = " ".join(row.cells[len(headings) :]).strip()
                    yield row.line, dict(zip(headings, cells, strict=True)) | {"": stray}
                return
    raise CourseError(f"{path.name} needs a row of headings with {listed(needed)}.")


def _delimiters(content: bytes, heading: str) -> list[str | None]:
    """The one beside a known heading, since notes full of commas would mislead a guess."""
    start = content[:5000].replace(b"\0", b"").decode("latin-1")
    beside = re.search(rf'(?i)\b{heading}"? *([,;\t|])|([,;\t|]) *"?{heading}\b', start)
    return [beside[1] or beside[2], None] if beside else [None]


def plain_number(cell: str) -> float | None:
    """A number with either decimal mark. Points never run into thousands."""
    written = parse_number(cell)
    if not written or written.unit or written.flag:
        return None
    value = min(written.values.values(), key=abs)
    return value if abs(value) < 1e9 else None
