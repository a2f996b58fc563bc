"""Who handed in each file, and whether that is the student whom the notebook names."""

from collections.abc import Sequence
from dataclasses import replace

from coursekit.teaching.collecting.inbox import HandedIn, Sender
from coursekit.teaching.collecting.roster import Roster, Student
from coursekit.teaching.collecting.submission import Submission
from coursekit.teaching.lms import systems


def without_paperwork(files: Sequence[HandedIn]) -> list[HandedIn]:
    paths = [file.path for file in files]
    paperwork = {path for system in systems() for path in system.paperwork(paths)}
    return [file for file in files if file.path not in paperwork]


def find_senders(submissions: Sequence[Submission], roster: Roster | None) -> None:
    """A download comes from one system: the one that accounts for most of its files."""
    typed_ids = {each.file.path: each.student for each in submissions}
    found = max((system.senders(typed_ids, roster) for system in systems()), key=len)
    for each in submissions:
        each.file = replace(each.file, sender=found.get(each.file.path))


class Owners:
    """Looks senders up on a roster."""

    def __init__(self, roster: Roster | None) -> None:
        self._roster = roster or Roster([], [])
        self._by_id = {
            (system.NAME, number): student
            for system in systems()
            for student in self._roster.students
            if (number := system.id_of(student))
        }
        self._systems_with_ids = {name for name, _ in self._by_id}

    def candidates(self, sender: Sender) -> list[Student]:
        """The students whom a sender could be: one, none, or several with one name."""
        if student := self._by_id.get((sender.system, sender.id)):
            return [student]
        if not sender.name:
            return []
        return self._roster.named(sender.name) or self._roster.nearly_named(sender.name)

    def disagree(self, sender: Sender, claimed: Student) -> bool:
        """A sender whom the roster lacks is somebody else too, if there is anything to go by."""
        if (
            sender.system in self._systems_with_ids
            and (sender.system, sender.id) not in self._by_id
        ):
            return claimed not in self.candidates(sender)
        candidates = self.candidates(sender)
        return claimed not in candidates if candidates else bool(sender.name and claimed.name)
