"""`coursekit build`: run the lessons, render the book, check it, and only then publish it."""

import os
import tempfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from coursekit import resources
from coursekit.errors import CourseError
from coursekit.exercises.definition import EXERCISES
from coursekit.explorers.definition import EXPLORERS
from coursekit.publishing import destination
from coursekit.publishing.book import render_book
from coursekit.publishing.cache import Cache, assets_in
from coursekit.publishing.execution import download_address, executed, read_notebook
from coursekit.publishing.launch import Launchers
from coursekit.publishing.lesson_page import for_download, linked_files, page_of
from coursekit.publishing.links import check_links
from coursekit.publishing.python import lite, runtime
from coursekit.publishing.python.runnable import offer_cells
from coursekit.publishing.python.wheels import packages
from coursekit.publishing.reference_pages import source_pages
from coursekit.publishing.staging import Sources, book_sources
from coursekit.resources import Lesson

_MOST_KERNELS = 4
_WEB_FILES = Path(__file__).with_name("web")


def build_site(
    folder: Path | None, out: Path, launchers: Launchers, pyodide: str | None = None
) -> None:
    """Build from a folder of lessons or, given None, from the course's own.

    `pyodide` is a folder that holds Pyodide's files, or "download".
    """
    lessons = resources.lessons(folder) if folder else resources.lessons()
    out = out.resolve()
    destination.claim(out)
    cache = Cache(out.with_name(f".{out.name}.cache"))
    destination.claim(cache.folder)
    destination.write_manifest(cache.folder, set())
    (cache.folder / ".gitignore").write_text("*\n")
    try:
        with FileLock(cache.folder / "lock", timeout=0):
            _build(lessons, out, launchers, cache, _runtime_folder(pyodide, cache))
    except Timeout:
        raise CourseError(f"Another build is writing to {out}. Wait for it to end.") from None


def _runtime_folder(pyodide: str | None, cache: Cache) -> Path | None:
    if pyodide == "download":
        return runtime.downloaded(cache.folder / "pyodide")
    return None if pyodide is None else runtime.checked(Path(pyodide).expanduser())


def _build(
    lessons: list[Lesson], out: Path, launchers: Launchers, cache: Cache, python: Path | None
) -> None:
    titles = [lesson.title for lesson in lessons]
    pages = _pages(lessons, launchers, cache, bool(python))
    sources = book_sources(pages, cache, bool(python))
    print("Rendering the pages.", flush=True)
    html = render_book(sources, titles, cache.folder / "book")
    with tempfile.TemporaryDirectory(dir=cache.folder) as name:
        scratch = Path(name)
        site = _rendered_files(html) | _assets(sources, cache) | _downloads(lessons, scratch)
        if "api.html" in site:
            site |= _source_code(scratch)
        # Or GitHub Pages would hide the folders that start with an underscore.
        site[".nojekyll"] = scratch / ".nojekyll"
        site[".nojekyll"].touch()
        if python:
            print("Adding Python and JupyterLite.", flush=True)
            site |= _python(python, scratch) | _notebooks(pages, site, cache)
        check_links(site)
        destination.install(site, out, scratch)


def _python(folder: Path, scratch: Path) -> dict[str, Path]:
    paths = [*(folder / name for name in runtime.HASHES), *_WEB_FILES.iterdir()]
    for name, content in packages(folder).items():
        paths.append(scratch / name)
        paths[-1].write_bytes(content)
    return {f"python/{path.name}": path for path in paths}


def _notebooks(pages: dict[Lesson, Any], site: dict[str, Path], cache: Cache) -> dict[str, Path]:
    contents = {}
    for lesson, page in pages.items():
        contents[lesson.path.name] = lite.with_advice(
            site[f"downloads/{lesson.path.name}"].read_bytes()
        )
        contents |= linked_files(page, lesson.path.parent)
    files = _rendered_files(lite.build_lite(contents, cache.folder / "lite"))
    return {f"{lite.FOLDER}/{name}": path for name, path in files.items()}


def _pages(
    lessons: list[Lesson], launchers: Launchers, cache: Cache, has_python: bool
) -> dict[Lesson, Any]:
    def page(lesson: Lesson) -> Any:
        links = {"Download the notebook": download_address(lesson), **launchers.links(lesson.path)}
        if not has_python:
            return page_of(lesson.path.name, executed(lesson, cache), links)
        notebook = executed(lesson, cache)
        links = {"Open in JupyterLite": lite.lite_address(lesson.path)} | links
        offer_cells(notebook, lesson.path.parent, cache)
        return page_of(lesson.path.name, notebook, links)

    print(f"Running {len(lessons)} lessons and drawing their explorers.", flush=True)
    for registry in (EXERCISES, EXPLORERS):
        registry.all()  # Imports the banks now, before several threads would at once.
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_KERNELS))
    try:
        jobs = {pool.submit(page, lesson): lesson for lesson in lessons}
        for done, job in enumerate(as_completed(jobs), 1):
            job.result()
            print(f"  {done}/{len(jobs)} {jobs[job].path.name}", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    return {lesson: job.result() for job, lesson in jobs.items()}


def _rendered_files(html: Path) -> dict[str, Path]:
    unused = (".map", ".po", ".mo", ".buildinfo")
    paths = (path for path in html.rglob("*") if path.is_file() and not path.name.endswith(unused))
    return {path.relative_to(html).as_posix(): path for path in paths}


def _assets(sources: Sources, cache: Cache) -> dict[str, Path]:
    pages = (content for name, content in sources.items() if name.endswith((".ipynb", ".md")))
    names = {name for content in pages for name in assets_in(content.decode(errors="replace"))}
    paths = (cache.assets / name for name in names)
    return {f"notebooks/assets/{path.name}": path for path in paths if path.exists()}


def _downloads(lessons: list[Lesson], scratch: Path) -> dict[str, Path]:
    paths = list((resources.ROOT / "data").glob("*.csv"))
    for lesson in lessons:
        paths.append(scratch / lesson.path.name)
        paths[-1].write_text(for_download(read_notebook(lesson)), encoding="utf-8")
    return {f"downloads/{path.name}": path for path in paths}


def _source_code(scratch: Path) -> dict[str, Path]:
    pages = {}
    for address, html in source_pages():
        pages[address] = scratch / Path(address).name
        pages[address].write_text(html, encoding="utf-8")
    return pages
