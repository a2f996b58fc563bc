"""Both scripts, run in the folders that Gradescope uses. setup.sh needs a package index."""

import json
import shutil
import subprocess
import zipfile

import pytest
from support.homework import as_bytes, perfect, quick_notebook, right, slip

from coursekit.cli import main
from coursekit.teaching.answering.records import Record
from coursekit.teaching.exporting.autograder import results

pytestmark = pytest.mark.slow
ADA = {"email": "ada@example.edu", "id": 1, "name": "Ada Quill"}


def unpack(key, root, *flags):
    assert main(list(map(str, ["export", key, "--to", "gradescope", "--out", root, *flags]))) == 0
    with zipfile.ZipFile(root / "autograder.zip") as archive:
        archive.extractall(root / "source")
        assert archive.getinfo("run_autograder").external_attr >> 16 & 0o111


def upload(root, files, user=ADA):
    shutil.rmtree(root / "submission", ignore_errors=True)
    (root / "submission").mkdir()
    for name, content in files.items():
        (root / "submission" / name).write_bytes(as_bytes(content))
    (root / "submission_metadata.json").write_text(json.dumps({"users": [user]}))


@pytest.fixture(scope="module")
def submit(assigned, tmp_path_factory):
    root = tmp_path_factory.mktemp("autograder")
    (root / "class.csv").write_text("id,name,email\na,Ada Quill,ada@example.edu\nb,Bo Marsh,\n")
    unpack(assigned, root, "--roster", root / "class.csv")
    subprocess.run(["bash", "source/setup.sh"], cwd=root, check=True)
    shutil.copy(root / "source/run_autograder", root)

    def run(*arguments):
        upload(root, *arguments)
        subprocess.run(["bash", "run_autograder"], cwd=root, check=True)
        found = json.loads((root / "results/results.json").read_text())
        (visible,) = (test for test in found["tests"] if test["visibility"] == "visible")
        return found, visible

    return run


def test_marks_stay_hidden_and_no_code_is_run(submit, key, tmp_path):
    answers = [(1, right(key, "a", 1)), (2, slip(key, "a", 2)), (3, right(key, "a", 3))]
    notebook = quick_notebook(key, "a", answers)
    code = f"open({str(tmp_path / 'ran')!r}, 'w')"
    notebook.cells[0].source += f"\n{code}"
    found, visible = submit({"a.ipynb": notebook, "json.py": code.encode()})
    assert [test["score"] for test in found["tests"]] == [0, 1, 0, 4]
    assert (found["score"], found["visibility"]) == (5, "after_published")
    assert visible == submit({"a.ipynb": perfect(key, "a")})[1]
    assert not (tmp_path / "ran").exists()


def test_a_bad_upload_is_told_what_to_do(submit, key):
    cases = {
        "another student": {"a.ipynb": perfect(key, "b")},
        "not on the class list": {"a.ipynb": perfect(key, "z")},
        "corrupt": {"a.ipynb": b'{"cells'},
        "a PDF": {"a.pdf": b"%PDF"},
        "empty": {},
    }
    for reason, files in cases.items():
        found, visible = submit(files)
        assert (found["score"], visible["status"]) == (0, "failed")
        assert reason in visible["output"]
        assert "upload that .ipynb" in visible["output"]
    assert submit({"a.ipynb": perfect(key, "b")}, {"name": "Marsh, Bo"})[0]["score"] == 7


def test_every_exercises_answer_passes_and_its_slips_fail(bank, tmp_path):
    key, folder = bank
    unpack(folder, tmp_path)
    pairs = zip(key.questions[:-1], key.variant_numbers("s"), strict=False)
    markings = [question.variants[variant].marking for question, variant in pairs]
    slips = [
        [s["value"] for s in m["slips"]] or [[each] for each in m["replies"]] for m in markings
    ]
    rounds = [([m["answer"] for m in markings], 2)]
    rounds += [([s[n % len(s)] for s in slips], 0) for n in range(max(map(len, slips)))]
    for values, points in rounds:
        records = (Record(key.id, "s", n, n, "answered", v) for n, v in enumerate(values, 1))
        output = {"text": "\n".join(record.encoded() for record in records)}
        notebook = {"cells": [{"cell_type": "code", "source": "", "outputs": [output]}]}
        upload(tmp_path, {"a.ipynb": notebook}, ADA | {"sid": "S"})
        assert {test["score"] for test in results(tmp_path)["tests"][1:-1]} == {points}
    upload(tmp_path, {"a.ipynb": notebook}, ADA | {"sid": "t"})
    assert "another student" in results(tmp_path)["tests"][0]["output"]
