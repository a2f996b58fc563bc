"""Where the lessons, the data and the book's files are, in a checkout or in a wheel."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from coursekit.errors import CourseError

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "_bundled").is_dir()
ROOT = PACKAGE.parent if IN_CHECKOUT else PACKAGE / "_bundled"
LAB_SETTINGS = PACKAGE / "jupyter" / "labconfig"
"""JupyterLab's defaults for the course. JupyterLite shares the one that saves a notebook often."""

CHAPTERS = {
    0: "Foundations",
    1: "Multicollinearity",
    2: "Heteroscedasticity",
    3: "Autocorrelation",
    4: "Misspecification",
    5: "Practice",
}
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
LESSON_METADATA = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
_LESSON_NAME = re.compile(r"(\d+)-(\d+)-[\w-]+\.ipynb")


@dataclass(frozen=True, order=True)
class Lesson:
    chapter: int
    section: int
    path: Path

    @property
    def number(self) -> str:
        return f"{self.chapter}-{self.section}"

    @property
    def title(self) -> str:
        """The notebook's first heading, which begins with the lesson's number."""
        heading = re.search(r"^# (.+)", self._prose(), flags=re.MULTILINE)
        return heading[1].strip() if heading else self.path.stem

    @property
    def minutes(self) -> int | None:
        """How long the lesson says that it takes."""
        stated = re.search(r"\*\*In this lesson\*\* \(about (\d+) minutes\)", self._prose())
        return int(stated[1]) if stated else None

    def _prose(self) -> str:
        try:
            cells = json.loads(self.path.read_text(encoding="utf-8"))["cells"]
        except (ValueError, KeyError) as error:
            raise CourseError(f"{self.path.name} is not a readable notebook: {error}") from None
        return "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")


def lessons(folder: Path = ROOT / "notebooks") -> list[Lesson]:
    """The notebooks in a folder that are named like lessons, in the course's order."""
    names = ((_LESSON_NAME.fullmatch(path.name), path) for path in folder.glob("*.ipynb"))
    return sorted(Lesson(int(name[1]), int(name[2]), path) for name, path in names if name)
