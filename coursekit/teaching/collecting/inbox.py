"""The files that a class handed in, from a folder or an LMS's zip. Nothing is ever unpacked."""

import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from itertools import islice
from pathlib import Path

from coursekit.errors import CourseError

MOST_FILES = 20_000
MOST_FILE_BYTES = 25_000_000
MOST_TOTAL_BYTES = 10_000_000_000
_CLUTTER = re.compile(
    r"(?i)(?:^|/)(?:\.[^/.][^/]*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini)(?:/|$)"
)


@dataclass(frozen=True)
class Sender:
    """Who handed a file in, as the LMS wrote it into the file's path."""

    system: str
    id: str
    name: str
    is_sure: bool = True
    """False if the path alone suggests it. The LMS's ID then goes into no import file."""
    time: datetime | None = field(default=None, compare=False)
    """When the LMS received the file, if it says."""
    is_late: bool | None = field(default=None, compare=False)
    """The LMS's own verdict, if it gives one."""
    reply_to: str = field(default="", compare=False)
    """How the path of a returned file must start, for the LMS to hand it to this sender."""
    due: datetime | None = field(default=None, compare=False)
    """This sender's due date in the LMS, with any extension, if it says."""
    is_draft: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class HandedIn:
    path: str
    size: int
    _read: Callable[[], bytes]
    sender: Sender | None = None
    """Known only once the whole download has been looked at."""

    def content(self) -> bytes:
        if self.size > MOST_FILE_BYTES:
            raise CourseError(f"it is larger than the limit of {MOST_FILE_BYTES / 1e6:.0f} MB")
        try:
            return self._read()
        except (
            OSError,
            RuntimeError,
            EOFError,
            ValueError,
            zipfile.BadZipFile,
            zlib.error,
        ) as error:
            raise CourseError(f"it cannot be read ({type(error).__name__})") from None


@contextmanager
def handed_in(source: Path, leave_out: list[Path]) -> Iterator[list[HandedIn]]:
    if source.is_dir() or source.suffix == ".ipynb":
        yield _within_limits(_in_folder(source, leave_out), source)
        return
    try:
        archive = zipfile.ZipFile(source)
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError):
        raise CourseError(f"{source} is neither a folder nor a whole zip file.") from None
    with archive:
        entries = (entry for entry in archive.infolist() if not entry.is_dir())
        files = (HandedIn(_name(e), e.file_size, partial(_unzip, archive, e)) for e in entries)
        yield _within_limits(files, source)


def _in_folder(source: Path, leave_out: list[Path]) -> Iterator[HandedIn]:
    if not source.is_dir():
        yield HandedIn(source.name, source.stat().st_size, source.read_bytes)
        return
    source = source.resolve()
    ours = {path.resolve() for path in leave_out}
    for path in source.rglob("*"):
        if path.is_file() and not ours & {path, *path.parents[: -len(source.parts)]}:
            name = path.relative_to(source).as_posix().encode(errors="replace").decode()
            yield HandedIn(name, path.stat().st_size, path.read_bytes)


def _name(entry: zipfile.ZipInfo) -> str:
    """Some zips hold UTF-8 names without saying so."""
    name = entry.filename.replace("\\", "/")
    try:
        return name if entry.flag_bits & 0x800 else name.encode("cp437").decode()
    except UnicodeError:
        return name


def _unzip(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as file:
        # Bounded, in case the entry understates its size.
        return file.read(entry.file_size + 1)


def _within_limits(found: Iterator[HandedIn], source: Path) -> list[HandedIn]:
    files = list(islice((file for file in found if not _CLUTTER.search(file.path)), MOST_FILES + 1))
    if not files:
        raise CourseError(f"{source} holds no files.")
    total = sum(file.size for file in files)
    if len(files) > MOST_FILES or total > MOST_TOTAL_BYTES:
        raise CourseError(
            f"{source} is too large: the limits are {MOST_FILES:,} files and "
            f"{MOST_TOTAL_BYTES / 1e9:.0f} GB unpacked. Grade it in parts."
        )
    return sorted(files, key=lambda file: file.path)
