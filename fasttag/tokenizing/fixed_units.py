"""Splitters with nothing to learn: into characters, or at spaces alone."""

import numpy as np

from fasttag._constants import CAPITAL, DIGIT, SMALL, SPACE
from fasttag.helpers import Mask, Offsets
from fasttag.tokenizing.native import sentences_at_stops
from fasttag.tokenizing.raw import Raw, Tokens
from fasttag.tokenizing.tokenizer import Splits, Tokenizer, splits_of


def _runs(is_filled: Mask, goes_on: Mask) -> Tokens:
    """`goes_on` has one more item, and says whether a character belongs with the one before."""
    starts = np.flatnonzero(is_filled & ~goes_on[:-1])
    return Tokens(starts, np.flatnonzero(is_filled & ~goes_on[1:]) + 1)


def _both(mask: Mask) -> Mask:
    return np.append(mask, False) & np.append(False, mask)


def characters(keeps_latin_whole: bool) -> Splits:
    """For a model that was trained on a character a row."""

    def sentences(raw: Raw) -> tuple[Tokens, Offsets]:
        goes_on = raw.glued
        if keeps_latin_whole:
            goes_on = goes_on | _both(np.isin(raw.kinds, [SMALL, CAPITAL, DIGIT]))
        tokens = _runs(raw.kinds != SPACE, goes_on)
        return tokens, sentences_at_stops(raw, tokens.starts, tokens.ends)

    return Splits(sentences)


def spaced_words(raw: Raw) -> tuple[Tokens, Offsets]:
    """For text that is tokenised already, a sentence a line."""
    is_filled = ~np.isin(raw.codes, list(map(ord, " \t\n\u3000")))
    tokens = _runs(is_filled, _both(is_filled))
    after_lines = np.searchsorted(tokens.starts, np.flatnonzero(raw.codes == ord("\n")))
    return tokens, np.unique(np.append(0, after_lines)).astype(np.int64)


def token_edges(unit: str, texts: list[str]) -> tuple[Offsets, Offsets, Offsets]:
    """The tokens' starts and ends, and the sentences' offsets. A blank line follows each text."""
    splits = splits_of(Tokenizer()) if unit == "word" else characters(keeps_latin_whole=False)
    tokens, offsets = splits.sentences(Raw.of(texts))
    return tokens.starts, tokens.ends, offsets
