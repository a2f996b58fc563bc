"""A matplotlib backend whose `plt.show()` puts the figures among a run's outputs."""

from matplotlib.backends.backend_agg import FigureCanvasAgg

from coursekit.browser.console import Screen

FigureCanvas = FigureCanvasAgg


def show(*_: object, **__: object) -> None:
    Screen.current.show_figures()
