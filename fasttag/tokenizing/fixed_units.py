"""Splitters with nothing to learn: into characters, or at spaces alone."""

import re
from bisect import bisect_left

import numpy as np

from fasttag._constants import CAPITAL, DIGIT, SMALL, SPACE
from fasttag.helpers import Mask, Offsets
from fasttag.tokenizing.raw import Raw, Tokens
from fasttag.tokenizing.tokenizer import Splits, Tokenizer, splits_of

# A line's end, or stops and closing marks. A pattern that starts with one set is searched faster.
_SENTENCE_END = re.compile('[。！？!?\n\r\u2029](?:(?<=[。！？!?])[。！？!?]*[”’」』）)》"]*)?')
_LINE_END = re.compile("\n")


def sentence_offsets(raw: Raw, tokens: Tokens, end: re.Pattern[str] = _SENTENCE_END) -> Offsets:
    """By default, as Chinese and Japanese end their sentences."""
    ends = np.array([match.end() for match in end.finditer(raw.text)], int)
    following = np.searchsorted(tokens.starts, ends)
    outside_tokens = np.append(0, tokens.ends)[following] <= ends
    return np.unique(np.append(0, following[outside_tokens])).astype(np.int64)


def short_sentence_offsets(text: str, starts: list[int], ends: list[int]) -> list[int]:
    """The same for the tokens of one short text."""
    offsets = {0, len(starts)}
    for match in _SENTENCE_END.finditer(text):
        following = bisect_left(starts, match.end())
        if not following or ends[following - 1] <= match.end():
            offsets.add(following)
    return sorted(offsets)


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
        return tokens, sentence_offsets(raw, tokens)

    return Splits(sentences)


def spaced_words(raw: Raw) -> tuple[Tokens, Offsets]:
    """For text that is tokenised already, a sentence a line."""
    is_filled = ~np.isin(raw.codes, list(map(ord, " \t\n\u3000")))
    tokens = _runs(is_filled, _both(is_filled))
    return tokens, sentence_offsets(raw, tokens, _LINE_END)


def token_edges(unit: str, texts: list[str]) -> tuple[Offsets, Offsets, Offsets]:
    """The tokens' starts and ends, and the sentences' offsets. A blank line follows each text."""
    splits = splits_of(Tokenizer()) if unit == "word" else characters(keeps_latin_whole=False)
    tokens, offsets = splits.sentences(Raw.of(texts))
    return tokens.starts, tokens.ends, offsets
