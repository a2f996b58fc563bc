"""Options as students name them: by letter, as printed, or by a part that only one has."""

import re
from collections.abc import Collection, Mapping
from string import ascii_uppercase as LETTERS
from typing import Any

import numpy as np
import pandas as pd

from coursekit.exercises.answers import takes_one
from coursekit.exercises.unreadable import UnreadableError, a_type, refusal

_NEGATIONS = {"no", "not", "non", "none", "never", "neither", "nor", "cannot", "without", "nothing"}
_SMALL_WORDS = {
    "a",
    "an",
    "the",
    "is",
    "are",
    "it",
    "its",
    "of",
    "in",
    "on",
    "or",
    "and",
    "to",
    "by",
    "for",
    "that",
    "with",
}


def read_letters(form: Mapping[str, Any], raw: Any) -> list[str]:
    options = {letter: _words(text) for letter, text in zip(LETTERS, form["options"], strict=False)}
    chosen: set[str] = set()
    for item in _items(raw):
        is_number = isinstance(item, int | float | np.number) and not isinstance(item, bool)
        text = f"{item:g}" if is_number else item
        letters = _letters_in(text, options) if isinstance(text, str) else None
        if not letters and not isinstance(item, str):
            raise UnreadableError(f'Give a letter in quotes, such as "A", not {a_type(item)}.')
        if not letters:
            raise refusal("not_an_option", text=item.strip(), last=max(options))
        chosen |= letters
    if not chosen:
        raise UnreadableError("That is empty. Give the letter of an option, in quotes.")
    if takes_one(form) and len(chosen) > 1:
        raise refusal("only_one")
    return sorted(chosen)


def _items(raw: Any) -> list[Any]:
    if isinstance(raw, pd.Series) and raw.dtype == bool:
        return list(raw.index[raw])
    if (
        isinstance(raw, pd.Series)
        and raw.index.inferred_type == "string"
        and raw.dtype.kind in "if"
    ):
        return list(raw.index)
    is_container = isinstance(raw, Collection) and not isinstance(
        raw, str | bytes | Mapping | pd.DataFrame
    )
    return list(raw) if is_container else [raw]


def _letters_in(text: str, options: Mapping[str, list[str]]) -> set[str] | None:
    if letter := _one_option(text, options):
        return {letter}
    for separator in (r"(?i)[,;+&\n]|\band\b", r"(?i)[,;+&\s]|\band\b"):
        parts = [part for part in re.split(separator, text) if _words(part)]
        found = [_one_option(part, options) or _run_of_letters(part, options) for part in parts]
        # Single words are names only when each is a whole name, or else any sentence would do.
        are_whole = "s]" not in separator or all(
            _words(p) in options.values() or _run_of_letters(p, options) for p in parts
        )
        if parts and all(found) and are_whole:
            return set("".join(found))
    return None


def _one_option(text: str, options: Mapping[str, list[str]]) -> str:
    words = _words(text)
    words = words[1:] if words[:1] == ["option"] and len(words) > 1 else words
    if len(words) == 1 and words[0].upper() in options:
        return words[0].upper()
    if exact := [letter for letter, name in options.items() if name == words]:
        return exact[0] if len(exact) == 1 else ""
    if words and words[0].upper() in options and _is_part(words[1:], options[words[0].upper()]):
        return words[0].upper()
    having = [
        letter
        for letter, name in options.items()
        if _is_part(words, name, may_lose_a_negation=True)
    ]
    return having[0] if len(having) == 1 and _is_part(words, options[having[0]]) else ""


def _is_part(words: list[str], name: list[str], may_lose_a_negation: bool = False) -> bool:
    """A part must keep any negation before it: “bias” is no name for “No bias”."""
    if not set(words) - _SMALL_WORDS:
        return False
    starts = [i for i in range(len(name)) if name[i : i + len(words)] == words]
    return any(may_lose_a_negation or not _NEGATIONS & set(name[:i]) for i in starts)


def _run_of_letters(text: str, options: Mapping[str, list[str]]) -> str:
    letters = "".join(_words(text)).upper()
    return letters if set(letters) <= options.keys() else ""


def _words(text: str) -> list[str]:
    plain = text.lower().replace("skedast", "scedast").replace("−", "-").replace("n't", " not")
    return re.findall(r"(?<!\w)-?\d+(?:\.\d+)?(?!\w)|\w+|[<>=≤≥≠^/]", re.sub(r"[_{}\\]", "", plain))
