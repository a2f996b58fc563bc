"""The site's checker, run in plain Node, against the one that notebooks and grading use."""

import json
import random
import re
import shutil
import subprocess
from html import unescape

import pytest
from support.answer_table import KEYS, ROWS

from coursekit import resources
from coursekit.exercises.marking import check
from coursekit.publishing.static_exercise import PAGE_REPLIES, key_for_page

PIECES = [
    *["0.35", "0.35", "0,35", "35", "7/20", "1,234", "-1,234.5", "3.5e-1", "0.65", "0", "2"],
    *[" ", " ", " ", "\u00a0", "\u2009", "\x1f", "\x85", "\ufeff", "\u200b"],
    *"=≈~±+-−–$€£%×/.,:'<>_()²³½Ⅳ₂٣µρ二éſKİı😀\u0302",
    *["t", "m", "k", "e", "rows", "is", "about", "per cent", "percent", "million", "or", "<b>"],
]


def in_node(cases):
    """Each case's status, and the text of its reply."""
    if not shutil.which("node"):
        pytest.skip("No Node found: put it on PATH.")
    keys = {name: key_for_page(key) for name, key in KEYS.items()}
    result = subprocess.run(
        ["node", resources.ROOT / "web/test-support/check-answers.js"],
        input=json.dumps({"keys": keys, "replies": PAGE_REPLIES, "cases": cases}),
        capture_output=True,
        encoding="utf-8",
    )
    assert result.returncode == 0, result.stderr
    verdicts = json.loads(result.stdout)
    return [(each["status"], unescape(re.sub("<.*?>", "", each["html"]))) for each in verdicts]


def in_python(question, entries):
    key = KEYS[question]
    feedback = check(key, entries[0] if key["form"]["kind"] == "number" else entries)
    is_blank = feedback.status == "unanswered"  # A notebook's advice is about its three dots.
    return feedback.status, PAGE_REPLIES["blank"] if is_blank else feedback.message


def test_the_table_of_answers():
    found = in_node([[question, entries] for question, entries, *_ in ROWS])
    for (question, entries, status, reply), verdict in zip(ROWS, found, strict=True):
        assert (verdict[0], reply in verdict[1]) == (status, True), entries
        assert verdict == in_python(question, entries)


def test_answers_put_together_at_random():
    rng = random.Random(21)
    cases = []
    for _ in range(30_000):
        before, after = ("".join(rng.choices(PIECES, k=rng.randrange(most))) for most in (3, 5))
        text = before + rng.choice(PIECES[:11]) + after
        cases.append([rng.choice(["share", "percent", "large"]), [text]])
    found = in_node(cases)
    differences = [
        (case, verdict)
        for case, verdict in zip(cases, found, strict=True)
        if verdict != in_python(*case)
    ]
    assert differences == []
    assert {status for status, _ in found} == {"correct", "slip", "wrong", "malformed"}
