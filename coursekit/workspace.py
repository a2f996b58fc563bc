"""A user's own folder of lessons: making it, finding it and opening it."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from coursekit import resources
from coursekit.errors import CourseError, listed


def copy_course(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy the lessons and the data. Return the files written, and those that were left alone."""
    from coursekit import own_copy  # Every command loads this module, and only init packs a wheel.

    done = own_copy.copy_into(folder, update=False)
    return done[own_copy.ADDED], done[own_copy.KEPT]


def find_lessons(folder: Path | None) -> Path | None:
    """The folder that holds lessons: the one named, or else one at or just below the current."""
    start = folder or Path.cwd()
    for candidate in (start, start / "notebooks"):
        if resources.lessons(candidate):
            return candidate.resolve()
    if folder:
        raise CourseError(f"There are no lessons in {folder}. Copy them: coursekit init {folder}")
    below = [path for path in sorted(start.glob("[!.]*/")) if resources.lessons(path)]
    if len(below) > 1:
        raise CourseError(
            f"Several folders hold lessons: {listed(p.name for p in below)}. Name one."
        )
    return below[0] if below else None


def open_lab(folder: Path | None, jupyter_flags: Sequence[str]) -> int:
    lessons = find_lessons(folder)
    if lessons is None:
        if not resources.IN_CHECKOUT:
            raise CourseError(
                "There are no lessons here. Copy them first: coursekit init my-course"
            )
        lessons = resources.ROOT / "notebooks"
    first = resources.lessons(lessons)[0].path.name
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={lessons}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        # Containers start as root. The server still listens on loopback only, and wants a token.
        command += ["--allow-root"] * ("--allow-root" not in jupyter_flags)
    command += [f"--LabApp.default_url=/lab/tree/{quote(first)}", *jupyter_flags]
    # Or a kernel that the user installed elsewhere, which lacks coursekit, would be chosen.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    settings = [os.environ.get("JUPYTER_CONFIG_PATH"), str(resources.LAB_SETTINGS.parent)]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, settings))
    if os.name != "nt":
        os.execv(sys.executable, command)
    return subprocess.call(command)
