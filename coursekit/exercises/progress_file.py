"""Which exercises a student has solved, kept across kernel restarts.

The file is {"version": 1, "solved": {exercise name: time}}.
"""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from coursekit import resources
from coursekit.errors import CourseError
from coursekit.exercises.definition import EXERCISES
from coursekit.files import IN_BROWSER, write_atomically
from coursekit.printing import Block, Heading, Printable

VERSION = 1
_unsaved: dict[str, str] = {}
"""What this kernel solved but could not write."""


class _DamagedError(Exception):
    pass


class _NewerFormatError(Exception):
    pass


def _path() -> Path:
    # JupyterLite forgets the home folder on a reload, and keeps /drive.
    folder = Path("/drive") if IN_BROWSER else Path.home() / ".coursekit"
    return Path(os.environ.get("COURSEKIT_PROGRESS") or folder / "progress.json")


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    if IN_BROWSER:  # It has no locks, and a lock's file would block every later save.
        yield
        return
    from filelock import FileLock

    with FileLock(f"{path}.lock", timeout=5):
        yield


def _read(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
        if content["version"] > VERSION:
            raise _NewerFormatError(f"{path} was written by a newer version of the course")
        return {**content["solved"]}
    except FileNotFoundError:
        return {}
    except (ValueError, KeyError, TypeError, RecursionError):
        raise _DamagedError(f"{path} is damaged") from None


def _write(path: Path, solved: dict[str, Any]) -> None:
    write_atomically(path, json.dumps({"version": VERSION, "solved": solved}, indent=1))


def record_solved(name: str) -> str:
    """Note a solved exercise. Return a sentence for the student if that went wrong."""
    return _record({name: datetime.now(UTC).isoformat(timespec="seconds")})


def _record(times: dict[str, str]) -> str:
    now = datetime.now(UTC)
    _unsaved.update(times)
    remark = ""
    try:
        path = _path()
        path.parent.mkdir(parents=True, exist_ok=True)
        # Reading and writing under one lock keeps what another notebook has just saved.
        with _locked(path):
            try:
                solved = _read(path)
            except _DamagedError:
                kept = path.replace(f"{path}.damaged-{now:%Y%m%d-%H%M%S-%f}")
                solved, remark = {}, f"(The progress file was damaged, and is kept as {kept.name}.)"
            _write(path, _unsaved | solved)
    except (OSError, RuntimeError, _NewerFormatError) as error:
        return f"(Progress cannot be saved, so it lasts only until the kernel restarts: {error}.)"
    _unsaved.clear()
    return remark


class Progress(Printable):
    """`solved` is the set of solved exercises, and `table` counts them by lesson."""

    def __init__(self, remark: str = "") -> None:
        self._remarks = [remark] if remark else []
        try:
            saved = _read(_path())
        except (OSError, RuntimeError, _DamagedError, _NewerFormatError) as error:
            saved = {}
            self._remarks.append(f"Earlier progress cannot be shown: {error}.")
        bank = EXERCISES.all()
        self._times = _unsaved | saved
        self.solved = self._times.keys() & bank.keys()
        rows = [(entry.lesson, name in self.solved) for name, entry in bank.items()]
        by_lesson = pd.DataFrame(rows, columns=["lesson", "solved"]).groupby("lesson")["solved"]
        self.table = by_lesson.agg(solved="sum", total="size")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that the site, or `load` elsewhere, can read. What it held already stays."""
        file = Path(path).expanduser()
        try:
            _write(file, self._times | _read(file))
        except (OSError, _DamagedError, _NewerFormatError):
            raise CourseError(
                f"{file} cannot be written, or holds something else. Choose another name."
            ) from None

    def load(self, path: str | os.PathLike[str]) -> "Progress":
        """Add what a saved file has solved to the progress here, and return the total."""
        file = Path(path).expanduser()
        if not file.is_file():
            raise CourseError(f"There is no file {file}.")
        try:
            remark = _record(_read(file))
        except _DamagedError:
            raise CourseError(f"{file} is not a progress file, or is damaged.") from None
        except (OSError, _NewerFormatError) as error:
            raise CourseError(f"Nothing was loaded: {error}.") from None
        return Progress(remark)

    def _blocks(self) -> list[Block]:
        titles = {lesson.number: lesson.title for lesson in resources.lessons()}
        rows = {
            titles.get(str(lesson), lesson): [
                "●" * done + "○" * (total - done),
                f"{done} of {total}",
            ]
            for lesson, (done, total) in self.table.iterrows()
        }
        heading = Heading(f"Solved {len(self.solved)} of {self.table['total'].sum()} exercises")
        return [heading, pd.DataFrame(rows, index=["progress", "solved"]).T, *self._remarks]


def progress() -> Progress:
    """What has been solved, by lesson.

    It is kept in `.coursekit/progress.json` in the home folder, or in the file that the
    environment variable COURSEKIT_PROGRESS names. In JupyterLite it is `progress.json` beside the
    lessons. `ck.progress().save("mine.json")` and `ck.progress().load("mine.json")` carry it to
    and from the site or another computer.

    >>> ck.progress().solved <= set(ck.list_exercises())
    True
    """
    return Progress()
