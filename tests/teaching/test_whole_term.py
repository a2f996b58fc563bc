"""A class of five goes through a term, with the course installed from its wheel.

Students work in real kernels, from what their notebooks show them, and never see a key.
"""

import json
import re
import subprocess
import sys
import zipfile

import nbformat
import pytest
from playwright.sync_api import expect
from support.browser import chromium
from support.homework import rows, write_zip
from support.wheel import installed

from coursekit import resources

pytestmark = pytest.mark.slow

PRIVATE = """
from coursekit.exercises import Numbers, Slip, exercise

@exercise("sum-and-product", lesson="0-1", title="Two numbers")
def sum_and_product(rng):
    a, b = rng.integers(3, 99, 2)
    return Numbers(prompt=f"Add, and multiply, {a} and {b}.", answer=[a + b, a * b],
        slips=[Slip([a * b, a + b], "Swapped.")], hints=["One.", "Two."], solution="Worked.")
"""
FIRST = """
title = "One"
private = "mine.py"
late_penalty_percent = 20
partial_credit = { parts = true }
question = [
    { exercise = "sum-and-product", points = 4 },
    { exercise = "sum-and-product", points = 2 },
    { written = "Why?", model_answer = "Because.", rubric = ["Clear.", "True."], points = 4 },
]
"""
SECOND = """
title = "Two"
private = "mine.py"
due = 2026-10-08 17:00:00
late_penalty_percent_per_day = 10
question = [
    { exercise = "sum-and-product", points = 5 },
    { exercise = "sum-and-product", points = 5 },
    { exercise = "sum-and-product", points = 10 },
]
"""
PEOPLE = {
    "001": "Ada Quill",
    "002": "Bo Marsh",
    "003": "Cy Reed",
    "004": "Di Holt",
    "005": "Eve Vale",
}
READ = "import re\na, b = map(int, re.findall(r'\\d+', repr(q{n}))[:2])\n"
WAYS = {"right": "[a + b, a * b]", "half": "[a + b, 1]", "wrong": "[1, 1]"}
ESSAYS = {"001": "Both reasons.", "002": "<img src=x>, =1+1\nand one reason", "005": "Neither."}
RUN = """
import sys, nbformat
from nbclient import NotebookClient
for path in sys.argv[1:]:
    nbformat.write(NotebookClient(nbformat.read(path, 4)).execute(), path)
"""


def roster(path, ids):
    lines = ["Student,ID,SIS User ID,SIS Login ID,Section"]
    path.write_text("\n".join(lines + [f"{PEOPLE[s]},9{s},{s},u{s},A" for s in ids]))


def answered(source, target, ways, essay=None, typed_id=None):
    notebook = nbformat.read(source, 4)
    for cell in notebook.cells:
        if typed_id:
            cell.source = cell.source.replace('STUDENT_ID = ""', f'STUDENT_ID = "{typed_id}"')
        if blank := re.match(r"answer(\d) = \.\.\.", cell.source):
            n = int(blank[1])
            cell.source = f"{READ.format(n=n)}q{n}.check({WAYS[ways[n - 1]]})"
        elif essay and cell.source.startswith("answer3 = r"):
            cell.source = cell.source.replace("...", essay)
    nbformat.write(notebook, target)
    return target


def mark_in_browser(page_file, saved):
    keys = {"Both": "ab", "<img": "a", "Neit": "0"}
    with chromium() as browser:
        page = browser.new_page()
        page.goto(page_file.as_uri())
        page.keyboard.type("Marker\n")
        for number in range(3):
            assert not re.search("Ada|Marsh|Vale|00[125]", page.locator("body").inner_text())
            assert page.locator("#answer img").count() == 0
            page.keyboard.type("9")
            page.keyboard.press("Enter")
            expect(page.locator("#problem")).to_have_text("Give a number from 0 to 4.")
            page.keyboard.press("Backspace")
            page.keyboard.type(keys[page.locator("#answer").inner_text()[:4]])
            page.keyboard.press("Tab")
            page.keyboard.type('-"Read", with care')
            page.keyboard.press("Enter")
            if number == 0:
                page.reload()
        expect(page.locator("#progress")).to_contain_text("3 of 3 answers marked")
        with page.expect_download() as download:
            page.keyboard.press("Control+s")
        download.value.save_as(saved)


def test_a_term(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=resources.ROOT, check=True, capture_output=True)
    python = installed(next(tmp_path.glob("*.whl")), tmp_path)

    def coursekit(line):
        return python("-m", "coursekit", *line.split())

    def column(file, heading="points", by="id"):
        return {row[by]: row[heading] for row in rows(tmp_path / file) if row[by]}

    def hand_in(name, files):
        python("-c", RUN, *files.values())
        write_zip(tmp_path / name, {path: file.read_bytes() for path, file in files.items()})

    for name, text in {"mine.py": PRIVATE, "one.toml": FIRST, "two.toml": SECOND}.items():
        (tmp_path / name).write_text(text)
    roster(tmp_path / "early.csv", list(PEOPLE)[:4])
    roster(tmp_path / "class.csv", PEOPLE)

    coursekit("assign one.toml --roster early.csv --out one")
    before = json.loads((tmp_path / "one/key.json").read_text())["questions"]
    assert "Added 005" in coursekit("enrol one/key.json --roster class.csv")
    assert json.loads((tmp_path / "one/key.json").read_text())["questions"] == before
    work = {
        "quillada_9001_71_hw.ipynb": ("001", ["right", "right"]),
        "marshbo_LATE_9002_72_hw.ipynb": ("002", ["right", "wrong"]),
        "reedcy_9003_73_hw.ipynb": ("003", ["half", "wrong"]),
        "valeeve_9005_75_hw.ipynb": ("005", ["right", "half"]),
    }
    hand_in("one.zip", {
        name: answered(tmp_path / f"one/student/{s}.ipynb", tmp_path / name, ways, ESSAYS.get(s))
        for name, (s, ways) in work.items()
    })  # fmt: skip
    grade_one = "grade one/key.json one.zip --roster class.csv --out g1"
    assert "not yet marked: 3" in coursekit(grade_one)
    assert column("g1/grades.csv", "q3")["001"] == "not yet marked"
    assert column("g1/canvas-import.csv", "One", "ID") == {"9003": "2"}
    mark_in_browser(tmp_path / "g1/written-answers.html", tmp_path / "written.csv")
    (tmp_path / "appeal.csv").write_text(
        "id;question;points;note;action\n3;2;1,5;Fair point, Cy;\n4;;;Ill;excuse\n"
    )
    coursekit(f"{grade_one} --adjust written.csv --adjust appeal.csv")
    one = {"001": 4 + 2 + 4, "002": 4 + 0 + 2 - 0.2 * 10, "003": 2 + 1.5 + 0, "005": 4 + 1 + 0}
    expected = {f"9{s}": f"{points:g}" for s, points in one.items()} | {"9004": "EX"}
    assert column("g1/canvas-import.csv", "One", "ID") == expected
    with zipfile.ZipFile(tmp_path / "g1/feedback.zip") as returned:
        pages = {name: returned.read(name).decode() for name in returned.namelist()}
    assert set(pages) == {name.replace("hw.ipynb", "feedback.html") for name in work}
    assert [name[:4] for name, text in pages.items() if "Fair point, Cy" in text] == ["reed"]
    assert [name[:4] for name, text in pages.items() if "&lt;img src=x&gt;" in text] == ["mars"]
    assert "</strong> -&#34;Read&#34;, with care" in pages["quillada_9001_71_feedback.html"]

    coursekit("assign two.toml --out two")
    work = {
        "1-7 - Ada Quill - Oct 8, 2026 500 PM - a.ipynb": ("001", ["right", "wrong", "wrong"]),
        "2-7 - Bo Marsh - Oct 9, 2026 501 PM - b.ipynb": ("002", ["right", "right", "wrong"]),
        "3-7 - Cy Reed - Oct 8, 2026 900 AM - c.ipynb": ("030", ["right", "right", "right"]),
        "4-7 - Di Holt - Oct 10, 2026 900 AM - d.ipynb": ("004", ["half", "right", "wrong"]),
    }
    source = tmp_path / "two/student/two.ipynb"
    hand_in("two.zip", {
        name: answered(source, tmp_path / f"{typed}.ipynb", ways, typed_id=typed)
        for name, (typed, ways) in work.items()
    })  # fmt: skip
    grade_two = "grade two/key.json two.zip --roster class.csv --out g2"
    assert "030 is not on the roster" in coursekit(grade_two)
    (tmp_path / "rulings.csv").write_text(
        "id,question,points,note,action,value\n003,,,,accept,\n,3,,Faulty,drop,\n"
        "004,,,,extend,2026-10-10\n"
    )
    coursekit(f"{grade_two} --adjust rulings.csv")
    two = {"001": 5, "002": 10 - 2 * 0.1 * 10, "003": 10, "004": 5}
    assert column("g2/grades.csv") == {s: f"{p:g}" for s, p in two.items()} | {"005": ""}
    assert list(column("g2/grades.csv", "late").values()) == ["no", "yes", "no", "no", ""]

    coursekit("term g1 g2 --weights 1 3 --out weighted")
    coursekit("term g1 g2 --drop-lowest 1 --out best")
    weighted = {"001": 62.5, "002": 70, "003": 83.75, "004": 50, "005": 12.5}
    best = {"001": 100, "002": 80, "003": 100, "004": 50, "005": 50}
    for folder, totals in (("weighted", weighted), ("best", best)):
        assert column(f"{folder}/term.csv", "percent") == {s: f"{t:g}" for s, t in totals.items()}
