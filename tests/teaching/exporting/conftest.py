import pytest

from coursekit.cli import main
from coursekit.exercises import Written
from coursekit.exercises.definition import EXERCISES
from coursekit.teaching.setting.key_file import Key, KeyQuestion
from coursekit.teaching.setting.variants import frozen

AWKWARD = "<b>A & B</b> ]]> {1:SA:=x}"


@pytest.fixture(scope="session")
def bank(tmp_path_factory):
    """A key with two variants of every exercise, then a written question, and its folder."""
    questions = [
        KeyQuestion(d.name, d.lesson, d.title, 2, [frozen(*d.variant(seed)) for seed in (1, 2)])
        for d in EXERCISES.all().values()
    ]
    essay = Written(prompt=AWKWARD, solution="The model answer.", rubric=["Clear."])
    questions.append(KeyQuestion("essay", "", AWKWARD, 2, [frozen(essay, essay.key())]))
    key, folder = (
        Key("abc123", AWKWARD, questions, None, secret="1"),
        tmp_path_factory.mktemp("bank"),
    )
    (folder / "key.json").write_text(key.to_json())
    return key, folder


@pytest.fixture
def exported(tmp_path):
    def export(key, target, *flags):
        words = ["export", key, "--to", target, "--out", tmp_path / "export", *flags]
        assert main(list(map(str, words))) == 0
        return tmp_path / "export"

    return export
