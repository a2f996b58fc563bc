"""A small class with a written question, whose files, marks and rulings a test can change."""

import csv
import json
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from html import unescape
from re import sub

from coursekit.cli import main
from coursekit.teaching.setting.key_file import read_key
from support.homework import quick_notebook, right, rows, seeded_secrets, write_zip

ASSIGNMENT = """
title = "Week 3"
variants = 2
due = 2026-10-01 17:00:00
late_penalty_percent_per_day = 10
question = [
    { exercise = "vif-from-r2", points = 6 },
    { written = "Why?", model_answer = "Because.", rubric = ["Clear.", "True."], points = 4 },
]
"""
DUE = datetime(2026, 10, 1, 17)
NAMES = {"001": "Ada Quill", "002": "Bo Marsh", "003": "Cy Reed", "044": "Di Holt"}
RULINGS = "id,question,points,note,action,value\n"
MARKS = "id,question,points,note,rubric,final,marker,time,value,assignment,version"


def make_key(folder, text=ASSIGNMENT, *flags):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "week.toml").write_text(text)
    with seeded_secrets("marking"):
        assert main(["assign", str(folder / "week.toml"), "--out", str(folder), *flags]) == 0
    return folder


def text_of(path):
    return " ".join(
        unescape(sub(r"(?s)<style>.*?</style>|<.*?>", " ", path.read_text("utf-8"))).split()
    )


class Course:
    """Files are named as D2L names them, since its names carry the sender and the time."""

    def __init__(self, key_folder, folder):
        self.key_folder, self.key, self.folder = key_folder, read_key(key_folder), folder
        self.out, self.marks = folder / "out", folder / "marks"
        self.marks.mkdir(parents=True)
        self.files, self.essays, self._clock = {}, {}, datetime(2026, 11, 1, tzinfo=UTC)
        self.enrol(NAMES)

    def enrol(self, ids):
        lines = ["id,name", *(f"{each},{NAMES[each]}" for each in ids)]
        (self.folder / "roster.csv").write_text("\n".join(lines))

    def hand_in(self, student, essay="Because.", is_right=True, at=DUE, typed=None):
        own = typed or student
        answers = [(1, right(self.key, own, 1) if is_right else -1.0)]
        notebook = quick_notebook(self.key, own, [*answers, *([(2, essay)] if essay else [])])
        name = f"{int(student)}-7 - {NAMES[student]} - {at:%b %d, %Y %I%M %p} - work.ipynb"
        self.files[student], self.essays[student] = (name, notebook), essay

    def mark(self, marker, student, points, name=None, **more):
        """Write a file of one mark, as the page would, for the answer that is now handed in."""
        self._clock += timedelta(minutes=1)
        words = "".join(self.essays[student].split())
        stamp = f"answer-{sha256(words.encode()).hexdigest()[:12]}"
        row = {"id": student, "question": 2, "points": points, "marker": marker, "value": stamp}
        row |= {"time": self._clock.isoformat(), "assignment": f"key-{self.key.id}", "version": 2}
        # The names are in no useful order, so that nothing can rest on it.
        path = self.marks / (name or f"{sha256(json.dumps(row).encode()).hexdigest()[:8]}.csv")
        path.parent.mkdir(exist_ok=True)
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, MARKS.split(","))
            writer.writeheader()
            writer.writerow(row | more)
        return path

    def rule(self, *lines):
        (self.marks / "rulings.csv").write_text(RULINGS + "\n".join(lines))

    def command(self, only=None, roster=True, adjust=None, out=None):
        files = dict(file for own, file in self.files.items() if only is None or own in only)
        words = ["grade", self.key_folder, write_zip(self.folder / "class.zip", files)]
        words += ["--out", out or self.out]
        words += ["--roster", self.folder / "roster.csv"] if roster else []
        for path in [self.marks] if adjust is None else adjust:
            words += ["--adjust", path]
        return list(map(str, words))

    def grade(self, **options):
        """Each student's points or, if they have none, their status."""
        assert main(self.command(**options)) == 0
        found = rows(options.get("out", self.out) / "grades.csv")
        return {
            row["id"]: float(row["points"]) if row["status"] == "graded" else row["status"]
            for row in found
        }

    def imported(self):
        found = rows(self.out / "blackboard-import.csv")
        return {row["Username"]: row["Week 3"] and float(row["Week 3"]) for row in found}

    def page(self, name="report.html"):
        return text_of(self.out / name)
