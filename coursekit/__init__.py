"""What goes wrong in linear regression: the helpers behind the course. `import coursekit as ck`.

The public names are listed once, in `__init__.pyi`, where editors and type checkers see them. Each
is imported on first use, so that the command line starts quickly and matplotlib and ipywidgets load
only for those who draw.
"""

import re
from importlib import import_module
from pathlib import Path

from coursekit import aliases, habits, spelling

__version__ = "1.1.0"

_STUB = Path(__file__).with_suffix(".pyi").read_text(encoding="utf-8")
_HOMES = {name: home for home, name in re.findall(r"(?m)^from (\S+) import (\w+) as", _STUB)}
_SUBPACKAGES = {"sim": "simulation", "plots": "plots"}

__all__ = [*(name for name, home in _HOMES.items() if home != __name__), *_SUBPACKAGES]

aliases.install()
spelling.spell_on_standard_streams()


def __getattr__(name: str) -> object:
    if name in _SUBPACKAGES:
        return import_module(f"coursekit.{_SUBPACKAGES[name]}")
    if name not in __all__:
        raise habits.no_attribute("coursekit", name, __dir__)
    globals()[name] = getattr(import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
