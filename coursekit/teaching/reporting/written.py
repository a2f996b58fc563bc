"""The page on which an instructor marks written answers. It works from disk, with no server."""

from pathlib import Path

from coursekit.exercises.markup import block_html, inline_html, with_mathml
from coursekit.exercises.questions import RUBRIC_HEADING
from coursekit.exercises.statement import Statement
from coursekit.pages import page
from coursekit.teaching.answering.records import fingerprint
from coursekit.teaching.marking.adjustments import stamp
from coursekit.teaching.marking.results import GRADED, UNMARKED, Result
from coursekit.teaching.reporting.reports import TEMPLATES
from coursekit.teaching.setting.key_file import Key, Variant

MARKING_PAGE = "written-answers.html"
_FILES = Path(__file__).with_name("templates")


def write_marking_page(folder: Path, results: list[Result], key: Key) -> None:
    if not any(question.kind == "written" for question in key.questions):
        return
    counted = [result for result in results if result.status in (GRADED, UNMARKED)]
    questions = []
    for position, question in enumerate(key.questions):
        if question.kind != "written" or not question.points:
            continue
        # Not in the order of the class list, which would give the names away.
        order = sorted(counted, key=lambda result: fingerprint(f"{key.id}{position}{result.id}"))
        marks = [(r.id, r.marks[position]) for r in order if r.marks[position].value is not None]
        shown = [_shown(variant) for variant in question.variants]
        distinct = [each for n, each in enumerate(shown) if each not in shown[:n]]
        numbers = [distinct.index(each) for each in shown]
        answers = [
            {
                "id": student,
                "text": mark.value,
                "print": stamp(mark.value),
                "variant": numbers[mark.variant],
                "points": "" if mark.points is None else f"{mark.points:g}",
                "note": mark.note,
            }
            for student, mark in marks
        ]
        about = {"number": position + 1, "title": question.title, "most": question.points}
        questions.append(about | {"variants": distinct, "answers": answers})
    body = TEMPLATES.get_template("written.html").render(
        work={"key": key.id, "questions": questions}
    )
    style, script = ((_FILES / f"written.{kind}").read_text("utf-8") for kind in ("css", "js"))
    content = page(f"{key.title}: written answers", body, style, script)
    (folder / MARKING_PAGE).write_text(content, "utf-8", newline="\n")


def _shown(variant: Variant) -> dict[str, object]:
    model = variant.solution.partition(RUBRIC_HEADING)[0]
    return {
        "prompt": with_mathml(Statement(**variant.statement).material_html("")),
        "model": with_mathml(block_html(model)),
        "rubric": [with_mathml(inline_html(line)) for line in variant.marking["rubric"]],
    }
