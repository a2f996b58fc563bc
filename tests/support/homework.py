"""Simulated students. The quick kind skips the kernel, and writes the outputs that one would."""

import json
import random
import zipfile
from csv import DictReader
from types import SimpleNamespace
from unittest import mock

import nbformat

import coursekit as ck
from coursekit.teaching.answering.records import packed, plain_id

ASSIGNMENT = """
title = "Week 3"
variants = 12

[[question]]
exercise = "vif-from-r2"
points = 1

[[question]]
exercise = "price-of-collinearity"
points = 2

[[question]]
exercise = "reading-a-large-vif"
points = 4
"""


def seeded_secrets(seed):
    """A context in which `coursekit assign` draws the same variants on every run."""
    rng = random.Random(seed)
    fake = SimpleNamespace(token_hex=lambda n: rng.randbytes(n).hex())
    return mock.patch("coursekit.teaching.setting.assign.secrets", fake)


def marking(key, student, number):
    variant = key.variant_numbers(plain_id(student))[number - 1]
    return key.questions[number - 1].variants[variant].marking


def right(key, student, number):
    return marking(key, student, number)["answer"]


def slip(key, student, number):
    entry = marking(key, student, number)
    return entry["slips"][0]["value"] if entry["slips"] else min(entry["replies"])


def quick_notebook(key, student, answers):
    """`answers` are pairs of a question's number and an answer, in the order given."""
    questions = packed(key.for_students(plain_id(student) if key.roster else None))
    homework = ck.homework(student, questions)
    cells = [nbformat.v4.new_code_cell(f"STUDENT_ID = {json.dumps(student)}")]
    for number, answer in answers:
        receipt = repr(homework.question(number).check(answer))
        output = nbformat.v4.new_output("display_data", {"text/plain": receipt})
        cells.append(nbformat.v4.new_code_cell(f"q{number}.check(answer)", outputs=[output]))
    return nbformat.v4.new_notebook(cells=cells)


def perfect(key, student):
    numbers = range(1, len(key.questions) + 1)
    return quick_notebook(key, student, [(n, right(key, student, n)) for n in numbers])


def as_bytes(content):
    return content if isinstance(content, bytes) else json.dumps(content).encode()


def write_zip(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return path


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(DictReader(file))
