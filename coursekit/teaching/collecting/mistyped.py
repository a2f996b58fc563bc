"""Whose file it may be, when the ID in it is nobody's."""

from collections.abc import Iterable


def is_one_slip_from(typed: str, real: str) -> bool:
    """One character is wrong, missing or extra, two neighbours are swapped, or zeros are lost."""
    if typed.lstrip("0") == real.lstrip("0"):
        return True
    while typed and real and typed[0] == real[0]:
        typed, real = typed[1:], real[1:]
    while typed and real and typed[-1] == real[-1]:
        typed, real = typed[:-1], real[:-1]
    return max(len(typed), len(real)) <= 1 or (len(typed) == 2 and typed == real[::-1])


def likely_owners(typed: str, without_a_file: Iterable[str]) -> list[str]:
    """Of these plain IDs, those that one slip of the hand would turn into what was typed."""
    return [real for real in without_a_file if typed and is_one_slip_from(typed, real)]
