"""Finding the student whom a row of --adjust means."""

import re
from collections import defaultdict
from collections.abc import Iterable

from coursekit.errors import listed
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.roster import Roster
from coursekit.teaching.marking.adjustments import Adjustment
from coursekit.teaching.marking.results import Result


def _bare(typed: str) -> str:
    """An ID as it is left once a spreadsheet has taken it for a number."""
    return re.sub(r"^[#']?0*|(?<=\d)\.0+$", "", typed)


class Ids:
    def __init__(self, by_file: list[Result], roster: Roster | None, former: Iterable[str]) -> None:
        """`former` are IDs that are real, though this grading may have no trace of them."""
        self.students = roster.by_id() if roster else {}
        self._known: dict[str, str] = {}
        self._by_bare: dict[str, set[str]] = defaultdict(set)
        self._former = {_bare(plain_id(each)) for each in former}
        for result in by_file:
            if result.id and plain_id(result.id) not in self.students:
                self.add(plain_id(result.id), plain_id(result.id))
        for typed, student in self.students.items():
            self.add(typed, plain_id(student.id))

    def add(self, typed: str, own: str) -> None:
        """Let one plain ID stand for another, or for itself."""
        self._known[typed] = own
        self._by_bare[typed.lstrip("0")].add(typed)

    def lookup(self, text: str) -> set[str]:
        typed = plain_id(text)
        if typed in self._known:
            return {self._known[typed]}
        return {self._known[each] for each in self._by_bare.get(_bare(typed), ())}

    def is_former(self, text: str) -> bool:
        return not self.lookup(text) and _bare(plain_id(text)) in self._former

    def find(self, row: Adjustment) -> str:
        found = self.lookup(row.id)
        if len(found) > 1:
            raise row.refusal(f"The id {row.id!r} could be {listed(sorted(found))}.")
        if not found:
            advice = "" if self.students else " Give --roster to name one who handed in nothing."
            raise row.refusal(f"There is no student {row.id!r}.{advice}")
        return found.pop()
