"""Adding late students to a key that was assigned with a roster."""

import shutil
from dataclasses import replace
from pathlib import Path

from coursekit.errors import CourseError, listed
from coursekit.files import write_atomically
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.roster import Student
from coursekit.teaching.folders import file_stem, new_earlier_folder
from coursekit.teaching.setting.key_file import key_path_of, read_key
from coursekit.teaching.setting.student_notebook import instructions_in, notebook_text


def enrol(key_path: Path, students: list[Student]) -> str:
    """Seat those who are new after everyone else, and write their notebooks beside the key."""
    key_path = key_path_of(key_path)
    key, folder = read_key(key_path), key_path.with_name("student")
    if not key.roster:
        return "This key has no roster, so nobody need be added. Hand out the same notebook."
    if not students or not all(plain_id(student.id) for student in students):
        raise CourseError("Give the new student's ID, or today's class list with --roster.")
    known = key.roster.by_id()
    new = list({plain_id(s.id): s for s in students if plain_id(s.id) not in known}.values())
    if not new:
        return "Everyone named is in the key already. Nothing was changed."
    # One who is named by ID alone has it in the column that holds the others', for the imports.
    first = key.roster.students[0]
    headings = [heading for heading, cell in first.columns.items() if cell == first.id][:1]
    new = [replace(s, columns=s.columns or dict.fromkeys(headings, s.id)) for s in new]
    handed_out = sorted(folder.glob("*.ipynb"))
    instructions = key.instructions
    if instructions is None:
        instructions = instructions_in(handed_out[0]) if handed_out else ""
    roster = replace(key.roster, students=[*key.roster.students, *new])
    key = replace(key, roster=roster, instructions=instructions)
    taken = {path.stem.casefold() for path in handed_out}
    paths = [folder / f"{file_stem(student.id, taken)}.ipynb" for student in new]
    folder.mkdir(exist_ok=True)
    for student, path in zip(new, paths, strict=True):
        write_atomically(path, notebook_text(key, instructions, student.id))
    shutil.copy2(key_path, new_earlier_folder(key_path.parent))
    write_atomically(key_path, key.to_json())
    return (
        f"Added {listed(student.id for student in new)}. Nobody else's questions changed.\n"
        f"Hand out {listed(paths)}\nBack up {key_path} again."
    )
