"""The course as a wheel, packed from what is installed, since it is on no package index."""

import tomllib
from base64 import urlsafe_b64encode
from collections.abc import Mapping
from hashlib import sha256
from importlib.metadata import distribution
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from coursekit import __version__, resources

NAME = f"clrm_coursekit-{__version__}-py3-none-any.whl"
BUNDLED = ("notebooks", "data", "jupyter_book", "assignments", "docs", "starter")


def own_wheel() -> bytes:
    files = _files_under(resources.PACKAGE, "coursekit")
    for folder in BUNDLED * resources.IN_CHECKOUT:
        files |= _files_under(resources.ROOT / folder, f"coursekit/_bundled/{folder}")
    fields = ["Metadata-Version: 2.1", "Name: clrm-coursekit", f"Version: {__version__}"]
    fields += _requirements()
    info = f"clrm_coursekit-{__version__}.dist-info"
    files[f"{info}/METADATA"] = "\n".join([*fields, ""]).encode()
    files[f"{info}/WHEEL"] = b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    files[f"{info}/entry_points.txt"] = b"[console_scripts]\ncoursekit = coursekit.cli:main\n"
    record = [
        f"{path},sha256={urlsafe_b64encode(sha256(content).digest()).decode().rstrip('=')},{len(content)}"
        for path, content in sorted(files.items())
    ]
    files[f"{info}/RECORD"] = "\n".join([*record, f"{info}/RECORD,,\n"]).encode()
    return zipped(files)


def _requirements() -> list[str]:
    if not resources.IN_CHECKOUT:
        metadata = distribution("clrm-coursekit").metadata
        names = ("Requires-Python", "Requires-Dist", "Provides-Extra")
        return [f"{name}: {value}" for name in names for value in metadata.get_all(name) or []]
    project = tomllib.loads((resources.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needs = [f"Requires-Dist: {each}" for each in project["dependencies"]]
    return [f"Requires-Python: {project['requires-python']}", *needs]


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes. A script that starts with #! is executable."""
    with ZipFile(buffer := BytesIO(), "w") as archive:
        for path, content in sorted(files.items()):
            entry = ZipInfo(path)
            entry.create_system = 3  # Unix, whose permissions follow.
            entry.external_attr = (0o100755 if content.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, content, ZIP_DEFLATED)
    return buffer.getvalue()


def _files_under(folder: Path, prefix: str) -> dict[str, bytes]:
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {
        f"{prefix}/{path.as_posix()}": (folder / path).read_bytes()
        for path in paths
        if not any(part.startswith(".") or part == "__pycache__" for part in path.parts)
    }
