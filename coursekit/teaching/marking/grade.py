"""Grading a class."""

import math
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tqdm import tqdm

from coursekit.errors import CourseError, listed
from coursekit.teaching.collecting.class_list import class_list, why_no_id_is_known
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
from coursekit.teaching.folders import finish_interrupted, writing_into
from coursekit.teaching.marking.adjustments import read_adjustments, tables_in
from coursekit.teaching.marking.earlier import (
    Change,
    changes_since,
    forgotten_tables,
    read_earlier,
    remember,
)
from coursekit.teaching.marking.judgement import Judged, judged
from coursekit.teaching.marking.results import ATTENTION, STATUSES, UNMARKED, Result
from coursekit.teaching.reporting.gradebooks import write_gradebooks
from coursekit.teaching.reporting.insights import note_other_variants
from coursekit.teaching.reporting.reports import MARKING_PAGE, class_report, write_feedback
from coursekit.teaching.reporting.written import write_marking_page
from coursekit.teaching.setting.key_file import Key, read_key
from coursekit.teaching.setting.student_notebook import questions_source

_MOST_LINES = 20


def grade(
    key_path: Path,
    source: Path,
    out: Path,
    roster: Roster | Sequence[Roster] | None = None,
    runner: Runner | None = None,
    adjust: Sequence[Path] = (),
    maximum: float | None = None,
) -> str:
    """Write the gradebooks, feedback and class report to `out`, and return a summary.

    `maximum` is the item's maximum in the LMS, to which the import files are scaled.
    """
    key = read_key(key_path)
    if out.resolve() == source.resolve():
        raise CourseError("--out must not be the folder of submissions. Name a new folder.")
    if maximum is not None and not 0 < maximum < math.inf:
        raise CourseError("--maximum must be a positive number, such as 100.")
    finish_interrupted(out)
    tables, notes = tables_in(adjust, out)
    adjustments, foreign = read_adjustments(tables, key)
    with handed_in(source, leave_out=[out, key_path, *adjust]) as files:
        rosters = [roster] if isinstance(roster, Roster) else roster or []
        students = class_list(rosters, key.roster, [file.path for file in files])
        submissions = [read_submission(file, key) for file in without_paperwork(files)]
        if runner:
            _rerun_all(submissions, key, runner)
    earlier = read_earlier(out, key, students.roster)
    verdict = judged(submissions, key, students, adjustments, earlier)
    notes += [*why_no_id_is_known(submissions, students.roster), *students.notes, *earlier.notes]
    notes += [
        *foreign,
        *forgotten_tables(earlier, tables),
        *verdict.notes,
        *_notes_on(verdict, key),
    ]
    results, key = verdict.results, verdict.key
    changes = changes_since(earlier, results, key)
    look_alikes = note_other_variants(results, key)
    with writing_into(out) as folder:
        notes += write_gradebooks(folder, results, key, students.export, maximum)
        pages = write_feedback(folder / "feedback", results, key)
        write_marking_page(folder, results, key)
        about = (notes, adjustments, verdict.disagreements, changes, pages)
        (folder / "report.html").write_text(
            class_report(results, key, look_alikes, *about), "utf-8"
        )
        remember(folder, key, tables, results, earlier, verdict.ruled_work)
    return _summary(results, changes, notes, out)


def _notes_on(verdict: Judged, as_set: Key) -> list[str]:
    notes, results = [], verdict.results
    if verdict.key.points != as_set.points:
        notes.append(
            f"The assignment is now out of {verdict.key.points:g}. Unless an import file is said "
            "to be scaled, make that the item's maximum in the LMS."
        )
    if waiting := sum(result.status == UNMARKED for result in results):
        notes.append(
            f"{waiting} have written answers to mark, and are not yet in the import files. Mark "
            f"them in {MARKING_PAGE}, put the saved files in a folder, and grade again with "
            "--adjust and that folder."
        )
    if disputed := [each.result.id for each in verdict.disagreements if not each.is_decided]:
        notes.append(
            f"Markers disagree on the answers of {listed(dict.fromkeys(disputed), most=12)}. The "
            "report gives their marks."
        )
    if drafts := [result for result in results if result.sender and result.sender.is_draft]:
        for result in drafts:
            result.notes.append("In the LMS this is a draft, which was never submitted.")
        notes.append(
            f"The work of {listed((result.id for result in drafts), most=20)} is only a draft in "
            "the LMS, and was graded all the same. If drafts do not count, use the action ignore."
        )
    return notes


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


def _summary(results: list[Result], changes: list[Change], notes: list[str], out: Path) -> str:
    statuses = [result.status for result in results]
    lines = [", ".join(f"{s}: {statuses.count(s)}" for s in STATUSES if s in statuses)]
    held = [result for result in results if result.status == ATTENTION]
    lines += [
        f"  {result.file or result.id}: {' '.join(result.notes)}" for result in held[:_MOST_LINES]
    ]
    if changes:
        lines.append(f"Changed since the last grading here: {len(changes)}")
        lines += [f"  {c.id}: {c.before}, now {c.after}" for c in changes[:_MOST_LINES]]
    # repr keeps control characters in a file's name from reaching the terminal.
    safe = (
        "".join(c if c.isprintable() else repr(c)[1:-1] for c in line) for line in lines + notes
    )
    return "\n".join([*safe, f"Start with {out / 'report.html'}"])
