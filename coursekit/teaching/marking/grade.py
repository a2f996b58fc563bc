"""Grading a class."""

import json
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tqdm import tqdm

from coursekit.errors import CourseError, listed
from coursekit.teaching.collecting.inbox import handed_in
from coursekit.teaching.collecting.roster import Roster
from coursekit.teaching.collecting.sandbox import Runner
from coursekit.teaching.collecting.senders import without_paperwork
from coursekit.teaching.collecting.submission import (
    Submission,
    code_cells,
    read_submission,
    take_records,
)
from coursekit.teaching.folders import writing_into
from coursekit.teaching.marking.adjustments import read_adjustments
from coursekit.teaching.marking.judgement import judged
from coursekit.teaching.marking.results import ATTENTION, STATUSES, UNMARKED, Result
from coursekit.teaching.reporting.gradebooks import write_gradebooks
from coursekit.teaching.reporting.insights import note_other_variants
from coursekit.teaching.reporting.reports import class_report, write_feedback
from coursekit.teaching.reporting.written import MARKING_PAGE, write_marking_page
from coursekit.teaching.setting.key_file import Key, read_key
from coursekit.teaching.setting.student_notebook import questions_source

_USED = ".adjusted-with.json"


def grade(
    key_path: Path,
    source: Path,
    out: Path,
    roster: Roster | None = None,
    runner: Runner | None = None,
    adjust: Sequence[Path] = (),
) -> str:
    """Write the gradebooks, feedback and class report to `out`, and return a summary."""
    key = set_key = read_key(key_path)
    roster = roster or key.roster
    if out.resolve() == source.resolve():
        raise CourseError("--out must not be the folder of submissions. Name a new folder.")
    adjustments = read_adjustments(adjust, key)
    with handed_in(source, leave_out=[out, key_path, *adjust]) as files:
        submissions = [read_submission(file, key) for file in without_paperwork(files)]
        if runner:
            _rerun_all(submissions, key, runner)
    verdict = judged(submissions, key, roster, adjustments)
    results, key, notes = verdict.results, verdict.key, _forgotten(out, key, adjust) + verdict.notes
    if key.points != set_key.points:
        notes.append(
            f"The assignment is now out of {key.points:g}. Unless an import file is said to be "
            "scaled, make that the item's maximum in the LMS."
        )
    if waiting := sum(result.status == UNMARKED for result in results):
        notes.append(
            f"{waiting} have written answers to mark, and are not yet in the import files. Mark "
            f"them in {MARKING_PAGE}, and grade again with --adjust and the file that it saves."
        )
    look_alikes = note_other_variants(results, key)
    with writing_into(out) as folder:
        notes += write_gradebooks(folder, results, key, roster)
        write_feedback(folder / "feedback", results, key)
        write_marking_page(folder, results, key)
        report = class_report(results, key, look_alikes, notes, adjustments)
        (folder / "report.html").write_text(report, "utf-8")
        used = {"version": 1, "key": key.id, "adjust": [path.name for path in adjust]}
        (folder / _USED).write_text(json.dumps(used))
    return _summary(results, notes, out)


def _forgotten(out: Path, key: Key, adjust: Sequence[Path]) -> list[str]:
    """A regrade that leaves out a table of adjustments must not do so in silence."""
    try:
        used = json.loads((out / _USED).read_bytes())
        missing = sorted(set(used["adjust"]) - {path.name for path in adjust})
    except (OSError, ValueError, KeyError, TypeError):
        return []
    note = f"The last grading here used --adjust {listed(missing)}, and this one does not."
    return [note] if missing and used.get("key") == key.id else []


def _rerun_all(submissions: list[Submission], key: Key, runner: Runner) -> None:
    def rerun(submission: Submission) -> None:
        cells = [source for source, _ in code_cells(submission.file)]
        if not key.roster or submission.student in key.seats:
            # From the key, in case the student deleted that cell.
            cells.insert(0, questions_source(key, submission.student if key.roster else None))
        try:
            records, stopped = runner.run(cells)
        except CourseError as error:
            submission.problem = str(error)
            return
        if not records:
            submission.problem = "it was re-run, but its ID cell did not work"
            return
        submission.not_run.clear()
        take_records(submission, records, key)
        stops = f"; {stopped} of its cells had to be stopped" if stopped else ""
        submission.remarks.append(f"Re-run{stops}.")

    waiting = [s for s in submissions if s.may_rerun and (s.not_run or not s.last_answered)]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        done = pool.map(rerun, waiting)
        list(tqdm(done, "Re-running", len(waiting), unit=" notebooks", disable=None, leave=False))


def _summary(results: list[Result], notes: list[str], out: Path) -> str:
    statuses = [result.status for result in results]
    lines = [", ".join(f"{s}: {statuses.count(s)}" for s in STATUSES if s in statuses)]
    held = [result for result in results if result.status == ATTENTION]
    # repr keeps control characters in a file's name from reaching the terminal.
    lines += [repr(f"  {result.file}: {result.notes[0]}")[1:-1] for result in held[:20]]
    return "\n".join(
        [*lines, *(repr(note)[1:-1] for note in notes), f"Start with {out / 'report.html'}"]
    )
