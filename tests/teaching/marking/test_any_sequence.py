"""A class goes through random sequences of events, beside a model that knows the right totals.

The model shares no code with the course. It keeps what happened, and works out each total anew.
"""

import math
import tempfile
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test
from support.homework import rows
from support.marking import DUE, NAMES, Course

from coursekit.cli import main

STUDENTS = st.sampled_from(sorted(NAMES))
DAYS = st.sampled_from([2, 3, 6])
OTHER_WEEKS = {"first": 50, "last": 100}
WEIGHTS = {"first": 1, "this": 4, "last": 2}
ASKS_FOR_ATTENTION = ("needs attention", "not yet marked")


@dataclass
class Work:
    is_right: bool
    essay: str | None
    time: datetime


class Model:
    def __init__(self):
        self.enrolled, self.work = set(NAMES), {}
        self.marks, self.appeals, self.extensions = {}, {}, {}
        self.appealed_answers = {}

    def answer(self, student, question):
        work = self.work[student]
        return work.is_right if question == 1 else work.essay

    def tie_appeals_to_answers(self, included):
        tied = self.appealed_answers
        self.appealed_answers = {appeal: tied[appeal] for appeal in self.appeals if appeal in tied}
        for appeal in self.appeals:
            if appeal[0] in included:
                self.appealed_answers.setdefault(appeal, self.answer(*appeal))

    def total(self, student):
        """None if somebody must act first."""
        work = self.work[student]
        for appeal, answer in self.appealed_answers.items():
            if appeal[0] == student and answer != self.answer(*appeal):
                return None
        given = {
            points
            for (_, s, essay), points in self.marks.items()
            if (s, essay) == (student, work.essay)
        }
        written = given.pop() if len(given) == 1 else None if work.essay else 0
        written = self.appeals.get((student, 2), written)
        if written is None:
            return None
        earned = self.appeals.get((student, 1), 6 if work.is_right else 0) + written
        due = max(self.extensions.get("", DUE), self.extensions.get(student, DUE))
        days = max(math.ceil((work.time - due).total_seconds() / 86_400), 0)
        return max(earned - days, 0)


def term_total(percent):
    """With the one assignment dropped whose loss helps most."""
    marks = OTHER_WEEKS | {"this": percent}
    choices = [[name for name in marks if name != dropped] for dropped in marks]
    return max(sum(marks[n] * WEIGHTS[n] for n in c) / sum(WEIGHTS[n] for n in c) for c in choices)


class Term(RuleBasedStateMachine):
    key_folder = None

    def __init__(self):
        super().__init__()
        self._scratch = tempfile.TemporaryDirectory()
        self.course, self.model = Course(self.key_folder, Path(self._scratch.name)), Model()
        self.ever_graded, self.last_totals = set(), {}
        for name, percent in OTHER_WEEKS.items():
            lines = ["id,status,points,out_of", *(f"{s},graded,{percent},100" for s in NAMES)]
            (self.course.folder / f"{name}.csv").write_text("\n".join(lines))

    def teardown(self):
        try:
            self.grade(set(self.model.work))
        finally:
            self._scratch.cleanup()

    @initialize()
    def begin(self):
        """With late work that is marked, so that most events then change a total."""
        self.hand_in("001", True, "First.", 100)
        self.hand_in("002", True, "First.", 30)
        for student in ("001", "002"):
            self.mark("Jo", student, 1)
        self.grade({"001", "002"})

    @rule(
        student=STUDENTS,
        is_right=st.booleans(),
        essay=st.sampled_from(["First.", "Second.", None]),
        hours=st.sampled_from([0, 1, 24, 30, 100]),
    )
    def hand_in(self, student, is_right, essay, hours):
        if student in self.model.enrolled:
            self.model.work[student] = work = Work(is_right, essay, DUE + timedelta(hours=hours))
            self.course.hand_in(student, essay, is_right, work.time)

    @rule(
        marker=st.sampled_from(["Jo", "Kim"]), student=STUDENTS, points=st.sampled_from([0, 1, 4])
    )
    def mark(self, marker, student, points):
        if student in self.model.work and (essay := self.model.work[student].essay):
            self.model.marks[marker, student, essay] = points
            self.course.mark(marker, student, points)

    @rule(student=STUDENTS, question=st.sampled_from([1, 2]), points=st.sampled_from([None, 3]))
    def decide_or_withdraw_an_appeal(self, student, question, points):
        if points is None:
            self.model.appeals.pop((student, question), None)
        elif student in self.ever_graded and (student, 3 - question) not in self.model.appeals:
            self.model.appeals[student, question] = points

    @rule(student=st.one_of(STUDENTS, st.just("")), day=DAYS)
    def extend(self, student, day):
        if student in self.model.enrolled | {""}:
            self.model.extensions[student] = datetime(2026, 10, day, 17)

    @rule(student=st.sampled_from(["002", "003"]))
    def withdraw(self, student):
        self.model.enrolled.discard(student)
        self.model.work.pop(student, None)
        self.course.files.pop(student, None)
        self.course.enrol(sorted(self.model.enrolled))

    @rule()
    def regrade_the_whole(self):
        self.grade(set(self.model.work))

    @rule(part=st.sets(STUDENTS, min_size=1, max_size=2))
    def regrade_a_part(self, part):
        if part & self.model.work.keys():
            self.grade(part & self.model.work.keys())

    def grade(self, included):
        model = self.model
        self.course.rule(
            *(f"{s},{question},{points}," for (s, question), points in model.appeals.items()),
            *(f"{s},,,,extend,{time}" for s, time in model.extensions.items()),
        )
        found = self.course.grade(only=included)
        model.tie_appeals_to_answers(included)
        self.ever_graded |= included
        assert found.keys() == model.enrolled
        totals = {s: total for s in included if (total := model.total(s)) is not None}
        for student, outcome in found.items():
            if student in totals:
                assert outcome == totals[student]
            elif student in self.ever_graded:
                assert outcome in ASKS_FOR_ATTENTION
            else:
                assert outcome == "no submission"
        assert self.course.imported() == totals
        self.check_the_list_of_changes(totals)
        self.check_the_term(found, totals)

    def check_the_list_of_changes(self, totals):
        listed = self.course.page().partition("Changed since")[2].partition("Before you import")[0]
        for student, before in self.last_totals.items():
            assert (f"{student} {before} of 10" in listed) == (totals.get(student) != before)
        self.last_totals = totals

    def check_the_term(self, found, totals):
        folder = self.course.folder
        words = ["term", folder / "first.csv", self.course.out, folder / "last.csv"]
        words += ["--weights", *WEIGHTS.values(), "--drop-lowest", 1, "--out", folder / "term"]
        assert main(list(map(str, words))) == 0
        for row in rows(folder / "term/term.csv"):
            was_marked = any(student == row["id"] for _, student, _ in self.model.marks)
            is_left_out = was_marked and found.get(row["id"]) == "no submission"
            if found.get(row["id"]) in ASKS_FOR_ATTENTION or is_left_out:
                assert row["percent"] == ""
            elif row["id"] in found:
                percent = float(row["percent"])
                assert percent == round(term_total(10 * totals.get(row["id"], 0)), 4)
                # Handing in never leaves a student worse off than handing in nothing.
                assert percent >= round(term_total(0), 4)


def test_each_student_has_the_right_total_or_needs_attention(essay_key, monkeypatch):
    monkeypatch.setattr(Term, "key_folder", essay_key)
    seeded = settings(
        max_examples=40,
        stateful_step_count=25,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(Term, settings=seeded)
