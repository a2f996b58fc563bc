"""Spelling out symbols where the output cannot hold them, so that χ² is printed as chi2.

On Windows, output that is redirected to a file or a pipe is in a code page such as cp1252, which
has no Greek letters. Python would stop at the first one with a UnicodeEncodeError.
"""

import codecs
import io
import re
import sys
import unicodedata

_HANDLER = "coursekit-spelling"
_WORDS = {"Σ": "sum", "√": "sqrt", "∞": "infinity", "∫": "integral"}
_SIGNS = {
    **{"−": "-", "–": "-", "—": "--", "×": "*", "·": "*", "±": "+/-", "→": "->", "…": "..."},
    **{"≥": ">=", "≤": "<=", "≈": "~=", "≠": "!=", "●": "#", "○": ".", "†": "+"},
    **{"“": '"', "”": '"', "‘": "'", "’": "'", "′": "'"},
}
_ACCENTS = {"\u0302": "_hat", "\u0303": "_tilde", "\u0304": "_bar"}
_SUBSCRIPTS = re.compile("[₀-₎ₐ-ₜᵢ-ᵥⱼ]+")
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴-⁾ᵀ]+")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-")


def _as_word(word: str, text: str, start: int, end: int) -> str:
    """A symbol's name, kept apart from its neighbours, so that ρu does not become rhou."""
    before, after = text[:start][-1:], text[end : end + 1]
    if before.isascii() and before.isalnum():
        word = f" {word}"
    if after.isalnum() and not (_SUBSCRIPTS.match(after) or _SUPERSCRIPTS.match(after)):
        word = f"{word} "
    return word


def _spelling_at(text: str, start: int) -> tuple[str, int]:
    """How to write the symbol that starts here, and where it ends."""
    if text.startswith("χ²", start):
        return "chi2", start + 2
    for pattern, mark in ((_SUBSCRIPTS, "_"), (_SUPERSCRIPTS, "^")):
        if run := pattern.match(text, start):
            plain = _plain(run[0])
            is_simple = re.fullmatch(r"-?\w+|\(.*\)", plain)
            return mark + (plain if is_simple else f"({plain})"), run.end()
    symbol, end = text[start], start + 1
    if symbol in _SIGNS | _ACCENTS:
        return (_SIGNS | _ACCENTS)[symbol], end
    if symbol in _WORDS:
        return _as_word(_WORDS[symbol], text, start, end), end
    name = unicodedata.name(symbol, "").replace("LAMDA", "LAMBDA")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        word = greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
        return _as_word(word, text, start, end), end
    letter, *accents = list(unicodedata.normalize("NFD", symbol))
    if letter.isascii():
        # Alone, ŷ is a fitted value. Inside a word, the accent is part of somebody's name.
        neighbours = text[:start][-1:] + text[end : end + 1]
        if any(each.isascii() and each.isalpha() for each in neighbours):
            return letter, end
        return letter + "".join(_ACCENTS.get(accent, "") for accent in accents), end
    return symbol.encode("ascii", "backslashreplace").decode(), end


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return _spelling_at(error.object, error.start)


codecs.register_error(_HANDLER, _spell)


def for_output(text: str) -> str:
    """The text, with the symbols that standard output cannot hold spelled out."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _HANDLER).decode(encoding)


class SpelledWhenPrinted:
    """For a result whose `repr` has symbols. That stays as it is, since files store it."""

    def __str__(self) -> str:
        return for_output(repr(self))


def spell_on_standard_streams(*, even_in_unicode: bool = False) -> None:
    """Cover the tables and sentences inside a result too, which Python prints without our help.

    Only text that could not have been written is affected, and a handler that the user chose
    stays. Unicode lacks nothing but the stray bytes in a damaged file name.
    """
    for stream, usual in ((sys.stdout, "strict"), (sys.stderr, "backslashreplace")):
        if not isinstance(stream, io.TextIOWrapper) or stream.closed:
            continue
        is_unicode = codecs.lookup(stream.encoding).name.startswith("utf")
        if stream.errors in (usual, "surrogateescape") and (even_in_unicode or not is_unicode):
            stream.reconfigure(errors=_HANDLER)
