"""Grading a zip of 1,000 notebooks of the chapter 2 homework, and one of 10,000."""

import json
import tempfile
import time
import zipfile
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
from nbclient import NotebookClient

from coursekit.teaching.answering.records import Record
from coursekit.teaching.marking.grade import grade
from coursekit.teaching.setting.assign import assign
from coursekit.teaching.setting.assignment_file import read_assignment
from coursekit.teaching.setting.key_file import Key, read_key
from released import seconds_now_and_released

TIMED = """
import pathlib, time
from coursekit.teaching.grade import grade
folder, start = pathlib.Path({folder!r}), time.perf_counter()
grade(folder, folder / "10000.zip", folder / f"graded-{{start}}")
print(time.perf_counter() - start)
"""


def handed_out(folder: Path) -> Any:
    """The real notebook, run once, so that each file has its true size."""
    notebook = nbformat.read(next((folder / "student").iterdir()), 4)
    notebook.cells[2].source = notebook.cells[2].source.replace('""', '"template"')
    return NotebookClient(notebook).execute()


def answers(key: Key, student: str, rng: np.random.Generator) -> str:
    """Seven answers in ten are right, and the rest are slips."""
    lines = []
    for number, variant in enumerate(key.variant_numbers(student), 1):
        marking = key.questions[number - 1].variants[variant].marking
        if marking["form"]["kind"] == "written":
            lines.append(
                Record(key.id, student, number, number, "answered", student * 80).encoded()
            )
            continue
        slip = marking["slips"][0]["value"] if marking["slips"] else [min(marking["replies"])]
        value = marking["answer"] if rng.random() < 0.7 else slip
        lines.append(Record(key.id, student, number, number, "answered", value).encoded())
    return "\n".join(lines)


def seconds_to_grade(folder: Path, notebook: Any, students: int) -> float:
    key, rng, path = read_key(folder), np.random.default_rng(0), folder / f"{students}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(students):
            notebook.cells[-1].outputs[0].data["text/plain"] = answers(key, f"s{number}", rng)
            archive.writestr(f"name_{number}_1_homework.ipynb", json.dumps(notebook))
    start = time.perf_counter()
    summary = grade(folder, path, folder / f"graded-{students}")
    seconds = time.perf_counter() - start
    print(f"{summary.splitlines()[0]} in {seconds:.1f} s", flush=True)
    return seconds


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        assign(read_assignment(Path("chapter-2")), folder)
        notebook = handed_out(folder)
        print(f"A notebook has {len(json.dumps(notebook)) / 1000:.0f} kB.")
        few, many = (seconds_to_grade(folder, notebook, count) for count in (1000, 10_000))
        now, then = seconds_now_and_released(TIMED.format(folder=name), rounds=5, release="def100a")
    print(f"Ten times the class takes {many / few:.1f} times as long.")
    print(f"10,000 take {now:.1f} s, against {then:.1f} s as released: {now / then:.2f}")
