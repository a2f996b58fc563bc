"""Reading a roster: an LMS's gradebook export, or any table with a column of IDs."""

from collections import Counter
from pathlib import Path

from coursekit.data.options import Options
from coursekit.data.reading import read
from coursekit.errors import CourseError, listed, one_of, warn
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.headings import meaning
from coursekit.teaching.collecting.roster import Roster, Student
from coursekit.teaching.lms import moodle, systems

# In the order in which students are likely to know them.
_ID_COLUMNS = ["sisuserid", "idnumber", "studentid", "studentnumber", "orgdefinedid"]
_ID_COLUMNS += ["sisloginid", "username", "id", "emailaddress", "email"]


def read_roster(path: Path, id_column: str | None = None) -> Roster:
    frame = read(path, Options(), keeps_text=lambda _: True)
    if any("not UTF-8" in remark for remark in frame.attrs["assumed"]):
        warn(f"{path.name} is not UTF-8. If names come out wrong, save it as UTF-8 CSV.")
    headings = {meaning(heading): heading for heading in frame}
    id_headings = [headings[name] for name in _ID_COLUMNS if name in headings]
    rows = frame.fillna("").to_dict("records")
    worksheet = moodle.worksheet_of(list(frame), rows[0] if rows else {})
    if worksheet:
        # "Participant 31" is no ID that a student knows, though German heads it "ID".
        id_headings = [heading for heading in id_headings if heading != worksheet.identifier]
    main = [one_of("column", id_column, frame)] if id_column else id_headings
    if not main:
        raise CourseError(
            f"{path.name} has no column of student IDs among {listed(frame)}. "
            "Name it with --id-column."
        )
    maxima, kept = dict[str, float](), set(frame if worksheet else id_headings)
    for system in systems():
        rows, stated = system.students_and_maxima(rows)
        maxima |= stated
        kept |= set(system.ROSTER_HEADINGS)
    students = []
    for row in rows:
        name = _name_in(row)
        ids = [row[heading] for heading in main if plain_id(row[heading])]
        others = [row[heading] for heading in id_headings if plain_id(row[heading])]
        if ids:
            students.append(Student(ids[0], name, others, {h: row[h] for h in row if h in kept}))
        elif name or others:
            raise CourseError(f"In {path.name}, {name or others[0]} has no {main[0]}. Fill it in.")
    uses = Counter(plain_id(student.id) for student in students)
    if repeated := [each for each, count in uses.items() if count > 1]:
        raise CourseError(f"{path.name} lists these IDs more than once: {listed(repeated)}.")
    if not students:
        raise CourseError(f"{path.name} lists no students.")
    return Roster(students, list(frame), maxima)


def _name_in(row: dict[str, str]) -> str:
    cells = {meaning(str(heading)): cell for heading, cell in row.items()}
    parts = [cells.get(part, "") for part in ("firstname", "lastname", "surname")]
    whole = [cells.get(part, "") for part in ("student", "name", "fullname", "studentname")]
    return " ".join(filter(None, parts)) or next(filter(None, whole), "")
