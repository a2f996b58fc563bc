"""The pages: feedback for each student, and a report on the class."""

import statistics
from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from urllib.parse import quote
from zipfile import ZIP_DEFLATED, ZipFile

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from coursekit.exercises.answers import as_text
from coursekit.exercises.marking import Feedback
from coursekit.exercises.markup import block_html, inline_html, with_mathml
from coursekit.exercises.questions import RUBRIC_HEADING
from coursekit.exercises.replies import REPLIES
from coursekit.exercises.statement import Statement
from coursekit.pages import page
from coursekit.teaching.folders import file_stem
from coursekit.teaching.lms.canvas import anonymous_upload
from coursekit.teaching.marking.adjustments import MARK, Adjustment
from coursekit.teaching.marking.earlier import Change
from coursekit.teaching.marking.markers import Disagreement
from coursekit.teaching.marking.results import ABSENT, ATTENTION, EXCUSED, GRADED, UNMARKED, Result
from coursekit.teaching.reporting.insights import summaries
from coursekit.teaching.setting.key_file import Key, Variant

MARKING_PAGE = "written-answers.html"
TEMPLATES = Environment(loader=PackageLoader("coursekit.teaching.reporting"), autoescape=True)
TEMPLATES.filters["points"] = "{:g}".format


def write_feedback(folder: Path, results: list[Result], key: Key) -> list[tuple[Result, str]]:
    """Write a page for each student, and beside the folder a zip of those that are final.

    Return each result that has a page, with the page's name.
    """

    @cache
    def variant_parts(position: int, number: int) -> dict[str, object]:
        variant = key.questions[position].variants[number]
        return {
            "rubric": rubric_html(variant),
            "model": Markup(model_html(variant)) if variant.marking.get("rubric") else "",
            "statement": Markup(with_mathml(Statement(**variant.statement).html("", data_note=""))),
            "solution": Markup(with_mathml(block_html(variant.solution))),
        }

    def page_for(result: Result) -> str:
        items = []
        for position, (question, mark) in enumerate(zip(key.questions, result.marks, strict=True)):
            form = question.variants[mark.variant].marking["form"]
            answer = "" if mark.value is None else as_text(form, mark.value)
            parts: dict[str, object] = {"answer": answer, "reply": _reply_html(mark.feedback)}
            items.append((question, mark, parts | variant_parts(position, mark.variant)))
        return page(key.title, template.render(result=result, key=key, items=items))

    folder.mkdir()
    template, taken, pages = TEMPLATES.get_template("feedback.html"), set[str](), []
    with ZipFile(folder.with_suffix(".zip"), "w", ZIP_DEFLATED, compresslevel=1) as archive:
        # Held files come last, so that a student's own page has the plain name.
        for result in sorted((r for r in results if r.marks), key=lambda r: r.status == ATTENTION):
            name, content = f"{file_stem(result.id, taken)}.html", page_for(result).encode()
            (folder / name).write_bytes(content)
            if result.status in (GRADED, EXCUSED):
                archive.writestr(_address(result) or name, content)
            pages.append((result, f"{folder.name}/{name}"))
    return pages


def rubric_html(variant: Variant) -> list[str]:
    return [with_mathml(inline_html(line)) for line in variant.marking.get("rubric", [])]


def model_html(variant: Variant) -> str:
    """The solution, without the rubric that ends a written question's."""
    return with_mathml(block_html(variant.solution.partition(RUBRIC_HEADING)[0]))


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
    disagreements: Sequence[Disagreement] = (),
    changes: Sequence[Change] = (),
    pages: Sequence[tuple[Result, str]] = (),
) -> str:
    graded, held, absent, waiting, excused = (
        [result for result in results if result.status == status]
        for status in (GRADED, ATTENTION, ABSENT, UNMARKED, EXCUSED)
    )
    waiting_in_all = waiting + [result for result in held if result.awaits_ruling]
    # Those who are done first are those who skipped the written questions, and are no fair sample.
    scores = [] if waiting else [result.points or 0 for result in graded]
    tenths = Counter(min(int(10 * score / key.points + 1e-9), 9) for score in scores)
    labels = [f"{10 * tenth}% to under {10 * tenth + 10}%" for tenth in range(9)] + ["90% to 100%"]
    answered = [result for result in graded + waiting_in_all if result.submission]
    questions = summaries(answered, key) if answered else []
    questions.sort(key=lambda each: 2 if each.success is None else each.success)
    links = {id(result): quote(name) for result, name in pages}
    slips = [
        (count, each, with_mathml(inline_html(reply)))
        for each in questions
        for reply, count in each.slips[:3]
    ]
    body = TEMPLATES.get_template("report.html").render(
        key=key,
        graded=graded,
        scores=scores,
        totals=[(result, links.get(id(result))) for result in results if result.id],
        changes=changes,
        disagreements=disagreements,
        marking_page=MARKING_PAGE if any(q.kind == "written" for q in key.questions) else "",
        mark_files=Counter(
            (row.table.name, row.marker) for row in adjustments if row.action == MARK
        ),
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
        rulings=[row for row in adjustments if row.action != MARK],
    )
    return page(f"{key.title}: class report", body)


@lru_cache(maxsize=4096)
def _reply_html(feedback: Feedback) -> Markup:
    if feedback._reply == REPLIES["wrong"]:  # It offers a hint, and the solution follows.
        feedback = Feedback(feedback.status, "Not right.", feedback._detail)
    return Markup(with_mathml(feedback._repr_html_()))
