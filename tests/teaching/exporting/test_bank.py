"""Every exercise, exported and then marked by the target's own rule.

The rules are those of Moodle's numerical, multichoice and multianswer question types, and of
Canvas's QTI importer and quiz questions. moodle-xml-parser and pyslet read the files back.
"""

import base64
import html
import io
import re
import zipfile
from decimal import Decimal
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from moodle_xml_parser.parser import parse_file
from pypdf import PdfReader
from pyslet.qtiv1.item import Item
from pyslet.qtiv1.xml import QTIDocument
from support.browser import chromium

from coursekit.cli import main
from coursekit.exercises.markup import inline_html

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::DeprecationWarning")]
MOODLE_FRACTIONS = {0, 100, 50, 33.33333, 25, 20, 16.66667, 14.28571, 12.5, 11.11111, 10}


def attempts(marking):
    """Answers, each with whether it is right."""
    answer = marking["answer"]
    if "replies" in marking:
        wrong = [[letter] for letter in marking["replies"]]
        if marking["form"]["kind"] != "choice" and not marking["form"].get("only_one"):
            wrong += [answer + each for each in wrong] + [answer[1:]] * (len(answer) > 1)
        return [(answer, True), *((each, False) for each in wrong)]
    answer, tolerance = np.ravel(answer), np.maximum(np.ravel(marking["tolerance"]), 0)
    near = [(answer + side * tolerance * (tolerance > 1e-8), True) for side in (0, 0.99, -0.99)]
    far = [(answer + side * (1.01 * tolerance + 1e-7), False) for side in (1, -1)]
    return near + far + [(np.ravel(slip["value"]), False) for slip in marking["slips"]]


def left_out(folder, target):
    notes = (folder / f"{target}-notes.txt").read_text("utf-8")
    return set(re.findall(r"\((\S+)\) is LEFT OUT: \w", notes))


def functions(key):
    return {question.exercise for question in key.questions if question.kind == "function"}


def first_match(answers, value):
    return next(((s, reply) for x, t, s, reply in answers if abs(value - x) <= t), (0, ""))


def test_moodle(bank, exported):
    key, folder = bank[0], exported(bank[1], "moodle")
    assert left_out(folder, "moodle") == functions(key)
    theirs = {q.name: q for group in parse_file(folder / "moodle.xml").values() for q in group}
    seen, category = set(), ""
    for element in ElementTree.parse(folder / "moodle.xml").getroot():
        if element.get("type") == "category":
            category = element.findtext("category/text")
            continue
        name, text = element.findtext("name/text"), element.findtext("questiontext/text")
        number, index = map(int, re.search(r"q(\d+)-v(\d+)\)$", name).groups())
        question = key.questions[number - 1]
        variant, marking = question.variants[index - 1], question.variants[index - 1].marking
        seen.add(question.exercise)
        assert f"/Question {number:03}: " in category
        assert len(element.findall("hint")) == len(variant.hints)
        assert element.findtext("generalfeedback/text")
        files = {f.get("name"): base64.b64decode(f.text) for f in element.iter("file")}
        assert set(re.findall(r'@@PLUGINFILE@@/([^"]+)', text)) == set(files)
        assert any(name.endswith(".png") for name in files) >= bool(variant.statement["figure"])
        if columns := variant.statement["columns"]:
            data = pd.read_csv(io.BytesIO(files[f"q{number:03}-v{index}.csv"]))
            pd.testing.assert_frame_equal(data, pd.DataFrame(columns), check_dtype=False)
        if question.kind == "written":
            assert element.get("type") == "essay"
            assert "&lt;b&gt;A &amp; B" in text
            continue
        for answer, is_right in attempts(marking):
            if "replies" in marking:
                fractions = [option.score_fraction for option in theirs[name].options]
                assert set(map(abs, fractions)) <= MOODLE_FRACTIONS
                assert len(answer) == 1 or not theirs[name].single
                score = sum(fractions[ord(letter) - 65] for letter in answer)
            else:
                gaps = moodle_gaps(element, text)
                assert question.kind == "number" or len(theirs[name].gaps) >= len(gaps)
                score = np.mean([first_match(*pair)[0] for pair in zip(gaps, answer, strict=True)])
            assert (score > 99.99) == is_right, name
        if question.kind in ("number", "array"):
            replies = {" ".join(a[3].split()) for gap in moodle_gaps(element, text) for a in gap}
            slips = [s for s in marking["slips"] if question.kind == "number" or tells(s, marking)]
            assert {" ".join(inline_html(s["reply"]).split()) for s in slips} <= replies
    assert seen == {question.exercise for question in key.questions} - functions(key)


def tells(slip, marking):
    """Whether one of the slip's numbers is neither right nor that of another slip."""
    value, tolerance = np.array(slip["value"]), np.array(slip["tolerance"])
    is_own = np.abs(value - marking["answer"]) > marking["tolerance"]
    for other in (each for each in marking["slips"] if each["reply"] != slip["reply"]):
        is_own &= np.abs(value - other["value"]) > tolerance + other["tolerance"]
    return is_own.any()


def moodle_gaps(element, text):
    if element.get("type") == "numerical":
        answers = [
            (
                *map(float, (a.findtext("text"), a.findtext("tolerance"), a.get("fraction"))),
                a.findtext("feedback/text"),
            )
            for a in element.findall("answer")
        ]
        return [answers]
    pattern = re.compile(r"(=|%0%)(-?[\d.]+):([\d.]+)(?:#(.*))?")
    gaps = [
        map(pattern.fullmatch, gap.split("~")) for gap in re.findall(r"{1:NUMERICAL:(.*?)}", text)
    ]
    return [
        [(float(m[2]), float(m[3]), 100 * (m[1] == "="), html.unescape(m[4] or "")) for m in gap]
        for gap in gaps
    ]


def canvas_score(item, answer):
    kind = item.findtext(".//{*}fieldentry")
    if kind == "numerical_question":
        # Its importer gives full marks to every condition with a range, whatever that sets.
        ranges = [
            (a.findtext("{*}vargte"), a.findtext("{*}varlte")) for a in item.iterfind(".//{*}and")
        ]
        assert len(ranges) == len(item.findall(".//{*}varequal")) == 1
        return any(Decimal(low) <= Decimal(str(answer)) <= Decimal(high) for low, high in ranges)
    (scoring,) = (
        c for c in item.iterfind(".//{*}respcondition") if c.find("{*}setvar") is not None
    )
    right = {e.text for e in scoring.iterfind(".//{*}varequal")}
    right -= {e.text for e in scoring.iterfind(".//{*}not/{*}varequal")}
    labels = [label.get("ident") for label in item.iterfind(".//{*}response_label")]
    chosen = {labels[ord(letter) - 65] for letter in answer}
    assert len(chosen) == 1 or kind == "multiple_answers_question"
    return max(len(chosen & right) - len(chosen - right), 0) / len(right)


def items_in(sections):
    for each in sections:
        if isinstance(each, Item):
            assert each.Presentation and each.ResProcessing
            yield each
        else:
            yield from items_in(each.SectionItemMixin)


def test_canvas(bank, exported):
    key, folder = bank[0], exported(bank[1], "canvas", "--versions", 2)
    assert left_out(folder, "canvas") == functions(key)
    archive = zipfile.ZipFile(folder / "canvas.zip")
    manifest = ElementTree.fromstring(archive.read("imsmanifest.xml"))
    listed = {file.get("href") for file in manifest.iterfind(".//{*}file")}
    assert listed == set(archive.namelist()) - {"imsmanifest.xml"}
    for version in (1, 2):
        content = archive.read(f"aabc123v{version}/aabc123v{version}.xml")
        assert set(re.findall(r'FILEBASE\$/([^"]+)', content.decode())) <= listed
        assert b"ck-math" not in content
        root, theirs = ElementTree.fromstring(content), QTIDocument()
        theirs.read(io.BytesIO(content))
        items = {item.get("ident"): item for item in root.iterfind(".//{*}item")}
        assert [item.ident for item in items_in(theirs.root.Assessment.SectionMixin)] == list(items)
        assert root[0].get("title").startswith(key.title)
        groups = {group.get("ident"): group for group in root.iterfind(".//{*}section")}
        for number, question in enumerate(key.questions, 1):
            stem = f"aabc123v{version}q{number}v"
            indices = {int(m[1]) for name in items if (m := re.match(rf"{stem}(\d+)", name))}
            assert bool(indices) != (question.kind == "function")
            if question.kind == "array":
                assert len(indices) == 1
            elif indices:
                group = groups[f"aabc123v{version}g{number}"]
                assert len(group.findall("{*}item")) == len(indices)
                assert [
                    group.findtext(f".//{{*}}{tag}")
                    for tag in ("selection_number", "points_per_item")
                ] == ["1", "2"]
            for index in indices if question.kind != "written" else []:
                marking = question.variants[index - 1].marking
                for answer, is_right in attempts(marking):
                    if "replies" in marking:
                        score = canvas_score(items[f"{stem}{index}"], answer)
                    else:
                        parts = enumerate(answer, 1)
                        score = np.mean(
                            [canvas_score(items[f"{stem}{index}p{n}"], x) for n, x in parts]
                        )
                    assert (score == 1) == is_right, question.exercise


def test_paper_has_its_version_on_every_page_and_no_answers(bank, exported):
    key, folder = bank[0], exported(bank[1], "paper")
    large = {
        q.exercise
        for q in key.questions
        if any(len(pd.DataFrame(v.statement["columns"])) > 12 for v in q.variants)
    }
    assert left_out(folder, "paper") == large
    with chromium() as browser:
        page = browser.new_page()
        page.goto((folder / "exams/exam-B.html").as_uri())
        assert page.locator("h2").count() == len(key.questions) - len(large)
        assert page.locator("b, .solution, .ck-math").count() == 0
        # From the printed tables of any textbook.
        for table, row in enumerate(
            ["10 1.372 1.812 2.228", "10 15.99 18.31", "10 4.96 4.10 3.71"]
        ):
            assert row in " ".join(page.locator(".tables table").nth(table).inner_text().split())
        texts = [each.extract_text() for each in PdfReader(io.BytesIO(page.pdf())).pages]
    assert all("version B" in " ".join(text.split()) for text in texts)
    assert not any("The model answer" in text for text in texts)
    assert "The model answer" in (folder / "answers/answers-B.html").read_text("utf-8")


def test_an_export_is_never_overwritten_unasked(assigned, exported, capsys):
    folder = exported(assigned, "moodle")
    (folder / "moodle.xml").write_text("mine")
    assert main(["export", str(assigned), "--to", "moodle", "--out", str(folder)]) == 1
    assert "--replace" in capsys.readouterr().err
    exported(assigned, "moodle", "--replace")
    assert [path.read_text() for path in folder.glob("earlier/*/moodle.xml")] == ["mine"]


def test_a_private_question_gets_the_bounds_that_it_needs(tmp_path, exported):
    (tmp_path / "a.toml").write_text(
        "title = 'T'\n[[question]]\npoints = 1\nmodel_answer = 'It is below $d_L$.'\n"
        "written = 'With 50 rows and 4 slopes, $d = 1.1$. Apply the Durbin–Watson test.'"
    )
    assert main(["assign", str(tmp_path / "a.toml"), "--out", str(tmp_path)]) == 0
    exam = (exported(tmp_path, "paper") / "exams/exam-A.html").read_text("utf-8")
    table = " ".join(re.sub("<[^>]+>", " ", exam).split())
    assert "50 1.50 1.58 1.46 1.63 1.42 1.67 1.38 1.72" in table  # Savin and White's.
