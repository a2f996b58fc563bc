"""The pages: feedback for each student, and a report on the class."""

import statistics
from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from jinja2 import Environment, PackageLoader

from coursekit.exercises.answers import as_text
from coursekit.exercises.marking import Feedback
from coursekit.exercises.markup import block_html, inline_html, with_mathml
from coursekit.exercises.replies import REPLIES
from coursekit.exercises.statement import Statement
from coursekit.pages import page
from coursekit.teaching.folders import file_stem
from coursekit.teaching.lms.canvas import anonymous_upload
from coursekit.teaching.marking.adjustments import Adjustment
from coursekit.teaching.marking.results import ABSENT, ATTENTION, EXCUSED, GRADED, UNMARKED, Result
from coursekit.teaching.reporting.insights import summaries
from coursekit.teaching.setting.key_file import Key

TEMPLATES = Environment(loader=PackageLoader("coursekit.teaching.reporting"), autoescape=True)
TEMPLATES.filters["points"] = "{:g}".format


def write_feedback(folder: Path, results: list[Result], key: Key) -> None:
    """Write a page for each student, and beside the folder a zip of those that are final."""

    @cache
    def variant_parts(position: int, number: int) -> dict[str, str]:
        variant = key.questions[position].variants[number]
        return {
            "statement": with_mathml(Statement(**variant.statement).html("", data_note="")),
            "solution": with_mathml(block_html(variant.solution)),
        }

    def page_for(result: Result) -> str:
        items = []
        for position, (question, mark) in enumerate(zip(key.questions, result.marks, strict=True)):
            form = question.variants[mark.variant].marking["form"]
            answer = "" if mark.value is None else as_text(form, mark.value)
            parts = {"answer": answer, "reply": _reply_html(mark.feedback)}
            items.append((question, mark, parts | variant_parts(position, mark.variant)))
        return page(key.title, template.render(result=result, key=key, items=items))

    folder.mkdir()
    template, taken = TEMPLATES.get_template("feedback.html"), set[str]()
    with ZipFile(folder.with_suffix(".zip"), "w", ZIP_DEFLATED, compresslevel=1) as archive:
        # Held files come last, so that a student's own page has the plain name.
        for result in sorted((r for r in results if r.marks), key=lambda r: r.status == ATTENTION):
            name, content = f"{file_stem(result.id, taken)}.html", page_for(result).encode()
            (folder / name).write_bytes(content)
            if result.status in (GRADED, EXCUSED):
                archive.writestr(_address(result) or name, content)


def _address(result: Result) -> str:
    """The name by which the LMS hands a returned file to its student, if it has one."""
    if result.sender:
        start = result.sender.reply_to if result.sender.is_sure else ""
    else:
        start = (anonymous_upload(result.file) or (False, ""))[1]
    return start and f"{start}feedback.html"


def class_report(
    results: list[Result],
    key: Key,
    look_alikes: list[tuple[Result, str]],
    notes: Sequence[str] = (),
    adjustments: Sequence[Adjustment] = (),
) -> str:
    graded, held, absent, waiting, excused = (
        [result for result in results if result.status == status]
        for status in (GRADED, ATTENTION, ABSENT, UNMARKED, EXCUSED)
    )
    scores = [result.points or 0 for result in graded]
    tenths = Counter(min(int(10 * score / key.points + 1e-9), 9) for score in scores)
    labels = [f"{10 * tenth}% to under {10 * tenth + 10}%" for tenth in range(9)] + ["90% to 100%"]
    questions = sorted(summaries(graded + waiting, key), key=lambda each: each.share_right)
    slips = [
        (count, each, with_mathml(inline_html(reply)))
        for each in questions
        for reply, count in each.slips[:3]
    ]
    body = TEMPLATES.get_template("report.html").render(
        key=key,
        scores=scores,
        held=held,
        absent=absent,
        remarked=[each for each in graded + waiting if each.submission and each.submission.remarks],
        mean=statistics.fmean(scores or [0]),
        median=statistics.median(scores or [0]),
        bands=[(label, tenths[tenth]) for tenth, label in enumerate(labels)],
        summaries=questions,
        slips=sorted(slips, key=lambda slip: -slip[0])[:12],
        look_alikes=look_alikes,
        notes=notes,
        waiting=waiting,
        excused=excused,
        late=[result for result in results if result.is_late],
        adjustments=adjustments,
    )
    return page(f"{key.title}: class report", body)


@lru_cache(maxsize=4096)
def _reply_html(feedback: Feedback) -> str:
    if feedback._reply == REPLIES["wrong"]:  # It offers a hint, and the solution follows.
        feedback = Feedback(feedback.status, "Not right.", feedback._detail)
    return with_mathml(feedback._repr_html_())
