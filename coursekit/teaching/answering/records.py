"""What a student's notebook and the grader must agree on: IDs, variants and recorded answers.

All of it is a stored format. A change needs a new version, and the old one must still be read.
"""

import base64
import hashlib
import json
import re
import unicodedata
import zlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from coursekit.errors import CourseError

VERSION = 1
QUESTIONS_VERSION = 2
_MOST_BYTES = 300_000_000
_RECORD = re.compile(r"coursekit-answer:v(\d{1,4}):([\w=-]*)")


def plain_id(text: object) -> str:
    """An ID without its letter case, spaces and invisible characters."""
    folded = unicodedata.normalize("NFKC", str(text)).casefold()
    return "".join(char for char in folded if unicodedata.category(char)[0] not in "ZC")


def variant_for(assignment: str, student: str, question: int, count: int) -> int:
    digest = hashlib.sha256(f"{assignment}/{question}/{student}".encode()).digest()
    return int.from_bytes(digest[:8]) % count


def fingerprint(source: str) -> str:
    """Editors differ in the white space that they save, so it does not count."""
    return hashlib.sha256("".join(source.split()).encode(errors="replace")).hexdigest()[:12]


@dataclass(frozen=True)
class Record:
    """One check in a student's notebook. Question 0 is the entering of the ID."""

    assignment: str
    student: str
    question: int
    time: int
    """Microseconds since 1970, on the student's clock."""
    status: str
    """One of answered, unanswered and malformed."""
    value: Any = None
    """The answer as plain data or, if it is malformed, the reason."""
    cell: str = ""
    """The `fingerprint` of the cell that gave it, if that is known."""

    def encoded(self) -> str:
        text = base64.urlsafe_b64encode(json.dumps(asdict(self)).encode()).decode()
        return f"coursekit-answer:v{VERSION}:{text}"


def records_in(text: str) -> Iterator[Record]:
    for version, content in _RECORD.findall(text):
        if int(version) > VERSION:
            raise CourseError("its answers were recorded by a newer version of the course")
        try:
            record = Record(**json.loads(base64.urlsafe_b64decode(content)))
            kinds = [type(field) for field in vars(record).values()]
            if kinds[:5] + kinds[6:] != [str, str, int, int, str, str]:
                raise TypeError
            record.student.encode()
        except (ValueError, TypeError, RecursionError):
            raise CourseError("a recorded answer in it is damaged") from None
        yield record


def packed(questions: dict[str, Any]) -> str:
    """The questions as one line of text, which the student's notebook carries."""
    content = json.dumps({"version": QUESTIONS_VERSION, **questions}, separators=(",", ":"))
    return base64.b64encode(zlib.compress(content.encode())).decode()


def unpacked(text: str) -> dict[str, Any]:
    try:
        content = dict(
            json.loads(zlib.decompressobj().decompress(base64.b64decode(text), _MOST_BYTES))
        )
    except (ValueError, TypeError, zlib.error):
        raise CourseError(
            "The cell that holds the questions has been changed. Download the notebook again."
        ) from None
    if content["version"] > QUESTIONS_VERSION:
        raise CourseError("This homework needs a newer version of the course. Update it.")
    return content
