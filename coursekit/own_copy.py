"""Copying the course to a user's folder, and bringing such a copy up to date."""

import json
from collections import defaultdict
from hashlib import sha256
from itertools import count
from pathlib import Path

from coursekit import resources, wheel
from coursekit.errors import CourseError
from coursekit.files import write_atomically

MANIFEST, VERSION = ".coursekit-files.json", 1
ADDED, REPLACED, BESIDE = "Added", "Replaced", "Changed by you, so the new version is beside it"
DELETED, KEPT = "Deleted by you, and left out (init without --update restores them)", "Kept"
_STARTER = {
    "conftest.py": "conftest.py.txt",
    "environment.yml": "environment.yml",
    ".gitignore": "gitignore",
    ".github/workflows/course.yml": "workflow.yml",
}


def course_files() -> dict[str, bytes]:
    files = {lesson.path.name: lesson.path.read_bytes() for lesson in resources.lessons()}
    data = sorted(path for path in (resources.ROOT / "data").iterdir() if path.is_file())
    files |= {f"data/{path.name}": path.read_bytes() for path in data}
    for name, source in _STARTER.items():
        template = (resources.ROOT / "starter" / source).read_bytes()
        files[name] = template.replace(b"WHEEL", f"package/{wheel.NAME}".encode())
    return files | {f"package/{wheel.NAME}": wheel.own_wheel()}


def digest(content: bytes) -> str:
    """Line ends do not count, since git changes them on Windows."""
    return sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def copy_into(folder: Path, update: bool) -> dict[str, list[Path]]:
    """The files, by what happened to them. Without `update`, only missing ones are written."""
    earlier = json.loads((resources.ROOT / "starter/unlisted-copies.json").read_bytes())
    delivered = _delivered(folder, earlier)
    done = defaultdict(list)
    for name, content in course_files().items():
        path, new, had = folder / name, digest(content), delivered.setdefault(name, [])
        present = digest(path.read_bytes()) if path.exists() else None
        if present is None:
            outcome = DELETED if update and had else ADDED
        elif not update or present == new:
            outcome = KEPT
        elif present in had or present in earlier.get(name, []):
            outcome = REPLACED
        else:
            outcome = KEPT if had[-1:] == [new] else BESIDE
        if outcome == BESIDE:
            path = _beside(path, {*had, new})
        if is_written := outcome in (ADDED, REPLACED, BESIDE):
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, content)
        if (is_written or present == new) and had[-1:] != [new]:
            had.append(new)
        done[outcome].append(path)
    write_atomically(
        folder / MANIFEST, json.dumps({"version": VERSION, "files": delivered}, indent=1)
    )
    return done


def _delivered(folder: Path, earlier: dict[str, list[str]]) -> dict[str, list[str]]:
    """The versions of each file that this folder has been given, oldest first."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        version = int(manifest["version"])
        files = {name: list(digests) for name, digests in manifest["files"].items()}
    except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
        # The first release kept no list. Its files are those with a first entry.
        is_copy = bool(resources.lessons(folder))
        return {name: each[:1] for name, each in earlier.items() if is_copy and each[0]}
    if version > VERSION:
        raise CourseError(f"{folder} was made by a newer version of the course. Update it.")
    return files


def _beside(path: Path, ours: set[str]) -> Path:
    """A name that is not a lesson's, and holds nothing of the user's."""
    ending = "" if path.suffix == ".ipynb" else ".txt"  # Or GitHub would run a second workflow.
    names = (f"{path.stem}.new{n if n > 1 else ''}{path.suffix}{ending}" for n in count(1))
    paths = map(path.with_name, names)
    return next(each for each in paths if not each.exists() or digest(each.read_bytes()) in ours)
