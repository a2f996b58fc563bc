"""An explorer in a live notebook."""

from functools import lru_cache
from html import escape
from io import BytesIO
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from coursekit.explorers.canvas import HEIGHT, WIDTH, Canvas
from coursekit.explorers.definition import EXPLORERS, Explorer, Options, Setting, Slider

_IF_NOT_LIVE = (
    '<small style="opacity:.8">If the sliders are missing or do not respond, as after a reload, '
    "run the lesson's first cell and then this one again.</small>"
)


class ExplorerWidget(widgets.VBox):
    """Controls, pictures and a sentence.

    A redraw replaces the bytes of images that stay in place, so nothing flickers or moves. It runs
    inside the control's own callback: the browser then holds back further changes until it is
    done and sends only the latest, so a drag builds up no backlog.
    """

    def __init__(self, explorer: Explorer, opening: Setting) -> None:
        self.explorer, self.opening = explorer, opening
        self._canvas, self._seed = Canvas(explorer), 0
        self._encoded = lru_cache(maxsize=64)(self._encode)
        self.controls = {name: _input(c, opening[name]) for name, c in explorer.controls.items()}
        self.images = [_image() for _ in explorer.panels]
        self.readout = widgets.HTML()
        self._redraw()
        inputs = []
        for name, control in self.controls.items():
            control.observe(self._redraw, "value")
            label = widgets.HTML(escape(explorer.controls[name].label))
            inputs.append(widgets.VBox([label, control], layout={"margin": "0 16px 0 0"}))
        if explorer.is_random:
            self.button = widgets.Button(description="New draws", layout={"width": "110px"})
            self.button.on_click(self._draw_again)
            inputs.append(self.button)
        wrapping = {"flex_flow": "row wrap", "align_items": "flex-end"}
        super().__init__(
            [
                widgets.HTML(f'<strong style="font-size:1.1em">{escape(explorer.title)}</strong>'),
                widgets.Box(inputs, layout=wrapping),
                widgets.Box(self.images, layout=wrapping),
                self.readout,
            ]
        )
        self.add_class("ck-explorer")

    def __repr__(self) -> str:
        return f"Explorer: {self.explorer.title} (run this cell to use it)"

    def _ipython_display_(self) -> None:
        display(self._repr_mimebundle_(), raw=True)
        # An output of its own, since a saved widget shows only "Loading widget..." when reopened.
        display({"text/html": _IF_NOT_LIVE}, raw=True)

    def _encode(self, values: tuple[Any, ...], seed: int) -> tuple[list[bytes], str]:
        frame = self._canvas.frame(dict(zip(self.controls, values, strict=True)), seed)
        buffers = [BytesIO() for _ in frame.images]
        for image, buffer in zip(frame.images, buffers, strict=True):
            # At this quality JPEG looks like PNG, and takes a fraction of the time.
            image.save(buffer, "JPEG", quality=92, subsampling=0)
        return [buffer.getvalue() for buffer in buffers], frame.reading.sentence

    def _redraw(self, _change: object = None) -> None:
        values = tuple(control.value for control in self.controls.values())
        try:
            pictures, sentence = self._encoded(values, self._seed)
        except Exception as error:
            # JupyterLab sends a callback's error to a log that nobody has open.
            self._say(f"This setting could not be drawn: {error}")
            raise
        for image, picture in zip(self.images, pictures, strict=True):
            image.value = picture
        self._say(sentence)

    def _say(self, sentence: str) -> None:
        look = f"line-height:1.45;min-height:4.4em;max-width:{2 * WIDTH}px;margin:.3em 0 0"
        self.readout.value = (
            f'<p role="status" class="ck-readout" style="{look}">{escape(sentence)}</p>'
        )

    def _draw_again(self, _button: object) -> None:
        self._seed += 1
        self._redraw()


def _input(control: Slider, value: Any) -> Any:
    kind = widgets.Dropdown if isinstance(control, Options) else widgets.SelectionSlider
    options = list(zip(control.texts, control.values, strict=True))
    return kind(options=options, value=value, tooltip=control.label, layout={"width": "230px"})


def _image() -> Any:
    layout = {"max_width": "100%", "object_fit": "contain", "margin": "4px 0 0"}
    return widgets.Image(format="jpeg", width=WIDTH, height=HEIGHT, layout=layout)


def explore(name: str, **setting: float | str) -> ExplorerWidget:
    """Show an explorer. Keywords choose another opening setting, as in `n=50`.

    Parameters:
        name: One of those that `ck.list_explorers()` gives.
        setting: A value for any of its controls.

    >>> type(ck.explore("coefficient-cloud")).__name__
    'ExplorerWidget'
    """
    explorer = EXPLORERS.get(name)
    return ExplorerWidget(explorer, explorer.setting(**setting))
