"""Markdown with mathematics as HTML, and the boxes in which exercises appear."""

import re
import textwrap
from collections.abc import Callable
from functools import cache, lru_cache
from html import escape, unescape
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from coursekit.spelling import SpelledWhenPrinted

_ACCENTS = {"correct": "#009e73", "slip": "#d55e00", "wrong": "#d55e00", "malformed": "#e69f00"}
_ACCENTS["recorded"] = "#0072b2"
_MATH = re.compile(r'<span class="ck-math[^"]*">\\([(\[])(.*?)\\[)\]]</span>', re.DOTALL)


def tidy(text: str) -> str:
    """Remove the indentation of a triple-quoted string, whose first line may have none."""
    first, _, rest = text.partition("\n")
    return f"{first.strip()}\n{textwrap.dedent(rest)}".strip()


def _for_mathjax(tex: str, is_display: bool) -> str:
    opening, closing = (r"\[", r"\]") if is_display else (r"\(", r"\)")
    classes = "ck-math mathjax_process tex2jax_process"
    return f'<span class="{classes}">{opening}{escape(tex)}{closing}</span>'


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.use(dollarmath_plugin, double_inline=True, allow_labels=False)

    def rule(is_display: bool) -> Callable[..., str]:
        return lambda _self, tokens, i, *_: _for_mathjax(tokens[i].content.strip(), is_display)

    for name in ("math_inline", "math_inline_double", "math_block"):
        parser.add_render_rule(name, rule(name != "math_inline"))
    return parser


def block_html(text: str) -> str:
    return str(_parser().render(text))


def inline_html(text: str) -> str:
    return str(_parser().renderInline(text))


def with_mathml(markup: str) -> str:
    """Browsers typeset MathML themselves, so it shows where no script runs."""
    return _MATH.sub(lambda match: _mathml(unescape(match[2]), match[1] == "["), markup)


@lru_cache(maxsize=4096)
def _mathml(tex: str, is_display: bool) -> str:
    from latex2mathml.converter import convert  # A browser that only checks does without it.

    try:
        mathml = str(convert(tex, display="block" if is_display else "inline"))
    except Exception:  # The converter has no base class for its errors.
        return f"<code>{escape(tex)}</code>"
    # It copies the inside of \text{} as it stands, tags and all.
    return re.sub(r"<(?!/?m(?:ath|[a-z]{1,12})(?: [^<>]*)?/?>)", "&lt;", mathml)


def card(body: str, role: str, status: str = "") -> str:
    """A box that suits light and dark themes. Only marked mathematics inside it is typeset."""
    accent = _ACCENTS.get(status, "#7d8a97" if status else "#0072b2")
    look = f"border-left:4px solid {accent};background:{accent}14;padding:.6em 1em;max-width:52em"
    classes = f"ck-{role} mathjax_ignore tex2jax_ignore"
    return f'<div class="{classes}" data-status="{status}" style="{look}">{body}</div>'


class Note(SpelledWhenPrinted):
    """A hint or a solution."""

    def __init__(self, heading: str, text: str) -> None:
        self.heading, self.text = heading, text

    def __repr__(self) -> str:
        return f"{self.heading}\n{self.text}"

    def __contains__(self, part: Any) -> bool:
        return part in repr(self)

    def _repr_html_(self) -> str:
        return card(
            f"<p><strong>{escape(self.heading)}</strong></p>{block_html(self.text)}", "note"
        )
