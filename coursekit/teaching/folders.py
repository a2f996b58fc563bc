"""Writing an instructor's files without losing earlier ones."""

import json
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from coursekit.errors import CourseError, warn
from coursekit.files import write_atomically

_SCRATCH = ".writing-"
_NEW, _PLAN, _LOCK = "new", "plan.json", "lock"


@contextmanager
def writing_into(out: Path) -> Iterator[Path]:
    """Yield a scratch folder. Once it is filled, its files move into `out`, all or none.

    Whatever they would replace moves to a dated folder under `out/earlier`. Several files cannot be
    moved in one step, so a plan is written first. If the process is killed after that,
    `finish_interrupted` completes the move.
    """
    from filelock import FileLock  # Gradescope's autograder reads a key, and does without it.

    out.mkdir(parents=True, exist_ok=True)
    if not finish_interrupted(out):
        raise CourseError(f"Another command is writing to {out}. Wait for it to end.")
    scratch = Path(tempfile.mkdtemp(dir=out, prefix=_SCRATCH))
    try:
        with FileLock(scratch / _LOCK):
            (scratch / _NEW).mkdir()
            yield scratch / _NEW
            _move_or_undo(scratch, out)
    finally:
        # A plan that is left means that even the undoing failed. The next run needs these files.
        if not (scratch / _PLAN).exists():
            shutil.rmtree(scratch, ignore_errors=True)


def _moves(scratch: Path, out: Path, earlier: Path) -> list[tuple[Path, Path]]:
    """What remains to be done. While a new file is still waiting, its namesake is an old one."""
    new = sorted((scratch / _NEW).iterdir())
    old = [out / path.name for path in new if (out / path.name).exists()]
    if old:
        earlier.mkdir(parents=True, exist_ok=True)
    return [(path, earlier / path.name) for path in old] + [(path, out / path.name) for path in new]


def _move_or_undo(scratch: Path, out: Path) -> None:
    earlier, moves = _earlier_folder(out), []
    try:
        write_atomically(scratch / _PLAN, json.dumps({"version": 1, "earlier": earlier.name}))
        moves = _moves(scratch, out, earlier)
        for source, target in moves:
            source.rename(target)
    except BaseException:  # Ctrl-C, or a file that Excel has open.
        for source, target in reversed(moves):
            if not source.exists():
                target.rename(source)
        (scratch / _PLAN).unlink(missing_ok=True)
        with suppress(OSError):
            earlier.rmdir()
        raise
    (scratch / _PLAN).unlink()


def finish_interrupted(out: Path) -> bool:
    """Complete or clear away what a killed command left. False if one is still at work here."""
    is_free = True
    for new in sorted(out.glob(f"{_SCRATCH}*/{_NEW}")):
        from filelock import FileLock, Timeout

        scratch = new.parent
        try:
            with FileLock(scratch / _LOCK, timeout=0):
                if (scratch / _PLAN).exists():
                    _follow_plan(scratch, out)
        except Timeout:
            is_free = False
        else:
            shutil.rmtree(scratch, ignore_errors=True)
    return is_free


def _follow_plan(scratch: Path, out: Path) -> None:
    earlier = out / "earlier" / Path(json.loads((scratch / _PLAN).read_bytes())["earlier"]).name
    for source, target in _moves(scratch, out, earlier):
        source.rename(target)
    (scratch / _PLAN).unlink()
    warn(f"An earlier command was stopped while it wrote to {out}. Its files are now in place.")


def _earlier_folder(out: Path) -> Path:
    return out / "earlier" / f"{datetime.now():%Y-%m-%d-%H%M%S-%f}"


def new_earlier_folder(out: Path) -> Path:
    folder = _earlier_folder(out)
    folder.mkdir(parents=True)
    return folder


def file_stem(text: str, taken: set[str]) -> str:
    """A name that is safe on any system, and is not yet in `taken`, to which it is added."""
    safe = re.sub(r"[^\w@-]+", "-", unicodedata.normalize("NFKC", text)).strip("-")[:50] or "file"
    if re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d", safe):
        safe += "_"
    stem, count = safe, 1
    while stem.casefold() in taken:
        count += 1
        stem = f"{safe}-{count}"
    taken.add(stem.casefold())
    return stem
