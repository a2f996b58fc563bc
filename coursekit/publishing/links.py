"""Checking that the finished pages refer only to what the site holds."""

import posixpath
from collections.abc import Iterator, Mapping
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from coursekit.errors import CourseError


class _Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors = {""}
        self.references: set[tuple[str, str]] = set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        values = dict(attrs)
        self.anchors.add(values.get("id") or "")
        if values.get("rel") != "canonical":
            self.references.add((tag, values.get("href") or values.get("src") or ""))


def _problems(site: Mapping[str, Path]) -> Iterator[str]:
    is_page = (
        name for name in site if name.endswith(".html") and not name.startswith(("_", "lite/"))
    )
    pages = {name: _Page(site[name]) for name in is_page}
    for name, page in pages.items():
        for tag, address in sorted(page.references):
            parts = urlsplit(address)
            if parts.scheme or parts.netloc:
                if tag != "a" and parts.scheme != "data":
                    yield f"{name} loads {address} from outside; put a copy beside the lessons"
                continue
            beside = posixpath.join(posixpath.dirname(name), unquote(parts.path))
            target = posixpath.normpath(beside) if parts.path else name
            if target not in site or (
                target in pages and unquote(parts.fragment) not in pages[target].anchors
            ):
                yield f"{name} links to {address}, which does not exist"


def check_links(site: Mapping[str, Path]) -> None:
    if problems := list(_problems(site)):
        raise CourseError("\n  ".join(["The site has broken links:", *problems[:20]]))
