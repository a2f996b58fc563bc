"""Freezing an assignment into a key and the students' notebooks."""

import secrets
from pathlib import Path

from tqdm import tqdm

from coursekit.errors import CourseError
from coursekit.teaching.collecting.roster import Roster
from coursekit.teaching.folders import file_stem, finish_interrupted, writing_into
from coursekit.teaching.setting.assignment_file import MOST_VARIANTS, Assignment
from coursekit.teaching.setting.key_file import Key, KeyQuestion
from coursekit.teaching.setting.student_notebook import notebook_text
from coursekit.teaching.setting.variants import draw_variants

DEFAULT_VARIANTS = 40
SPARE_SEATS = 5
"""Variants beyond the roster's, for those who enrol late."""


def assign(
    assignment: Assignment, out: Path, roster: Roster | None = None, replace: bool = False
) -> str:
    """Write `out/key.json` and `out/student/`, and return a summary."""
    finish_interrupted(out)
    for existing in (out / "key.json", out / "student"):
        if existing.exists() and not replace:
            raise CourseError(
                f"{existing} exists, and notebooks that were handed out can be graded only with "
                "their own key. Choose another --out, or add --replace to set the old files aside."
            )
    seats = min(len(roster.students) + SPARE_SEATS, MOST_VARIANTS) if roster else DEFAULT_VARIANTS
    secret, questions, notes = secrets.token_hex(16), [], []
    chosen = tqdm(assignment.questions, unit=" questions", disable=None, leave=False)
    for number, (d, points) in enumerate(chosen, 1):
        variants, note = draw_variants(d, assignment.variants or seats, secret, number)
        questions.append(KeyQuestion(d.name, d.lesson, d.title, points, variants))
        notes += [f"Question {number} ({d.name}) {note}.\n"] * bool(note)
    later = (assignment.rules, assignment.instructions, secret)
    key = Key(secrets.token_hex(8), assignment.title, questions, roster, *later)
    taken: set[str] = set()
    with writing_into(out) as folder:
        (folder / "key.json").write_text(key.to_json(), encoding="utf-8")
        (folder / "student").mkdir()
        for student_id in [student.id for student in roster.students] if roster else [None]:
            path = folder / "student" / f"{file_stem(student_id or key.title.lower(), taken)}.ipynb"
            path.write_text(notebook_text(key, assignment.instructions, student_id), "utf-8")
    given = (
        f"the {len(taken)} notebooks in {out / 'student'}"
        if roster
        else out / "student" / path.name
    )
    return (
        f"{key.title}: {len(questions)} questions, {key.points:g} points.\n{''.join(notes)}"
        f"Hand out {given}\nKeep {out / 'key.json'} private and safe: grading needs it."
    )
