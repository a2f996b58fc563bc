"""What a page must know to run a lesson's cells."""

import json
from pathlib import Path
from typing import Any

from nbformat.v4 import new_markdown_cell

from coursekit.publishing.cache import Cache, digest
from coursekit.publishing.lesson_page import ONLY_SHOWS, html_of, is_blank, linked_files


def offer_cells(notebook: Any, folder: Path, cache: Cache) -> None:
    """Tag the cells that may be edited, and point the page to the list of all that may be run."""
    cells: list[dict[str, Any]] = []
    for cell in notebook.cells:
        if cell.cell_type != "code" or is_blank(cell):
            continue
        tags = cell.metadata.get("tags", [])
        # A student's edit is stored under this name, so it must survive changes to other cells.
        twins = sum(each["code"] == cell.source for each in cells)
        entry = {"id": digest(cell.source, str(twins)), "code": cell.source}
        if shows := ONLY_SHOWS.fullmatch(cell.source.strip()):
            if not shows[1]:
                continue
            entry["only_for"] = shows[1]
        if not any(f'class="ck-{part} ' in html_of(cell) for part in ("exercise", "explorer")):
            cell.metadata.tags = [*tags, f"ck-cell-{entry['id']}"]
        cells.append(entry | {"may_fail": "raises-exception" in tags})
    lesson = {"cells": cells, "files": list(linked_files(notebook, folder))}
    file = cache.store(json.dumps(lesson).encode(), "json")
    notebook.cells.append(new_markdown_cell(f'<div data-cells="assets/{file}"></div>', id="cells"))
