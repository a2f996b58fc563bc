"""What one handed-in file says: whose it is, and which answers it records."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from coursekit.errors import CourseError, listed
from coursekit.teaching.answering.records import Record, fingerprint, plain_id, records_in, unpacked
from coursekit.teaching.collecting.inbox import HandedIn
from coursekit.teaching.setting.key_file import Key

_TYPED_ID = re.compile(r"""^STUDENT_ID *= *["']?([^"'#\n]*)""", re.MULTILINE)
_ASSIGNMENT = re.compile(r"^# The questions of assignment (\w+)", re.MULTILINE)
_CHECK = re.compile(r"^[^#\n]*\bq(\d{1,3})\.check\((?!\.\.\.|\))", re.MULTILINE)
_BLANK = re.compile(
    r"(?:=|return) *\.\.\. *(?:#.*)?$|= *r?\"{3}\s*(?:\.\.\.)?\s*\"{3}", re.MULTILINE
)
_OTHER_FORMATS = {b"%PDF": "a PDF", b"PK\x03\x04": "a zip or an Office file", b"<": "a web page"}


@dataclass
class Submission:
    file: HandedIn
    student: str = ""
    """The plain ID."""
    records: list[Record] = field(default_factory=list)
    not_run: set[int] = field(default_factory=set)
    """Questions whose cell has been filled in, but holds no trace of being run since."""
    problem: str = ""
    """Why it cannot be graded."""
    may_rerun: bool = False
    remarks: list[str] = field(default_factory=list)
    shown: list[int] | None = None
    """The variants that it carries, if the key gave each student a notebook of their own."""

    @property
    def answers(self) -> dict[int, Record]:
        """The last answer to each question or, failing that, the last attempt at one."""
        own = (record for record in self.records if record.student == self.student)
        order = sorted(own, key=lambda r: (r.status == "answered", r.status == "malformed", r.time))
        return {record.question: record for record in order if record.question}

    @property
    def last_answered(self) -> int:
        return max((r.time for r in self.answers.values() if r.status == "answered"), default=0)


def code_cells(file: HandedIn) -> list[tuple[str, list[dict[str, Any]]]]:
    """The source and the outputs of each code cell."""
    content = file.content()
    for start, kind in _OTHER_FORMATS.items():
        if content[:1000].lstrip().startswith(start):
            raise CourseError(f"it is {kind}, not a notebook")
    try:
        cells = [cell for cell in json.loads(content)["cells"] if cell["cell_type"] == "code"]
        return [(_joined(c["source"]), [dict(o) for o in c.get("outputs") or []]) for c in cells]
    except (ValueError, KeyError, TypeError, RecursionError):
        if not file.path.lower().endswith(".ipynb"):
            raise CourseError("it is not a notebook") from None
        raise CourseError("the notebook is corrupt" if content else "the file is empty") from None


def _joined(source: Any) -> str:
    # Joining a string would take it apart letter by letter first.
    return source if isinstance(source, str) else "".join(source)


def read_submission(file: HandedIn, key: Key) -> Submission:
    submission = Submission(file)
    try:
        _read(submission, key)
    except CourseError as error:
        submission.problem = str(error)
    return submission


def _read(submission: Submission, key: Key) -> None:
    assignments, records, cells, checked = set(), [], {""}, set[int]()
    questions = ""
    for source, outputs in code_cells(submission.file):
        if source.startswith("# The questions"):
            assignments |= set(_ASSIGNMENT.findall(source[:100]))
            if key.roster and key.id in assignments:
                questions = source
            continue
        cells.add(fingerprint(source))
        checked |= set(map(int, _CHECK.findall(source)))
        if typed := _TYPED_ID.findall(source):
            submission.student = plain_id(typed[-1])[:100]
        found = [record for output in outputs for record in records_in(_text_of(output))]
        records += found
        was_run = any(r.status != "unanswered" for r in found) or any(
            output.get("output_type") == "error" for output in outputs
        )
        if not was_run and not _BLANK.search(source):
            submission.not_run |= set(map(int, _CHECK.findall(source)))
    assignments |= {record.assignment for record in records}
    if key.id not in assignments:
        raise CourseError(
            "it is another assignment, or was made with another key"
            if assignments
            else "it is not this assignment: it has neither its questions nor recorded answers"
        )
    submission.may_rerun = True
    take_records(submission, records, key)
    submission.shown = _variants_in(questions, key, submission.student)
    answers = submission.answers
    if refused := _refused_later(submission, key):
        submission.remarks.append(
            f"A later written answer to question {listed(refused)} was not recorded, being too "
            "long or no text. The earlier one counts."
        )
    if edited := sorted(n for n in checked & answers.keys() if answers[n].cell not in cells):
        submission.remarks.append(
            f"The cell of question {listed(edited)} was edited after its last run. "
            "The answer that was recorded counts."
        )


def _refused_later(submission: Submission, key: Key) -> list[int]:
    refused = [record for record in submission.records if record.status == "malformed"]
    answers = submission.answers if refused else {}
    return [
        number
        for number, question in enumerate(key.questions, 1)
        if number in answers and answers[number].status == "answered" and question.kind == "written"
        if any(each.question == number and each.time > answers[number].time for each in refused)
    ]


def _variants_in(source: str, key: Key, student: str) -> list[int] | None:
    """A borrowed notebook has the lender's questions, whatever ID is typed into it."""
    packed = re.search(r'QUESTIONS = "([^"]{1,5000000})"', source)
    try:
        content = unpacked(packed[1]) if packed else {}
        carried = [question["variants"][0] for question in content["questions"]]
        own = key.variant_numbers(student) if student in key.seats else [0] * len(carried)
        return [
            next(n for n in (first, *range(len(q.variants))) if q.variants[n].statement == shown)
            for q, shown, first in zip(key.questions, carried, own, strict=True)
        ]
    except (ValueError, LookupError, TypeError, StopIteration, RecursionError):
        return None


def take_records(submission: Submission, records: list[Record], key: Key) -> None:
    """Add records to a submission, and judge whether it can now be graded."""
    submission.records += [record for record in records if record.assignment == key.id]
    answered = [record for record in submission.records if record.status == "answered"]
    named = answered or [record for record in submission.records if record.student]
    if named:
        submission.student = plain_id(max(named, key=lambda record: record.time).student)[:100]
    own = {record.question for record in answered if record.student == submission.student}
    stray = {record.student for record in answered if record.question not in own}
    submission.not_run &= set(range(1, len(key.questions) + 1)) - own
    submission.problem = ""
    if not submission.student:
        submission.problem = "the student ID is missing"
    elif not submission.records:
        submission.problem = "its outputs were cleared, or it was never run; try --execute"
    elif not answered:
        advice = "; try --execute" if submission.not_run else ""
        submission.problem = f"no readable answer is recorded in it{advice}"
    elif stray:
        submission.problem = f"some answers were recorded under another ID ({listed(stray)})"


def _text_of(output: dict[str, Any]) -> str:
    data = output.get("data")
    text = data.get("text/plain") if isinstance(data, dict) else output.get("text")
    return "".join(map(str, text)) if isinstance(text, list) else str(text)
