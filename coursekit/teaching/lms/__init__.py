"""One module for each learning management system. A new one needs only a file in this folder."""

import importlib
import pkgutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Protocol, TypeAlias, cast

from coursekit.data.numbers import parse_number
from coursekit.teaching.collecting.inbox import Sender
from coursekit.teaching.collecting.roster import Roster, Student

RosterRows: TypeAlias = list[dict[str, str]]


@dataclass(frozen=True)
class Grade:
    """What an import file needs of one graded student."""

    id: str
    name: str
    points: float | None
    """None if the student is excused."""
    student: Student | None
    sender: Sender | None

    def scaled(self, factor: float, excused: str = "") -> float | str:
        return excused if self.points is None else round(factor * self.points, 6)


@dataclass(frozen=True)
class ImportFile:
    rows: list[list[object]]
    notes: list[str]
    """What the instructor should know before importing it."""
    maximum: float | None = None
    """The item's maximum, if the roster states it."""


class System(Protocol):
    """What each module here defines."""

    NAME: str
    ROSTER_HEADINGS: Sequence[str]
    """The columns of its gradebook export that an import needs back."""

    def students_and_maxima(self, rows: RosterRows) -> tuple[RosterRows, dict[str, float]]:
        """A roster less this system's rows that are no students, and each item's most points."""

    def senders(self, typed_ids: Mapping[str, str], roster: Roster | None) -> dict[str, Sender]:
        """The sender of each path, given the ID in each file; none for a foreign download."""

    def paperwork(self, paths: Sequence[str]) -> set[str]:
        """The files that this system itself puts into a download."""

    def id_of(self, student: Student) -> str:
        """The number by which its downloads know a student, if the roster has it."""

    def import_file(
        self, grades: Sequence[Grade], title: str, out_of: float, roster: Roster | None
    ) -> ImportFile:
        """The table that its gradebook imports."""


@cache
def systems() -> list[System]:
    names = sorted(module.name for module in pkgutil.iter_modules(__path__))
    return [cast(System, importlib.import_module(f"{__name__}.{name}")) for name in names]


def stated_maximum(cell: str) -> float | None:
    number = parse_number(cell)
    value = next(iter(number.values.values())) if number else 0
    return value if value > 0 else None


def scaling(
    system: str, heading: str, out_of: float, roster: Roster | None
) -> tuple[float, list[str]]:
    """The factor that takes our points to the item's own maximum, and a note if it is not 1."""
    most = maximum_of(heading, roster) or out_of
    if most == out_of:
        return 1, []
    note = (
        f"In {system} the item is out of {most:g}, and the assignment is out of {out_of:g}. The "
        f"points in its import file are scaled to {most:g}; the other files keep {out_of:g}."
    )
    return most / out_of, [note]


def maximum_of(heading: str, roster: Roster | None) -> float | None:
    return roster.maxima.get(heading) if roster else None
