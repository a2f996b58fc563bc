"""The part of a question that a student sees. It holds no answer, so homework can carry it."""

import sys
from base64 import b64encode
from dataclasses import dataclass
from hashlib import sha256
from html import escape
from string import ascii_uppercase
from typing import Any

import pandas as pd

from coursekit import printing
from coursekit.exercises.markup import block_html, inline_html, tidy
from coursekit.exercises.questions import Question

ROWS_SHOWN = 12
IN_NOTEBOOK = "The table is this question's <code>.data</code>."


@dataclass(frozen=True)
class Statement:
    """Plain data throughout, so that it can be stored as JSON."""

    prompt: str
    instruction: str
    form: dict[str, Any]
    columns: dict[str, list[Any]] | None
    output_html: str
    output_text: str
    figure: str
    """A PNG in base 64, or empty."""
    alt: str

    @classmethod
    def of(cls, question: Question, form: dict[str, Any]) -> "Statement":
        data = question.data
        if data is not None and data.index.name:
            data = data.reset_index()
        columns = None if data is None else {str(name): data[name].tolist() for name in data}
        return cls(
            tidy(question.prompt),
            question.instruction(),
            form,
            columns,
            *_printed(question.output),
            _png(question) if question.figure else "",
            question.alt,
        )

    @property
    def data(self) -> pd.DataFrame | None:
        return None if self.columns is None else pd.DataFrame(self.columns)

    @property
    def options(self) -> dict[str, str]:
        return dict(zip(ascii_uppercase, self.form.get("options", []), strict=False))

    def fingerprint(self) -> str:
        """Equal for two variants that ask the same thing, in whatever order of options."""
        # A page compares variants from two machines, whose last digits and pixels may differ.
        evidence = self.figure
        if (data := self.data) is not None:
            evidence = data.to_csv(float_format="%.6g", lineterminator="\n")
        parts = [self.prompt, self.output_text, evidence, *sorted(self.options.values())]
        return sha256("\n".join(parts).encode()).hexdigest()[:16]

    def material_html(self, data_note: str) -> str:
        """The prompt and whatever must be read to answer it."""
        parts = [block_html(self.prompt), self.output_html]
        if self.figure:
            parts.append(printing.image_html(self.figure, self.alt))
        if (data := self.data) is not None:
            is_short = len(data) <= ROWS_SHOWN
            shown = data if is_short else data.head(4)
            table = _as_rounded(shown, most=10).to_html(index=False, border=0)
            extent = "" if is_short else f"The first 4 of {len(data):,} rows. "
            parts.append(
                f'<div class="ck-table">{table}</div><p><small>{extent}{data_note}</small></p>'
            )
        return "".join(parts)

    def html(self, heading: str, data_note: str = IN_NOTEBOOK) -> str:
        options = "".join(
            f'<p style="margin:.3em 0 .3em 1.6em;text-indent:-1.6em"><strong>{letter}.</strong>'
            f"&ensp;{inline_html(text)}</p>"
            for letter, text in self.options.items()
        )
        material = self.material_html(data_note)
        return (
            f"<p><strong>{escape(heading)}</strong></p>{material}{options}"
            f'<p style="margin:.6em 0 0"><em>{inline_html(self.instruction)}</em></p>'
        )

    def text(self, heading: str) -> str:
        parts = [heading, self.prompt, self.output_text, self.figure and f"[Figure: {self.alt}]"]
        if (data := self.data) is not None:
            parts.append(data.to_string(index=False, max_rows=ROWS_SHOWN))
        parts.append("\n".join(f"{letter}. {text}" for letter, text in self.options.items()))
        return "\n\n".join(filter(None, [*parts, self.instruction]))


def how_to_get_data(question: object) -> str:
    """The line that gives the table, in a notebook, the name that prompts and hints use for it."""
    variables = vars(sys.modules["__main__"])
    names = [name for name, value in variables.items() if value is question and name[0] != "_"]
    if not names:
        return IN_NOTEBOOK
    line = f"<code>data = {escape(names[-1])}.data</code>"
    return f"To work on the whole table under the name <code>data</code>, run {line} in a cell."


def _printed(output: Any) -> tuple[str, str]:
    if output is None:
        return "", ""
    if isinstance(output, printing.Printable):
        return output._repr_html_(), repr(output)
    if isinstance(output, pd.Series):
        output = output.to_frame(output.name or "")
    if isinstance(output, pd.DataFrame):
        return _printed(printing.Printout([_as_rounded(output, most=4)]))
    return _printed(printing.Printout([printing.Code(str(output))]))


def _as_rounded(table: pd.DataFrame, most: int) -> pd.DataFrame:
    """Print each column to the decimals that it was rounded to, if those are at most `most`."""

    def column_text(column: pd.Series) -> pd.Series:
        if column.dtype.kind == "f":
            for places in range(most + 1):
                if column.round(places).equals(column):
                    return column.map(f"{{:z.{places}f}}".format).where(column.notna(), "")
        return column

    return table.apply(column_text)


def _png(question: Question) -> str:
    from coursekit.plots.style import png_of  # Loads matplotlib, which most questions do not need.

    assert question.figure is not None
    return b64encode(png_of(question.figure)).decode()
