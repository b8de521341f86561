from collections.abc import Callable

from fasttag.helpers import Array, Ids, Offsets

def cut_atoms(classes: Array, glued: Array, joins: Array) -> tuple[Offsets, Offsets]:
    """Starts and ends. Class 0 is white space, and joins[a, b] keeps two classes together."""

def gap_kinds(codes: Ids, starts: Offsets, ends: Offsets, breaking_newlines: int) -> Offsets:
    """After each span: 0 no white space, 1 one character of it, 2 more, 3 a paragraph's end."""

def short_atoms(
    text: str,
    joins: Array,
    breaking_newlines: int,
    known: bytearray,
    class_of: Callable[[str], int],
) -> tuple[list[int], list[int], list[int], list[int]] | None:
    """The fields of `Spans` for one text, or None if `joins` lacks a character's class.

    `known` keeps the answers of `class_of`, by code point.
    """
