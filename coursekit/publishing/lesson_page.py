"""From an executed lesson to the notebook that the book renders."""

import re
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat

from coursekit import resources
from coursekit.errors import CourseError

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_NEEDS_KERNEL = "<p><em>This widget works only in the notebook.</em></p>"
ONLY_SHOWS = re.compile(r"(?:(\w+) = )?ck\.(?:exercise|explore)\([^()]*\)(?:\n+\1)?")
_EXERCISE = re.compile(r'class="ck-exercise[^>]*data-name="([^"]*)" data-kind="(\w+)')


def page_of(name: str, notebook: Any, links: dict[str, str]) -> Any:
    """`links` maps the text of each link under the title to its address."""
    numbered = [(number, cell) for number, cell in enumerate(notebook.cells, 1) if _is_shown(cell)]
    cells = [cell for _, cell in numbered]
    for number, cell in numbered:
        if cell.cell_type == "code":
            _prepare_outputs(cell, f"{name}: cell {number}")
            if _is_plumbing(cell, cells):
                cell.metadata.tags = [*cell.metadata.get("tags", []), "remove-input"]
        else:
            _inline_attachments(cell)
    _add_links(name, cells, links)
    return nbformat.from_dict(notebook | {"cells": cells, "metadata": resources.LESSON_METADATA})


def checkable_exercises(page: Any, has_python: bool = False) -> list[str]:
    found = (each for cell in page.cells for each in _EXERCISE.findall(html_of(cell)))
    return list(dict.fromkeys(name for name, kind in found if has_python or kind != "function"))


def linked_files(page: Any, folder: Path) -> dict[str, bytes]:
    """Only what a lesson links to is published, never the rest of the folder, such as a key."""
    cells = (cell for cell in page.cells if cell.cell_type == "markdown" and _is_shown(cell))
    targets = re.findall(
        r'(?:\]\(|src=")([^\s"()#:]{1,200})[\s")]', "\n".join(c.source for c in cells)
    )
    paths = ((folder / unquote(target)).resolve() for target in targets)
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in paths
        if path.is_relative_to(folder) and path.is_file() and path.suffix != ".ipynb"
    }


def for_download(notebook: Any) -> str:
    """The lesson as a student should get it: with its blanks, and not yet run."""
    notebook.metadata = resources.LESSON_METADATA
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return str(nbformat.writes(notebook))


def html_of(cell: Any) -> str:
    return "".join(out.get("data", {}).get("text/html", "") for out in cell.get("outputs", []))


def is_blank(cell: Any) -> bool:
    return "blank" in cell.metadata.get("tags", []) or 'data-status="unanswered"' in html_of(cell)


def _is_shown(cell: Any) -> bool:
    return not (is_blank(cell) or "notebook-only" in cell.metadata.get("tags", []))


def _is_plumbing(cell: Any, cells: list[Any]) -> bool:
    """Whether the code defines an explorer or an exercise, or only shows one."""
    if re.search(r"(?m)^@(exercise|explorer)\(", cell.source):
        return True
    match = ONLY_SHOWS.fullmatch(cell.source.strip())
    if not match:
        return False
    elsewhere = "\n".join(each.source for each in cells if each is not cell)
    return not (match[1] and re.search(rf"\b{match[1]}\b", elsewhere))


def _prepare_outputs(cell: Any, place: str) -> None:
    for output in cell.outputs:
        data = output.get("data", {})
        if data.pop(_WIDGET_VIEW, None):
            data.setdefault("text/html", _NEEDS_KERNEL)
        if output.get("name") == "stderr":
            # Python starts a warning with the path of a file on the builder's machine.
            output.text = re.sub(r"(?m)^.*:\d+: (?=\w*Warning: )", "", output.text)
        if output.output_type == "error":
            output.traceback = [f"{output.ename}: {output.evalue}"]
        if "text/html" not in data and any(kind.startswith("image/") for kind in data):
            if not cell.metadata.get("alt"):
                raise CourseError(
                    f'{place} draws a figure with no description. Add "alt": "..." to the '
                    "cell's metadata (in JupyterLab: Property Inspector, Advanced Tools)."
                )
            cell.metadata["mystnb"] = {"image": {"alt": cell.metadata["alt"]}}


def _inline_attachments(cell: Any) -> None:
    """The book cannot read a picture that was pasted into a cell, but can read a data address."""
    for name, bundle in cell.pop("attachments", {}).items():
        for kind, content in bundle.items():
            address = f"data:{kind};base64,{''.join(content.split())}"
            cell.source = cell.source.replace(f"attachment:{name}", address)


def _add_links(name: str, cells: list[Any], links: dict[str, str]) -> None:
    anchors = " ".join(
        f'<a href="{escape(address)}"{" download" * address.startswith("../downloads/")}>{text}</a>'
        for text, address in links.items()
    )
    for cell in cells:
        if cell.cell_type == "markdown" and (title := re.search(r"(?m)^# .+", cell.source)):
            before, after = cell.source[: title.end()], cell.source[title.end() :]
            cell.source = f'{before}\n\n<p class="ck-launch">{anchors}</p>\n{after}'
            return
    raise CourseError(f"{name} has no title. Start it with a Markdown cell such as '# 6-1 Title'.")
