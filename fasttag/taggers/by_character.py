"""Labels words with a model that was trained on characters."""

import re
from bisect import bisect_left, bisect_right
from itertools import accumulate, chain

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.corpus.spans import Spans, decode, without_overlaps
from fasttag.helpers import Doubles, Offsets, offsets_of, ranges
from fasttag.strings.codes import CharacterTable, spelled
from fasttag.strings.native import intern_spans
from fasttag.strings.scripts import unit_of
from fasttag.taggers.function_words import FUNCTION_WORDS, without_function_words
from fasttag.taggers.model import Model
from fasttag.taggers.scoring_model import ScoringModel
from fasttag.taggers.sentence_spans import FindsSpans, FoundSpan

_PIECES = {"character": r"\S|\s+$", "ideograph": r"[0-9A-Za-z]+|\S|\s+$"}
_is_space = CharacterTable(str.isspace)
_is_latin = CharacterTable(lambda character: character.isascii() and character.isalnum())


def must_cut(model: Model, words: Strings) -> bool:
    """Whether the model reads characters, but these distinct tokens are words."""
    return model.schema.unit != "word" and model.schema.columns == 1 and unit_of(words) == "word"


def _pieces_of(words: Strings, unit: str) -> tuple[Column, Offsets]:
    """What _PIECES finds in each word, and the words' offsets among those."""
    codes, offsets = spelled(words)
    is_space = _is_space(codes) > 0
    filled_before = offsets_of(~is_space)
    is_trailing = filled_before[:-1] == np.repeat(filled_before[offsets[1:]], np.diff(offsets))
    is_latin = (_is_latin(codes) > 0) & (unit == "ideograph")
    goes_on = np.zeros(len(codes) + 1, bool)
    goes_on[1:-1] = (is_latin[:-1] & is_latin[1:]) | is_trailing[:-1]
    goes_on[offsets] = False
    is_kept = ~is_space | is_trailing
    starts = np.flatnonzero(is_kept & ~goes_on[:-1])
    ends = np.flatnonzero(is_kept & ~goes_on[1:]) + 1
    return Column(*intern_spans(codes, starts, ends)), np.searchsorted(starts, offsets)


def in_pieces(batch: Batch, unit: str) -> tuple[Batch, Offsets]:
    """With a token for each piece, and each word's offset among them."""
    ids, words = batch.words
    pieces, starts = _pieces_of(words, unit)
    firsts, places = ranges(starts[ids], starts[ids + 1])
    column = Column(pieces.ids.take(places), pieces.vocabulary)
    return Batch((column,), firsts[batch.offsets], documents=batch.documents), firsts


def labels_by_character(
    model: Model, batch: Batch, with_probabilities: bool = False
) -> tuple[Column, Doubles | None]:
    """A span grows to the words that it touches. Any other label is that of a word's first piece.

    A span keeps the probability that it had before it grew.
    """
    cut, firsts = in_pieces(batch, model.schema.unit)
    labels, probabilities = model.span_labels(cut, with_probabilities)
    if model.schema.scheme is None:
        return labels._replace(ids=labels.ids[firsts[:-1]]), None
    if (
        isinstance(model, ScoringModel)
        and not model.document_readers
        and model.schema.scheme != "IO"
    ):
        ids, words = batch.words
        is_function_word = np.zeros(cut.token_count, bool)
        is_function_word[firsts[:-1][(FUNCTION_WORDS.find_all(words) >= 0)[ids]]] = True
        labels, probabilities = without_function_words(
            model, cut, labels, probabilities, is_function_word
        )
    found = decode(labels, cut.offsets)
    first_words = np.searchsorted(firsts, found.starts, "right") - 1
    grown = Spans(first_words, np.searchsorted(firsts, found.ends), found.types)
    spans = without_overlaps([grown], found.types.vocabulary)
    if probabilities is not None:
        size = len(firsts)
        keys = (x.starts * size + x.ends for x in (grown, spans))
        probabilities = probabilities[np.searchsorted(*keys)]
    return model.encoded(spans, batch), probabilities


class SpansByCharacter:
    """The same spans, for one sentence."""

    def __init__(self, finder: FindsSpans, unit: str) -> None:
        self._finder = finder
        self._pieces_of = re.compile(_PIECES[unit]).findall

    def spans(self, words: list[str]) -> list[FoundSpan] | None:
        pieces = list(map(self._pieces_of, words))
        found = self._finder.spans(list(chain.from_iterable(pieces)))
        if not found:
            return found
        firsts = [0, *accumulate(map(len, pieces))]
        grown = [
            (kind, bisect_right(firsts, start) - 1, bisect_left(firsts, end), probability)
            for kind, start, end, probability in found
        ]
        if any(FUNCTION_WORDS.id_of(words[end - 1]) >= 0 for _, _, end, _ in grown):
            return None
        kept: list[FoundSpan] = []
        for span in sorted(grown, key=lambda span: (span[1], -span[2])):
            if not kept or span[1] >= kept[-1][2]:
                kept.append(span)
        return kept
