"""Results that print alike as plain text and as HTML."""

import textwrap
from base64 import b64encode
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

import pandas as pd

from coursekit.habits import no_attribute
from coursekit.spelling import for_output


@dataclass(frozen=True)
class Heading:
    text: str
    starts_section: bool = False


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Picture:
    """It appears only in HTML, and is drawn only then."""

    png: Callable[[], bytes]
    alt: str

    def __reduce__(self) -> tuple[object, ...]:
        # The function that draws it cannot be pickled, so the finished picture is.
        return Picture, (partial(bytes, self.png()), self.alt)


Block: TypeAlias = str | Heading | Code | Picture | pd.DataFrame


def number(value: Any) -> str:
    """Four decimals, or four significant digits where decimals would hide the size."""
    if not isinstance(value, float):
        return str(value)
    if pd.isna(value):
        return ""
    size = abs(value)
    if size == 0 or 0.01 <= size < 1e4:
        return f"{value:.4f}"
    return f"{value:.1f}" if 1e4 <= size < 1e9 else f"{value:#.4g}"


def p_number(pvalue: float) -> str:
    return "<0.0001" if pvalue < 1e-4 else f"{pvalue:.4f}"


def p_phrase(pvalue: float) -> str:
    return "p < 0.0001" if pvalue < 1e-4 else f"p = {pvalue:.4f}"


def image_html(base64_png: str, alt: str) -> str:
    source = f"data:image/png;base64,{base64_png}"
    return f'<img src="{source}" alt="{escape(alt)}" width="520" style="max-width:100%">'


def block_text(block: Block) -> str:
    if isinstance(block, Picture):
        return ""
    if isinstance(block, pd.DataFrame):
        lines = block.map(number).to_string().splitlines()
        return "\n".join(line.rstrip() for line in lines)
    if isinstance(block, Code):
        return textwrap.indent(block.text, "    ")
    if isinstance(block, Heading):
        return f"\n{block.text}\n{'-' * len(block.text)}" if block.starts_section else block.text
    return textwrap.fill(block, 88)


def _spelled(block: Block) -> Block:
    """A table is spelled out before it is laid out, so that its columns stay in line."""
    if not isinstance(block, pd.DataFrame):
        return block

    def spell(value: Any) -> Any:
        return for_output(value) if isinstance(value, str) else value

    return block.map(number).map(spell).rename(index=spell, columns=spell)


def block_html(block: Block) -> str:
    if isinstance(block, Picture):
        return image_html(b64encode(block.png()).decode(), block.alt)
    if isinstance(block, pd.DataFrame):
        with pd.option_context("display.max_colwidth", None):
            table = block.map(number).to_html(border=0)
        # An empty header cell means nothing to a screen reader.
        return table.replace("<th></th>", "<td></td>")
    if isinstance(block, Code):
        return f"<pre>{escape(block.text)}</pre>"
    if isinstance(block, Heading):
        look = (
            "margin:1.4em 0 .3em;font-size:1.15em" if block.starts_section else "margin:.6em 0 .3em"
        )
        return f'<p style="{look}"><strong>{escape(block.text)}</strong></p>'
    return f'<p style="margin:.3em 0">{escape(block)}</p>'


class Printable:
    """A result made of headings, sentences and tables."""

    def _blocks(self) -> list[Block]:
        raise NotImplementedError

    if not TYPE_CHECKING:  # Or a type checker would accept any name at all.

        def __getattr__(self, name: str) -> NoReturn:
            if hasattr(type(self), name):  # A property failed, and its own error is the news.
                object.__getattribute__(self, name)
            raise no_attribute(f"This {type(self).__name__}", name, self.__dir__)

    def __repr__(self) -> str:
        return "\n".join(filter(None, map(block_text, self._blocks())))

    def __str__(self) -> str:
        texts = (block_text(_spelled(block)) for block in self._blocks())
        return for_output("\n".join(filter(None, texts)))

    def _repr_html_(self) -> str:
        # MathJax would otherwise typeset the text between two dollar signs in column names.
        body = "".join(map(block_html, self._blocks()))
        return f'<div class="ck-result mathjax_ignore tex2jax_ignore">{body}</div>'


class Printout(Printable):
    """Blocks with nothing else attached."""

    def __init__(self, blocks: list[Block]) -> None:
        self._content = blocks

    def _blocks(self) -> list[Block]:
        return self._content
