"""Runs inside a lesson's kernel, so that explorers and exercises display as the site needs them.

Doing it there lets the site show those that an instructor defines in the notebook itself.
"""

from pathlib import Path
from typing import Any

from IPython.display import display

from coursekit.exercises.practice import Exercise
from coursekit.explorers.widget import ExplorerWidget
from coursekit.publishing.cache import Cache
from coursekit.publishing.static_exercise import exercise_html
from coursekit.publishing.static_explorer import explorer_html


def display_for_site(shell: Any, cache_folder: str, download: str) -> None:
    cache = Cache(Path(cache_folder))
    html = shell.display_formatter.formatters["text/html"]
    html.for_type(Exercise, lambda exercise: exercise_html(exercise, cache, download))

    def show_explorer(widget: ExplorerWidget) -> None:
        frames = explorer_html(widget.explorer, widget.opening, cache, "assets")
        display({"text/html": frames, "text/plain": repr(widget)}, raw=True)

    shell.display_formatter.ipython_display_formatter.for_type(ExplorerWidget, show_explorer)
