"""Doubts about columns that the user may never need."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from coursekit.errors import CourseError, CourseWarning


@dataclass
class Doubts:
    """Collects the errors and warnings about some columns, so that the others can still be used."""

    can_wait: Callable[[str], bool]
    """Whether a doubt about this column is only noted."""
    messages: list[str] = field(default_factory=list)
    unreadable: list[str] = field(default_factory=list)
    """The columns that would have stopped the reading. They are kept as they were written."""

    @contextmanager
    def noted_for(self, column: str) -> Iterator[None]:
        if not self.can_wait(column):
            yield
            return
        with warnings.catch_warnings(record=True, action="always", category=CourseWarning) as seen:
            try:
                yield
            except CourseError as error:
                self.messages.append(str(error))
                self.unreadable.append(column)
        self.messages += [str(each.message) for each in seen if each.category is CourseWarning]
