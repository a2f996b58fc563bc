"""key.json: every variant of an assignment, frozen with its answer and solution."""

import json
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from coursekit.errors import CourseError
from coursekit.teaching.answering.records import plain_id, variant_for
from coursekit.teaching.collecting.roster import Roster, Student
from coursekit.teaching.folders import finish_interrupted
from coursekit.teaching.setting.rules import Rules

FORMAT, VERSION = "coursekit-key", 2


@dataclass(frozen=True)
class Variant:
    statement: dict[str, Any]
    marking: dict[str, Any]
    solution: str
    hints: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class KeyQuestion:
    exercise: str
    lesson: str
    title: str
    points: float
    variants: list[Variant]

    @property
    def kind(self) -> str:
        return str(self.variants[0].marking["form"]["kind"])


@dataclass(frozen=True)
class Key:
    id: str
    title: str
    questions: list[KeyQuestion]
    roster: Roster | None
    """If there is one, each student on it was given a notebook of their own."""
    rules: Rules = field(default_factory=Rules)
    instructions: str | None = None
    """None in a key of version 1, which did not keep them."""
    secret: str = ""
    """What the variants were drawn from. No notebook holds it."""

    @property
    def points(self) -> float:
        return sum(question.points for question in self.questions)

    @cached_property
    def seats(self) -> dict[str, int]:
        students = self.roster.students if self.roster else []
        return {plain_id(student.id): seat for seat, student in enumerate(students)}

    def variant_numbers(self, student: str) -> list[int]:
        """Which variant of each question belongs to a plain ID."""
        counts = [len(question.variants) for question in self.questions]
        if self.roster:
            return [self.seats[student] % count for count in counts]
        return [variant_for(self.id, student, q, count) for q, count in enumerate(counts, 1)]

    def for_students(self, student: str | None = None) -> dict[str, Any]:
        """The questions without their answers: every variant, or only one student's."""
        pools = [question.variants for question in self.questions]
        if student is not None:
            pools = [
                [pool[n]] for pool, n in zip(pools, self.variant_numbers(student), strict=True)
            ]
        questions = [
            {"title": question.title, "variants": [variant.statement for variant in pool]}
            for question, pool in zip(self.questions, pools, strict=True)
        ]
        return {"id": self.id, "student": student, "questions": questions}

    def to_json(self) -> str:
        return json.dumps({"format": FORMAT, "version": VERSION, **asdict(self)})


def key_path_of(path: Path) -> Path:
    return path / "key.json" if path.is_dir() else path


def read_key(path: Path) -> Key:
    path = key_path_of(path)
    finish_interrupted(path.parent)
    try:
        content = json.loads(path.read_bytes())
        if content["format"] != FORMAT:
            raise KeyError("format")
        if content["version"] > VERSION:
            raise CourseError(f"{path} was written by a newer version of the course. Update it.")
        questions = [
            KeyQuestion(**each | {"variants": [Variant(**v) for v in each["variants"]]})
            for each in content["questions"]
        ]
        roster = content["roster"]
        if roster:
            students = [Student(**each) for each in roster["students"]]
            roster = Roster(students, roster["headings"], roster.get("maxima", {}))
        if content["version"] == 1:
            content |= {"rules": {}, "instructions": None, "secret": ""}
        later = (Rules(**content["rules"]), content["instructions"], content["secret"])
        return Key(content["id"], content["title"], questions, roster, *later)
    except CourseError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        raise CourseError(f"{path} is not a whole key.json, as coursekit assign writes.") from None
