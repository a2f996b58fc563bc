import re
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import coursekit as ck
from coursekit import resources
from coursekit.cli import main
from coursekit.exercises.definition import EXERCISES

PROJECT = tomllib.loads((resources.ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def ranges(lines):
    return {canonicalize_name(each.name): each.specifier for each in map(Requirement, lines)}


def test_the_conda_environment_matches_the_project():
    *conda, pip = yaml.safe_load((resources.ROOT / "environment.yml").read_text())["dependencies"]
    assert pip["pip"].pop() == "-e ."
    expected = [*PROJECT["dependencies"], "pip"]
    # Binder reads the version by this pattern, and takes an older Python if it finds none.
    version = re.match(r"python\s*=+\s*([\d.]*)", conda.pop(0))[1]
    assert version in Requirement(f"python{PROJECT['requires-python']}").specifier
    assert ranges(conda + pip["pip"]) == ranges(expected)


@pytest.mark.parametrize("file", ["requirements.txt", "requirements-dev.txt"])
def test_the_pins_satisfy_the_project(file):
    pins = re.findall(r"^([\w.-]+)==(\S+)", (resources.ROOT / file).read_text(), re.MULTILINE)
    extra = PROJECT["optional-dependencies"]["dev"] if "dev" in file else []
    for name, allowed in ranges(PROJECT["dependencies"] + extra).items():
        versions = [version for pinned, version in pins if pinned == name]
        assert versions, name
        assert all(version in allowed for version in versions), name


def test_init_never_overwrites_and_restores_what_is_missing(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    first, second, *rest = (lesson.path for lesson in resources.lessons(tmp_path))
    assert len(rest) == 26
    first.write_text("my work")
    second.unlink()
    assert main(["init", str(tmp_path)]) == 0
    assert (first.read_text(), second.exists()) == ("my work", True)


def test_importing_loads_no_drawing_library():
    code = "import sys, coursekit; sys.exit(bool({'matplotlib', 'ipywidgets'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_course_is_complete():
    assert len(ck.list_explorers()) >= 34
    assert len(ck.list_exercises()) >= 155


def test_every_chapter_has_exercises_on_real_data(monkeypatch):
    invented = {"wages_productivity", "practice_series", "rank_example", "ar1_example", "anscombe"}
    load, real = ck.load, set()
    for name, definition in EXERCISES.all().items():
        loaded = set()
        monkeypatch.setattr(ck, "load", lambda each, loaded=loaded: loaded.add(each) or load(each))
        definition.variant(0)
        if loaded - invented:
            real.add(name)
    assert len(real) >= 20
    assert {EXERCISES.get(name).lesson[0] for name in real} == set("012345")


def test_browser_tests_type_their_text():
    shortcuts = re.compile(r"\.(fill|insert_text|select_option|set_input_files|setSource)\(")
    files = [*resources.ROOT.glob("tests/**/*.py"), *resources.ROOT.glob("benchmarks/*.py")]
    assert [path.name for path in files if shortcuts.search(path.read_text("utf-8"))] == []
