"""The zip from which Gradescope builds an autograder. `autograder.py` is what runs there."""

import json
from dataclasses import asdict, replace
from importlib.metadata import version
from pathlib import Path

from coursekit import wheel
from coursekit.errors import one_of
from coursekit.teaching.collecting.roster import Roster
from coursekit.teaching.exporting.shared import Export
from coursekit.teaching.setting.key_file import Key

WHEN = ("after_published", "after_due_date", "visible")
_NEEDED = ("babel", "markdown-it-py", "mdit-py-plugins", "numpy", "pandas")
_SCRIPTS = Path(__file__).with_name("templates")


def export(key: Key, roster: Roster | None, show_marks: str | None) -> Export:
    automatic = sum(question.points for question in key.questions if question.kind != "written")
    made = Export(
        f"Make a programming assignment with {automatic:g} autograder points, and upload "
        "autograder.zip. Hand out the notebooks as usual."
    )
    made.take(key, lambda _: "")
    made.note_late_rules(key)
    for number, question in made.questions:
        if question.kind == "written":
            advice = f"add a manually graded question of {question.points:g} points for it"
            made.note(number, question, f"is shown, and NOT marked; {advice}")
    if not roster:
        made.general_note(
            "Without --roster, another student's notebook is noticed only if Gradescope passes on "
            "the student's number, or the IDs are email addresses."
        )
    settings = {
        "version": 1,
        "visibility": one_of("time to show marks", show_marks or WHEN[0], WHEN),
        "students": [asdict(replace(each, columns={})) for each in roster.students]
        if roster
        else [],
    }
    seats = key.roster and Roster([replace(each, columns={}) for each in key.roster.students], [])
    # By the major version only, since the image's Python may differ from this one.
    needed = "".join(f"{name}=={version(name).split('.')[0]}.*\n" for name in _NEEDED)
    files = {
        "key.json": replace(key, roster=seats, secret="").to_json().encode(),
        "settings.json": json.dumps(settings).encode(),
        "requirements.txt": needed.encode(),
        wheel.NAME: wheel.own_wheel(),
    }
    for name in ("setup.sh", "run_autograder"):
        files[name] = (_SCRIPTS / name).read_bytes().replace(b"\r\n", b"\n")
    made.files["autograder.zip"] = wheel.zipped(files)
    return made
