"""Named definitions that the modules of a package register when they are imported."""

import importlib
import pkgutil
from typing import Generic, TypeVar

from coursekit.errors import CourseError, unknown

Entry = TypeVar("Entry")


class Registry(Generic[Entry]):
    """Finds every module in `package`, so that adding one needs no list to be kept up."""

    def __init__(self, what: str, package: str) -> None:
        self._what, self._package = what, package
        self._entries: dict[str, Entry] = {}
        self._built_in: set[str] = set()
        self._is_loaded = False

    def add(self, name: str, entry: Entry, module: str) -> None:
        is_built_in = module.startswith(f"{self._package}.")
        if not is_built_in:
            self._load()
        # A user may run a definition of their own again, but may not hide one of the course's.
        if name in self._built_in:
            raise CourseError(f"The course already has an {self._what} named {name!r}.")
        if is_built_in:
            self._built_in.add(name)
        self._entries[name] = entry

    def get(self, name: str) -> Entry:
        """If its module has been imported, no other is."""
        if not isinstance(name, str) or not (name in self._entries or name in self.all()):
            raise unknown(self._what, name, self._entries)
        return self._entries[name]

    def all(self) -> dict[str, Entry]:
        self._load()
        return dict(self._entries)

    def _load(self) -> None:
        if not self._is_loaded:
            for module in pkgutil.iter_modules(importlib.import_module(self._package).__path__):
                importlib.import_module(f"{self._package}.{module.name}")
            self._is_loaded = True
