"""Taking one table out of a compressed file, within the limit on size."""

import bz2
import gzip
import lzma
import re
import zipfile
from collections.abc import Callable
from dataclasses import replace
from io import BytesIO
from pathlib import PurePosixPath
from typing import Any

from coursekit.data.options import Options, damage_explained, setting
from coursekit.errors import CourseError, listed

_STREAMS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_TABLES = (
    ".csv",
    ".tsv",
    ".tab",
    ".dat",
    ".xlsx",
    ".xls",
    ".dta",
    ".sav",
    ".rds",
    ".rda",
    ".rdata",
    ".gz",
)
_MOST_LAYERS = 3


def unpacked(
    content: bytes, name: str, options: Options, most: int, assumed: list[str]
) -> tuple[bytes, Options]:
    """The innermost file, and the options less a `sheet` that was used to choose it."""
    for _ in range(_MOST_LAYERS):
        opener = next((each for mark, each in _STREAMS.items() if re.match(mark, content)), None)
        with damage_explained(name, "a compressed file or a workbook"):
            if opener:
                content = _within(opener(BytesIO(content)), name, most)
            elif content.startswith(b"PK\x03\x04"):
                archive = zipfile.ZipFile(BytesIO(content))
                if "[Content_Types].xml" in archive.namelist():
                    break
                member, options = _the_table(archive.namelist(), name, options)
                content = _within(archive.open(member), name, most)
                assumed.append(f"The table is {member}, from inside the zip.")
            else:
                break
    if content[257:262] == b"ustar":
        raise CourseError(f"{name} is a tar archive. Unpack it, and name the table inside.")
    return content, options


def _within(stream: Any, name: str, most: int) -> bytes:
    with stream:
        content: bytes = stream.read(most + 1)
    if len(content) > most:
        raise CourseError(
            f"{name} is too large: it unpacks to more than {most / 1e6:.0f} MB. Keep only the "
            "columns you need, or load it with pandas."
        )
    return content


def tables_in_zip(content: bytes, name: str) -> list[str]:
    """The members that look like tables. A workbook is a zip too, but has none."""
    if not content.startswith(b"PK\x03\x04"):
        return []
    with damage_explained(name, "a compressed file or a workbook"):
        members = zipfile.ZipFile(BytesIO(content)).namelist()
    return [] if "[Content_Types].xml" in members else _tables_among(_visible_files(members))


def _visible_files(members: list[str]) -> dict[str, PurePosixPath]:
    paths = {m: PurePosixPath(m) for m in members if not m.endswith("/")}
    return {
        m: p
        for m, p in paths.items()
        if not any(part.startswith((".", "__MACOSX")) for part in p.parts)
    }


def _tables_among(paths: dict[str, PurePosixPath]) -> list[str]:
    return [m for m, p in paths.items() if p.suffix.lower() in _TABLES] or [
        m
        for m, p in paths.items()
        if p.suffix.lower() in (".txt", "") and not re.match("(?i)read_?me|licen[sc]e", p.name)
    ]


def _the_table(members: list[str], name: str, options: Options) -> tuple[str, Options]:
    if "mimetype" in members:
        raise CourseError(
            f"{name} is an OpenDocument file. Save it as CSV or as an Excel workbook."
        )
    paths = _visible_files(members)
    tables = _tables_among(paths)
    if chosen := [m for m, p in paths.items() if options.sheet in (m, p.name)]:
        return chosen[0], replace(options, sheet=None)
    if not tables:
        raise CourseError(
            f"{name} is a zip with no table in it, only {listed(paths) or 'folders'}."
        )
    if len(tables) > 1:
        raise CourseError(
            f"{name} holds several tables: {listed(tables)}. Unzip it, or choose one with "
            f"{setting('sheet')}."
        )
    return tables[0], options
