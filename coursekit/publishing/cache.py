"""What one build keeps for the next, in a hidden folder beside the site."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from coursekit import resources
from coursekit.files import write_atomically

_ASSET = re.compile(r"(?:[\w-]+-)?[0-9a-f]{16}\.(?:webp|png|csv|json)")


def digest(*parts: str | bytes) -> str:
    encoded = (part.encode() if isinstance(part, str) else part for part in parts)
    return hashlib.sha256(b"\0".join(encoded)).hexdigest()[:16]


def assets_in(text: str) -> set[str]:
    """The names of the stored files that a page's text mentions."""
    return set(_ASSET.findall(text))


@cache
def _shared_code() -> str:
    files = [*resources.PACKAGE.rglob("*.py"), *resources.PACKAGE.glob("*/templates/*")]
    files += (resources.ROOT / "data").glob("*.*")
    contents = [path.read_bytes() for path in sorted(files) if not path.match("bank/lesson_*")]
    versions = sorted(f"{package.name} {package.version}" for package in distributions())
    return digest(*contents, *versions)


def code_digest(bank_files: Iterable[str]) -> str:
    """Changes with the package, its data and its libraries, but not with other lessons' banks."""
    return digest(_shared_code(), *(Path(file).read_bytes() for file in sorted(set(bank_files))))


@dataclass(frozen=True)
class Cache:
    folder: Path

    @property
    def assets(self) -> Path:
        return self.folder / "assets"

    def store(self, content: bytes, suffix: str, stem: str = "") -> str:
        """Keep a file under a name made from its content, so that equal frames are kept once."""
        prefix = re.sub(r"[^A-Za-z0-9-]+", "-", stem) + "-" if stem else ""
        path = self.assets / f"{prefix}{digest(content)}.{suffix}"
        if not path.exists() or path.stat().st_size != len(content):
            self.assets.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        return path.name

    def remember(self, name: str, version: str, compute: Callable[[], Any]) -> Any:
        """The stored result for this version, or else a new one, which replaces the old."""
        path = self.folder / "results" / f"{digest(name)}.json"
        if path.exists():
            text = path.read_text(encoding="utf-8")
            stored = json.loads(text)
            is_whole = all((self.assets / asset).exists() for asset in assets_in(text))
            if stored["version"] == version and is_whole:
                return stored["result"]
        result = compute()
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, json.dumps({"version": version, "result": result}))
        return result
