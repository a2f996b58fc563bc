"""Writing an instructor's files without losing earlier ones."""

import re
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path


@contextmanager
def writing_into(out: Path) -> Iterator[Path]:
    """Yield a scratch folder. Once it is filled, its files move into `out`, all or none.

    Whatever they would replace moves to a dated folder under `out/earlier`.
    """
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out, prefix=".writing-") as name:
        yield Path(name)
        new = sorted(Path(name).iterdir())
        old = [out / path.name for path in new if (out / path.name).exists()]
        earlier = new_earlier_folder(out) if old else out
        moves = [(path, earlier / path.name) for path in old]
        moves += [(path, out / path.name) for path in new]
        try:
            for source, target in moves:
                source.rename(target)
        except BaseException:  # Ctrl-C, or a file that Excel has open.
            for source, target in reversed(moves):
                if not source.exists():
                    target.rename(source)
            raise


def new_earlier_folder(out: Path) -> Path:
    folder = out / "earlier" / f"{datetime.now():%Y-%m-%d-%H%M%S-%f}"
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
