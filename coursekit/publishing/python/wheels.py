"""Wheels for the browser, packed from what is installed here, and the lock file that lists them.

So the browser runs the very versions that built the site, and nothing more is downloaded.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from importlib.metadata import distribution
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from coursekit import __version__, resources
from coursekit.errors import CourseError
from coursekit.publishing.python.runtime import PINNED
from coursekit.wheel import zipped

GROUPS = {
    "check": ["coursekit", "numpy", "markdown-it-py", "mdit-py-plugins"],
    "course": ["pandas", "scipy", "matplotlib", "formulaic", "tqdm", "jinja2", "latex2mathml"],
    "files": ["charset-normalizer", "openpyxl", "xlrd", "rdata"],
    "notebook": ["ipython", "ipywidgets", "micropip"],
}
"""What each kind of work loads, beyond the kinds above it."""

_IMPORT_NAMES = {"markdown-it-py": "markdown_it", "ipython": "IPython"}
_FRONT_END_ONLY = {"widgetsnbextension", "jupyterlab-widgets"}
# wrapt, markupsafe and wcwidth fall back on Python when their compiled parts are absent.
_LEFT_OUT = {".pyc", ".so", ".pyd", ".dll", ".dylib", ".c"}
_BROWSER = {
    "sys_platform": "emscripten",
    "platform_system": "Emscripten",
    "os_name": "posix",
    "python_version": PINNED["info"]["python"].rpartition(".")[0],
    "python_full_version": PINNED["info"]["python"],
    "extra": "",
}
Files = dict[str, bytes]


def packages(runtime: Path) -> Files:
    """Our wheels and `pyodide-lock.json`, by name. Sizes are listed for the progress bar."""
    entries: dict[str, Any] = {
        name: entry | {"size": (runtime / entry["file_name"]).stat().st_size}
        for name, entry in PINNED["packages"].items()
    }
    wheels: Files = {}
    waiting = [name for group in GROUPS.values() for name in group]
    for name in waiting:
        if name in entries:
            continue
        module = _IMPORT_NAMES.get(name, name.replace("-", "_"))
        if name == "coursekit":
            version, depends, files = __version__, [], _course_files()
        else:
            version, depends = distribution(name).version, list(_requirements(name))
            files = _installed_files(module)
        waiting += depends
        wheel = _wheel(name, version, files)
        sha256 = hashlib.sha256(wheel).hexdigest()
        # The hash in the name keeps a browser from using an earlier build's copy.
        file_name = f"{name.replace('-', '_')}-{version}-0{sha256[:8]}-py3-none-any.whl"
        wheels[file_name] = wheel
        entries[name] = {
            "name": name,
            "version": version,
            "file_name": file_name,
            "sha256": sha256,
            "size": len(wheel),
            "imports": [module],
            "depends": depends,
            "install_dir": "site",
            "package_type": "package",
        }
    sizes = {name: (runtime / name).stat().st_size for name in PINNED["runtime"]}
    lock = {"info": PINNED["info"], "packages": entries, "groups": GROUPS, "runtime": sizes}
    return wheels | {"pyodide-lock.json": json.dumps(lock).encode()}


def _requirements(name: str) -> Iterator[str]:
    for requirement in map(Requirement, distribution(name).requires or []):
        needed = canonicalize_name(requirement.name)
        applies = requirement.marker is None or requirement.marker.evaluate(_BROWSER)
        if applies and needed not in _FRONT_END_ONLY:
            yield needed


def _installed_files(module: str) -> Files:
    spec = find_spec(module)
    if spec is None or spec.origin is None:
        raise CourseError(f"The browser needs {module}, which is not installed. Run: pip check")
    origin = Path(spec.origin)
    if not spec.submodule_search_locations:
        return {origin.name: origin.read_bytes()}
    return _files_under(origin.parent, module)


def _files_under(folder: Path, prefix: str) -> Files:
    paths = (p for p in folder.rglob("*") if p.is_file() and p.suffix not in _LEFT_OUT)
    return {f"{prefix}/{p.relative_to(folder).as_posix()}": p.read_bytes() for p in paths}


def _course_files() -> Files:
    unused = ("coursekit/_bundled/", "coursekit/publishing/web/")
    code = _files_under(resources.PACKAGE, "coursekit")
    files = {name: content for name, content in code.items() if not name.startswith(unused)}
    # Reports and the table of progress need only the lessons' titles.
    for lesson in resources.lessons():
        title = {"cells": [{"cell_type": "markdown", "source": f"# {lesson.title}"}]}
        files[f"coursekit/_bundled/notebooks/{lesson.path.name}"] = json.dumps(title).encode()
    return files | _files_under(resources.ROOT / "data", "coursekit/_bundled/data")


def _wheel(name: str, version: str, files: Mapping[str, bytes]) -> bytes:
    info = f"{name.replace('-', '_')}-{version}.dist-info"
    metadata = {
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n".encode(),
        f"{info}/WHEEL": b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{info}/RECORD": b"",
    }
    if name != "coursekit":
        metadata |= {f"{info}/{file}": text for file, text in _kept_metadata(name)}
    return zipped({**files, **metadata})


def _kept_metadata(name: str) -> Iterator[tuple[str, bytes]]:
    """Licences, and the entry points by which matplotlib finds its inline backend."""
    kept = ("LICEN", "COPY", "ENTRY_POINTS")
    for file in distribution(name).files or []:
        if file.parts[0].endswith(".dist-info") and file.name.upper().startswith(kept):
            yield file.name, file.read_binary()
