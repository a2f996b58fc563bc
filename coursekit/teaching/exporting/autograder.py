"""What runs on Gradescope, in its folder /autograder. It runs none of a student's code."""

import json
import re
from pathlib import Path
from typing import Any

from coursekit.errors import CourseError, listed
from coursekit.exercises.answers import as_text
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.inbox import handed_in
from coursekit.teaching.collecting.roster import Roster, Student
from coursekit.teaching.collecting.submission import Submission, read_submission
from coursekit.teaching.marking.marks import Mark, marks_of
from coursekit.teaching.setting.key_file import Key, KeyQuestion, read_key

Json = dict[str, Any]
_PUBLISHED = "after_published"
_AGAIN = (
    "Open your own notebook for this assignment, check its ID, run all its cells, save it with its "
    "outputs, and upload that .ipynb file. If this message stays, tell your instructor."
)


def results(root: Path) -> Json:
    key = read_key(root / "source/key.json")
    settings = json.loads((root / "source/settings.json").read_bytes())
    roster = Roster([Student(**each) for each in settings["students"]], [])
    try:
        submission = _submission(root / "submission", key)
        is_checked = _check_owner(submission, key, roster, _uploaders(root))
        marks = marks_of(submission, key)
    except CourseError as error:
        reason = re.sub(r"; try --execute", "", str(error)).rstrip(".")
        return {"score": 0, "tests": [_receipt(f"Nothing was marked: {reason}. {_AGAIN}", False)]}
    missing = [n for n, mark in enumerate(marks, 1) if mark.value is None]
    read = len(marks) - len(missing)
    lines = [f"{read} of {len(marks)} answers were read, for the ID {submission.student}."]
    if missing:
        lines.append(f"No answer is recorded for question {listed(missing, most=99)}. {_AGAIN}")
    tests = [_receipt(" ".join([*lines, *submission.remarks]), not missing)]
    # One hidden test would hide the student's total, so what must wait goes to standard output.
    shows_marks_early = settings["visibility"] != _PUBLISHED
    if not is_checked:
        print(
            f"Owner not checked: nothing shows that the ID {submission.student} is the uploader's."
        )
    for number, (question, mark) in enumerate(zip(key.questions, marks, strict=True), 1):
        test = _test(number, question, mark) | {"visibility": settings["visibility"]}
        solution = question.variants[mark.variant].solution
        if shows_marks_early:
            # The student may still upload again.
            print(f"Solution to question {number}: {solution}\n")
        else:
            test["output"] += f"\n\nSolution: {solution}"
        tests.append(test)
    return {
        "score": round(sum(test["score"] for test in tests), 6),
        "visibility": settings["visibility"],
        "stdout_visibility": _PUBLISHED if shows_marks_early else "hidden",
        "tests": tests,
    }


def _submission(folder: Path, key: Key) -> Submission:
    """Of several notebooks, the one with the latest answer."""
    try:
        with handed_in(folder, leave_out=[]) as files:
            found = [read_submission(file, key) for file in files]
    except (CourseError, OSError):
        raise CourseError("the upload is empty, or too large") from None
    best = max(
        found, key=lambda s: (not s.problem, s.last_answered, s.file.path.endswith(".ipynb"))
    )
    if best.problem:
        raise CourseError(f"{best.file.path}: {best.problem}")
    return best


def _uploaders(root: Path) -> list[Json]:
    try:
        return list(json.loads((root / "submission_metadata.json").read_bytes())["users"])
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _check_owner(submission: Submission, key: Key, roster: Roster, users: list[Json]) -> bool:
    """Refuse another student's notebook. Return whether there was anything to go by."""
    typed, known = submission.student, roster.by_id()
    if (known and typed not in known) or (key.roster and typed not in key.seats):
        raise CourseError(f"the ID {typed} is not on the class list")
    if submission.shown and submission.shown != key.variant_numbers(typed):
        raise CourseError("the notebook has the questions that were made for another student")
    verdicts = [_is_owner(user, typed, roster) for user in users]
    if False in verdicts and True not in verdicts:
        raise CourseError(f"the notebook has the ID {typed}, which belongs to another student")
    return True in verdicts


def _is_owner(user: Json, typed: str, roster: Roster) -> bool | None:
    number, email = (plain_id(user.get(name) or "") for name in ("sid", "email"))
    own = [each for each in (number, email, email.partition("@")[0]) if each]
    known, name = roster.by_id(), str(user.get("name") or "")
    if not known:
        return True if typed in own else False if number or ("@" in typed and email) else None
    by_id = [known[each] for each in own if each in known][:1]
    if candidates := by_id or roster.named(name) or roster.nearly_named(name):
        return known[typed] in candidates
    return False if name and known[typed].name else None


def _receipt(text: str, is_fine: bool) -> Json:
    return {
        "name": "Were your answers read?",
        "score": 0,
        "max_score": 0,
        "status": "passed" if is_fine else "failed",
        "output": text,
        "output_format": "text",
        "visibility": "visible",
    }


def _test(number: int, question: KeyQuestion, mark: Mark) -> Json:
    variant, is_written = question.variants[mark.variant], question.kind == "written"
    answer = (
        "" if mark.value is None else f"Your answer: {as_text(variant.marking['form'], mark.value)}"
    )
    reply = mark.feedback.message.replace(" A hint will give you a nudge.", "")
    parts = [variant.statement["prompt"], answer, reply, mark.note]
    return {
        "name": f"Question {number}: {question.title}{' (marked by hand)' * is_written}",
        "number": str(number),
        "score": mark.points or 0,
        "max_score": 0 if is_written else question.points,
        "output": "\n\n".join(filter(None, parts)),
        "output_format": "text",
    }


if __name__ == "__main__":
    Path("results").mkdir(exist_ok=True)
    Path("results/results.json").write_text(json.dumps(results(Path()), indent=1))
