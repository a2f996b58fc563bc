"""The test that every exercise must pass, the bank's and an instructor's alike."""

import json
import traceback
from collections.abc import Iterator
from typing import Any

import numpy as np

from coursekit.exercises.definition import Definition
from coursekit.exercises.marking import check, flat
from coursekit.exercises.markup import tidy
from coursekit.exercises.practice import Exercise
from coursekit.exercises.questions import Choice, Function, Number, Question, Right, Written

_JUNK = [..., None, "", "<b>junk</b>", float("nan"), float("inf"), [], {}, object(), True, 9.87e11]


def problems_with(definition: Definition, seeds: int = 20) -> list[str]:
    """What is wrong with an exercise over its first seeds; empty if nothing is."""
    problems: dict[str, int] = {}
    answers = set()
    for seed in range(seeds):
        try:
            question, key = definition.variant(seed)
            found = [*_wording_problems(question), *_marking_problems(question, key)]
            answers.add(json.dumps(key["answer"], allow_nan=False))
            if seed == 0:
                shown = Exercise(definition, 0)
                shown._repr_html_(), shown.solution()._repr_html_()
                if shown._key != key:
                    found.append("the same seed gives different questions; draw only from rng")
        except Exception as error:  # An author's code can fail in any way.
            cause = error.__cause__ or error
            frames = traceback.extract_tb(cause.__traceback__)
            own = [f for f in frames if f.filename == definition.build.__code__.co_filename]
            found = [f"line {own[-1].lineno}: {cause!r}" if own else str(error)]
        for problem in found:
            problems.setdefault(problem, seed)
    if seeds >= 10 and len(answers) == 1 and answers != {'""'}:
        problems["every variant has the same answer"] = 0
    return [f"{definition.name}, seed {seed}: {problem}" for problem, seed in problems.items()]


def _wording_problems(question: Question) -> Iterator[str]:
    if isinstance(question, Written):
        if not question.rubric or isinstance(question.rubric, str):
            yield "it needs a rubric, as a list"
    elif len(question.hints) < 2 or isinstance(question.hints, str):
        yield "it needs a list of at least two hints"
    if not question.solution.strip():
        yield "it needs a worked solution"
    if question.figure and not question.alt:
        yield "its figure needs alt text"
    if question.kind == "diagnosis" and question.data is None:
        yield "a diagnosis needs data"
    texts = [question.prompt, question.solution, question.praise, *question.hints]
    if any(character in text for text in texts for character in "\a\b\f\r\t\v"):
        yield r"a text has a control character; write \beta and \rho in raw strings"
    if isinstance(question, Choice) and question.kind == "choice":
        lengths = {
            isinstance(o, Right): len(tidy(o.text))
            for o in sorted(question.options, key=lambda o: len(tidy(o.text)))
        }
        if lengths[True] > 1.25 * lengths[False] + 5:
            yield "the right option is much the longest, which gives it away"


def _marking_problems(question: Question, key: dict[str, Any]) -> Iterator[str]:
    if isinstance(question, Written):
        return
    if isinstance(question, Choice):
        right = [key["answer"]]
        slips = [([letter], reply) for letter, reply in key["replies"].items()]
    else:
        assert isinstance(question, Number | Function)
        right = [question.answer]
        slips = [(slip.value, tidy(slip.reply)) for slip in question.slips]
        if not slips:
            yield "it recognises no slip"
    if isinstance(question, Number):
        right.append(np.round(np.asarray(question.answer), question.decimals))
        if np.all(np.abs(flat(key["answer"])) < 4 * np.array(flat(key["tolerance"]))):
            yield "the answer is so near zero that a guess would pass; ask for more decimals"
    if len({reply for _, reply in slips}) < len(slips):
        yield "two slips share one reply"
    for answer in right:
        if not (feedback := check(key, answer)).correct:
            yield f"the right answer is refused: {feedback.message}"
    for answer, reply in slips:
        feedback = check(key, answer)
        if feedback.status != "slip" or reply not in feedback.message:
            yield f"the slip {reply!r} gets the reply {feedback.message!r}"
    for junk in [*_JUNK, lambda *_: 9.87e11]:
        if check(key, junk).correct:
            yield f"{junk!r} is accepted"
