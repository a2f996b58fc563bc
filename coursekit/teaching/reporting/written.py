"""The page on which written answers are marked. It works from disk, with no server."""

from pathlib import Path

from coursekit.exercises.markup import with_mathml
from coursekit.exercises.statement import Statement
from coursekit.pages import page
from coursekit.teaching.answering.records import fingerprint
from coursekit.teaching.folders import file_stem
from coursekit.teaching.marking.adjustments import Adjustment, stamp
from coursekit.teaching.marking.marks import Mark
from coursekit.teaching.marking.results import GRADED, UNMARKED, Result
from coursekit.teaching.reporting.reports import MARKING_PAGE, TEMPLATES, model_html, rubric_html
from coursekit.teaching.setting.key_file import Key, Variant

_FILES = Path(__file__).with_name("templates")


def write_marking_page(folder: Path, results: list[Result], key: Key) -> None:
    if not any(question.kind == "written" for question in key.questions):
        return
    counted = [r for r in results if r.status in (GRADED, UNMARKED) or r.awaits_ruling]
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
        answers = [_answer(student, mark, numbers[mark.variant]) for student, mark in marks]
        about = {"number": position + 1, "title": question.title, "most": question.points}
        questions.append(about | {"variants": distinct, "answers": answers})
    work = {"key": key.id, "stem": file_stem(key.title.lower(), set()), "questions": questions}
    body = TEMPLATES.get_template("written.html").render(work=work)
    style, script = ((_FILES / f"written.{kind}").read_text("utf-8") for kind in ("css", "js"))
    content = page(f"{key.title}: written answers", body, style, script)
    (folder / MARKING_PAGE).write_text(content, "utf-8", newline="\n")


def _shown(variant: Variant) -> dict[str, object]:
    return {
        "prompt": with_mathml(Statement(**variant.statement).material_html("")),
        "model": model_html(variant),
        "rubric": rubric_html(variant),
    }


def _answer(student: str, mark: Mark, variant: int) -> dict[str, object]:
    return {
        "id": student,
        "text": mark.value,
        "stamp": stamp(mark.value),
        "variant": variant,
        "opinions": [_opinion(row) for row in mark.opinions],
        # Only for the marker's information: a ruling never becomes part of anyone's marks.
        "ruling": mark.points if mark.is_ruling else None,
    }


def _opinion(row: Adjustment) -> dict[str, object]:
    return {
        "marker": row.marker,
        "author": row.author,
        "points": row.points,
        "note": row.note,
        "ticks": row.ticks,
        "isFinal": row.is_final,
        "time": round(row.time.timestamp() * 1000) if row.time else 0,
    }
