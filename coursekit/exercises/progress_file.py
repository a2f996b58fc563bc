"""Which exercises a student has solved, kept across kernel restarts.

The file has `version`, and `solved`, which maps exercise names to times. From version 2 it may have
`work`: the code and guesses from the site, which a notebook has no use for but must pass on.
"""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from coursekit import resources
from coursekit.errors import CourseError
from coursekit.exercises.definition import EXERCISES
from coursekit.files import IN_BROWSER, write_atomically
from coursekit.printing import Block, Heading, Printable

VERSION = 2


@dataclass
class _Content:
    solved: dict[str, Any] = field(default_factory=dict)
    work: list[Any] = field(default_factory=list)

    def __or__(self, other: "_Content") -> "_Content":
        """Everything in either. Where both have solved an exercise, the second's time stays."""
        further = [piece for piece in other.work if piece not in self.work]
        return _Content(self.solved | other.solved, self.work + further)


_unsaved: dict[str, str] = {}
"""What this kernel solved but could not write."""
_unsaved_work: list[Any] = []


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


def _read(path: Path) -> _Content:
    try:
        content = json.loads(path.read_bytes())
        if content["version"] > VERSION:
            raise _NewerFormatError(f"{path} was written by a newer version of the course")
        if not isinstance(work := content.get("work", []), list):
            raise TypeError
        return _Content({**content["solved"]}, work)
    except FileNotFoundError:
        return _Content()
    except (ValueError, KeyError, TypeError, RecursionError):
        raise _DamagedError(f"{path} is damaged") from None


def _write(path: Path, content: _Content) -> None:
    # Version 1 where it will do, since an older copy of the course may share the file.
    stored = {"version": 1, "solved": content.solved}
    if content.work:
        stored |= {"version": VERSION, "work": content.work}
    write_atomically(path, json.dumps(stored, indent=1))


def record_solved(name: str) -> str:
    """Note a solved exercise. Return a sentence for the student if that went wrong."""
    return _record(_Content({name: datetime.now(UTC).isoformat(timespec="seconds")}))


def _record(news: _Content) -> str:
    now = datetime.now(UTC)
    _unsaved.update(news.solved)
    _unsaved_work.extend(piece for piece in news.work if piece not in _unsaved_work)
    remark = ""
    try:
        path = _path()
        path.parent.mkdir(parents=True, exist_ok=True)
        # Reading and writing under one lock keeps what another notebook has just saved.
        with _locked(path):
            try:
                saved = _read(path)
            except _DamagedError:
                kept = path.replace(f"{path}.damaged-{now:%Y%m%d-%H%M%S-%f}")
                saved = _Content()
                remark = f"(The progress file was damaged, and is kept as {kept.name}.)"
            _write(path, _Content(_unsaved, _unsaved_work) | saved)
    except (OSError, RuntimeError, _NewerFormatError) as error:
        return f"(Progress cannot be saved, so it lasts only until the kernel restarts: {error}.)"
    _unsaved.clear()
    _unsaved_work.clear()
    return remark


class Progress(Printable):
    """`solved` is the set of solved exercises, and `table` counts them by lesson."""

    def __init__(self, remark: str = "") -> None:
        self._remarks = [remark] if remark else []
        try:
            saved = _read(_path())
        except (OSError, RuntimeError, _DamagedError, _NewerFormatError) as error:
            saved = _Content()
            self._remarks.append(f"Earlier progress cannot be shown: {error}.")
        bank = EXERCISES.all()
        self._content = _Content(_unsaved, _unsaved_work) | saved
        self.solved = self._content.solved.keys() & bank.keys()
        rows = [(entry.lesson, name in self.solved) for name, entry in bank.items()]
        by_lesson = pd.DataFrame(rows, columns=["lesson", "solved"]).groupby("lesson")["solved"]
        self.table = by_lesson.agg(solved="sum", total="size")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that the site, or `load` elsewhere, can read. What it held already stays."""
        file = Path(path).expanduser()
        try:
            _write(file, self._content | _read(file))
        except (OSError, _DamagedError, _NewerFormatError):
            raise CourseError(
                f"{file} cannot be written, or holds something else. Choose another name."
            ) from None

    def load(self, path: str | os.PathLike[str]) -> "Progress":
        """Add what a saved file has solved to the progress here, and return the total."""
        file = Path(path).expanduser()
        if not file.is_file():
            advice = " Upload it first: choose View, then File Browser, and press Upload."
            raise CourseError(f"There is no file {file}.{advice if IN_BROWSER else ''}")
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
