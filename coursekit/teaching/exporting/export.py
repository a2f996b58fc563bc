"""Writing an export, with a list of whatever its target cannot carry."""

from pathlib import Path

from coursekit.errors import CourseError, one_of
from coursekit.teaching.collecting.roster import Roster
from coursekit.teaching.exporting import canvas, gradescope, moodle, paper
from coursekit.teaching.folders import finish_interrupted, writing_into
from coursekit.teaching.setting.assignment_file import MOST_VARIANTS
from coursekit.teaching.setting.key_file import read_key

TARGETS = ("moodle", "canvas", "gradescope", "paper")


def export(
    key_path: Path,
    target: str,
    out: Path,
    versions: int | None = None,
    replace: bool = False,
    roster: Roster | None = None,
    show_marks: str | None = None,
) -> str:
    """Write the files and `TARGET-notes.txt` to `out`, and return those notes."""
    target, key = one_of("target", target, TARGETS), read_key(key_path)
    if versions is not None and target not in ("paper", "canvas"):
        raise CourseError("--versions is for paper and canvas only.")
    if versions is not None and not 1 <= versions <= MOST_VARIANTS:
        raise CourseError(f"--versions must be from 1 to {MOST_VARIANTS}.")
    if (roster or show_marks) and target != "gradescope":
        raise CourseError("--roster and --show-marks are for gradescope only.")
    made = {
        "moodle": lambda: moodle.export(key),
        "canvas": lambda: canvas.export(key, versions or 1),
        "gradescope": lambda: gradescope.export(key, roster or key.roster, show_marks),
        "paper": lambda: paper.export(key, versions or 2),
    }[target]()
    notes = [note for _, note in sorted(made.notes, key=lambda pair: pair[0])]
    if not made.questions:
        raise CourseError(f"No question can go to {target}. {' '.join(notes)}")
    points = sum(question.points for _, question in made.questions)
    count = f"{len(made.questions)} of {len(key.questions)} questions"
    summary = "\n".join([f"{key.title}: {count}, {points:g} points.", *notes, made.next_step])
    files = made.files | {f"{target}-notes.txt": f"{summary}\n".encode()}
    tops = list(dict.fromkeys(out / Path(name).parts[0] for name in files))
    finish_interrupted(out)
    for existing in (path for path in tops if path.exists() and not replace):
        raise CourseError(
            f"{existing} exists. Choose another --out, or add --replace to set it aside."
        )
    with writing_into(out) as folder:
        for name, content in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content)
    return f"{summary}\nWrote {', '.join(map(str, tops))}"
