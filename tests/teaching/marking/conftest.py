import pytest
from support.marking import Course, make_key


@pytest.fixture(scope="session")
def essay_key(tmp_path_factory):
    return make_key(tmp_path_factory.mktemp("essay"))


@pytest.fixture
def course(essay_key, tmp_path):
    """Ada, Bo and Cy have handed in, each with 6 of 6 on the first question. Di has not."""
    course = Course(essay_key, tmp_path)
    for student in ("001", "002", "003"):
        course.hand_in(student, essay=f"The essay of {student}.")
    return course
