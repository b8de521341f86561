from typing import TypeAlias

from fasttag.corpus.strings import Strings
from fasttag.helpers.arrays import Ids, Offsets

# A literal, then strings[ids[token]].
Field: TypeAlias = tuple[bytes, Ids, Strings]

def render(
    source: list[Field],
    offsets: Offsets,
    between_tokens: bytes,
    after_sentence: bytes,
    heads: Strings | None = None,
) -> bytes:
    """Each token as its fields, in order."""

def with_endings(
    text: bytes, spans: Ids, offsets: Offsets, ids: Ids, endings: list[bytes]
) -> bytes:
    """A line a sentence, in which token t is its span of `text` and then endings[ids[t]]."""

def splice(text: bytes, spans: Ids, source: list[Field]) -> bytes:
    """`text` with each field in the place of its span; spans [tokens, fields, 2] are in order.

    Rows lose their trailing white space, and one blank line follows each sentence.
    """
