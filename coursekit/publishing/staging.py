"""Gathering the book's sources. A book cannot name files outside its own folder."""

import json
import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

import nbformat
import yaml

from coursekit import resources
from coursekit.controls import LABELS
from coursekit.errors import CourseError
from coursekit.explorers.definition import EXPLORERS
from coursekit.publishing import reference_pages
from coursekit.publishing.cache import Cache
from coursekit.publishing.lesson_page import checkable_exercises, linked_files
from coursekit.publishing.static_exercise import PAGE_REPLIES
from coursekit.publishing.static_explorer import explorer_html
from coursekit.publishing.templating import render
from coursekit.resources import Lesson

Sources = dict[str, bytes]
_LESSON_LINK = re.compile(r"\[([^\[\]]*)\]\((?:(?:\.\./)?notebooks/)?([^()#/]+\.ipynb)[^()]*\)")


def book_sources(pages: dict[Lesson, Any], cache: Cache, has_python: bool = False) -> Sources:
    """Every file of the book, by path. An instructor's `jupyter_book` overrides the course's."""
    lessons = list(pages)
    folder = lessons[0].path.parent
    sources = _files_in(resources.ROOT / "jupyter_book")
    sources |= {f"docs/{name}": file for name, file in _files_in(resources.ROOT / "docs").items()}
    own = _files_in(folder / "jupyter_book")
    config = _yaml("_config.yml", sources) | _yaml("_config.yml", own)
    added = [name for name in own if name.endswith(".md") and name not in sources]
    sources |= own
    left_out = {each.path.name for each in resources.lessons()} - {e.path.name for e in lessons}
    for name, content in sources.items():
        if name.endswith(".md"):
            sources[name] = _unlinked(_filled(name, content, lessons, cache), left_out).encode()
    for lesson, page in pages.items():
        for cell in page.cells:
            if cell.cell_type == "markdown":
                cell.source = _unlinked(cell.source, left_out)
        sources[f"notebooks/{lesson.path.name}"] = nbformat.writes(page).encode()
        sources |= {f"notebooks/{name}": file for name, file in linked_files(page, folder).items()}
    contents = _yaml("_toc.yml", sources)
    if added and "_toc.yml" not in own:
        part = {"caption": "This course", "chapters": [{"file": name} for name in added]}
        contents["parts"].insert(0, part)
    if "chapters" in contents:
        contents["parts"] = [{"caption": "More", "chapters": contents.pop("chapters")}]
    contents["parts"] = [*_lesson_parts(lessons), *contents.get("parts", [])]
    contents = {"format": "jb-book", "root": "index"} | contents
    course = {
        "replies": PAGE_REPLIES,
        "lessons": {
            lesson.path.stem: checkable_exercises(page, has_python)
            for lesson, page in pages.items()
        },
        "titles": {lesson.path.stem: lesson.title for lesson in lessons},
        "hasPython": has_python,
    }
    return sources | {
        "_config.yml": yaml.safe_dump(config).encode(),
        "_toc.yml": yaml.safe_dump(contents).encode(),
        "_static/course-data.js": f"window.COURSE = {json.dumps(course)};\n".encode(),
    }


def _files_in(folder: Path) -> Sources:
    paths = (path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file())
    shown = (path for path in paths if not any(part.startswith(".") for part in path.parts))
    return {path.as_posix(): (folder / path).read_bytes() for path in shown}


def _yaml(name: str, sources: Sources) -> dict[str, Any]:
    try:
        content = yaml.safe_load(sources.get(name, b"")) or {}
    except yaml.YAMLError as error:
        raise CourseError(f"jupyter_book/{name}: {' '.join(str(error).split())}") from None
    if not isinstance(content, dict):
        raise CourseError(f"jupyter_book/{name} must hold settings, as lines of 'name: value'.")
    return content


def _chapters(lessons: list[Lesson]) -> Iterator[tuple[str, list[Lesson]]]:
    for number, members in groupby(lessons, lambda lesson: lesson.chapter):
        yield f"{number}. {resources.CHAPTERS.get(number, 'Further lessons')}", list(members)


def _lesson_parts(lessons: list[Lesson]) -> list[dict[str, Any]]:
    return [
        {"caption": name, "chapters": [{"file": f"notebooks/{m.path.stem}"} for m in members]}
        for name, members in _chapters(lessons)
    ]


def _raw(html: str) -> str:
    return f"```{{raw}} html\n{html}\n```"


def _filled(name: str, content: bytes, lessons: list[Lesson], cache: Cache) -> str:
    """Replace each line `<!-- insert: what -->`."""

    def insertion(match: re.Match[str]) -> str:
        top = "../" * name.count("/")
        match match[1].split():
            case ["explorer", explorer_name]:
                explorer = EXPLORERS.get(explorer_name)
                assets = f"{top}notebooks/assets"
                return _raw(explorer_html(explorer, explorer.setting(), cache, assets))
            case ["lessons"]:
                return _raw(render("map.html", chapters=list(_chapters(lessons)), top=top))
            case ["next"]:
                return _raw(render("next.html", first=lessons[0], top=top))
            case ["own", "data"]:
                return _raw(render("own_data.html", labels=LABELS))
            case ["data", "sets"]:
                return reference_pages.data_sets()
            case ["api"]:
                return reference_pages.api_reference()
        raise CourseError(
            f"{name}: insert 'explorer NAME', 'lessons', 'next', 'own data', 'data sets' or 'api'."
        )

    try:
        text = content.decode("utf-8-sig").replace("\r\n", "\n")
    except UnicodeDecodeError:
        raise CourseError(f"jupyter_book/{name} must be saved as UTF-8.") from None
    return re.sub(r"(?m)^<!-- insert: (.*) -->$", insertion, text)


def _unlinked(text: str, left_out: set[str]) -> str:
    """An instructor may drop some of the course's lessons without editing all the others."""
    return _LESSON_LINK.sub(lambda link: link[1] if link[2] in left_out else link[0], text)
