"""Pyodide's own files: which they are, where to get them, and whether they are whole.

`pinned.json` holds the hashes, which come from Pyodide's npm package and its lock file.
"""

import hashlib
import json
import os
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.request import urlopen

from coursekit.errors import CourseError, listed
from coursekit.files import write_atomically

PINNED: dict[str, Any] = json.loads(Path(__file__).with_name("pinned.json").read_bytes())
VERSION: str = PINNED["version"]
HASHES: dict[str, str] = PINNED["runtime"] | {
    entry["file_name"]: entry["sha256"] for entry in PINNED["packages"].values()
}
DISTRIBUTION = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
_MOST_BYTES = 50_000_000


def is_pinned(name: str, content: bytes) -> bool:
    return hashlib.sha256(content).hexdigest() == HASHES[name]


def lacking(folder: Path) -> list[str]:
    """The files that are missing from the folder, or are not the pinned ones."""
    paths = (folder / name for name in HASHES)
    return [p.name for p in paths if not (p.is_file() and is_pinned(p.name, p.read_bytes()))]


def checked(folder: Path) -> Path:
    advice = f"Give --pyodide a folder with Pyodide {VERSION}'s files, or the word download."
    if not folder.is_dir():
        raise CourseError(f"There is no folder {folder}. {advice}")
    bad = lacking(folder)
    if changed := [name for name in bad if (folder / name).exists()]:
        raise CourseError(
            f"In {folder}, the pinned SHA-256 hash does not match {listed(changed)}: damaged, or "
            f"of another version. {advice}"
        )
    if bad:
        raise CourseError(f"{folder} lacks {listed(bad)}. {advice}")
    return folder


def downloaded(folder: Path) -> Path:
    """Fetch what the folder lacks, so that a second try goes on where the first stopped."""
    source = (os.environ.get("COURSEKIT_PYODIDE_URL") or DISTRIBUTION).rstrip("/")
    folder.mkdir(parents=True, exist_ok=True)
    for name in lacking(folder):
        print(f"  Downloading {name}", flush=True)
        try:
            with urlopen(f"{source}/{name}", timeout=60) as response:
                content = response.read(_MOST_BYTES)
        except (OSError, HTTPException, ValueError) as error:
            raise CourseError(
                f"{name} could not be downloaded from {source}: {error}. Try again, or give "
                "--pyodide a folder."
            ) from None
        if not is_pinned(name, content):
            raise CourseError(
                f"The download of {name} from {source} does not match its pinned SHA-256 hash. It "
                "was cut short or changed, and is not kept. Try again."
            )
        write_atomically(folder / name, content)
    return folder
