"""The docs' examples run, and say what is true."""

import re
import shlex
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.explorers import read
from support.homework import quick_notebook, right, rows, seeded_secrets, write_zip

from coursekit import resources
from coursekit.cli import main
from coursekit.exercises.definition import EXERCISES
from coursekit.exercises.self_test import problems_with
from coursekit.explorers.definition import EXPLORERS
from coursekit.teaching.setting.key_file import read_key


def text(page):
    return (resources.ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), flags=re.DOTALL)


@pytest.fixture(autouse=True)
def forget_the_examples(monkeypatch):
    for registry in (EXERCISES, EXPLORERS):
        monkeypatch.setattr(registry, "_entries", registry.all())


def test_the_example_exercise_and_explorer():
    names = {"__name__": "example"}
    for code in blocks("authoring", "python")[:3]:
        exec(code, names)
    assert problems_with(EXERCISES.get("rho-from-d-quickly")) == []
    names["test_the_spread_falls_with_n"]()
    assert "standard deviation" in read("slope-and-sample-size").sentence


def test_the_instructors_guides_from_installing_to_the_term(tmp_path, monkeypatch):
    def run(page, pattern):
        commands = re.findall(rf"(?m)^coursekit ((?:{pattern}) .*)", text(page))
        assert {main(shlex.split(command)) for command in commands} == {0}

    monkeypatch.chdir(tmp_path)
    ids = [f"007000{n}" for n in range(1, 6)]
    names = ["Ada Quill", "Bo Marsh", "Cy Reed", "Di Holt", "Eve Vale"]
    files = {
        "mine.py": blocks("authoring", "python")[0],
        "week3.toml": blocks("instructors", "toml")[0],
        "week4.toml": blocks("assignments", "toml")[0],
        "rulings.csv": blocks("term", "text")[0],
        "roster.csv": "\n".join(["id,name", *map(",".join, zip(ids, names, strict=True))]),
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content, encoding="utf-8")
    with seeded_secrets("guides"):
        run("instructors", "init|exercises|assign")
        assert main(["assign", "week4.toml", "--out", "week4"]) == 0
    run("assignments", "exercises|enrol")
    key = read_key(tmp_path / "week3")
    typed = {"marshbo_102_9002_hw.ipynb": ids[1], "holtdi_104_9004_hw.ipynb": "typo"}
    work = {name: quick_notebook(key, s, [(1, right(key, s, 1))]) for name, s in typed.items()}
    write_zip(tmp_path / "submissions.zip", work)
    run("instructors", "grade")
    (tmp_path / "week3-marks").mkdir()
    run("term", "grade")
    for week in (4, 5):
        shutil.copytree("week3-grades", f"week{week}-grades")
    run("term", "term")
    assert [row["percent"] for row in rows(tmp_path / "term/term.csv")] == [
        "0",
        "75",
        "",
        "100",
        "0",
    ]
    run("exports", "export")


def test_the_own_data_example(monkeypatch, capsys):
    monkeypatch.chdir(resources.ROOT)
    exec(blocks("own-data", "python")[0], {})
    assert "Main finding: trends" in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_each_statsmodels_equivalent_gives_our_number():
    names = {}
    exec(blocks("other-software", "python")[0], names)
    pairs = re.findall(r"(?m)^\| `([^`]+)` \| `([^`]+)` \|", text("other-software"))
    assert len(pairs) > 20
    for pair in pairs:
        results = (eval(call, names) for call in pair)
        ours, theirs = (getattr(r, "bse", getattr(r, "statistic", r)) for r in results)
        assert_allclose(np.ravel(ours), np.ravel(theirs), rtol=1e-7, err_msg=pair[0])


def test_links_between_files_resolve():
    for page in [resources.ROOT / "README.md", *resources.ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\(([^):#]+)[#)]", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
