"""Punctuation for the tokenizer of a treebank that has none, such as one of speech."""

from dataclasses import replace

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.corpus.treebank import Treebank
from fasttag.features.characters import character_class
from fasttag.helpers import Array, Mask, offsets_of
from fasttag.strings.codes import CharacterTable, spelled

_TOKENS_PER_MARK = 200  # a treebank with fewer marks than that has as good as none
_TOKENS_PER_INNER_MARK = 6
_STOPS = [".", ".", "?", ".", "!", ".", "...", "."]
_INNER_MARKS = [*",(,),:,;,", '"', '"', *"“”«»[]-–—/"]
_WIDE_STOPS = [*"。。？。！"]
_WIDE_INNER_MARKS = [*"，、，「」，（）：“”；"]
_OPENING = "(“«["
_SPACED = "-–—/"
# Unicode also counts some signs that stand for words as punctuation.
_is_mark = CharacterTable(lambda x: character_class(x) == "p" and x not in "#%&@§")


def are_punctuation(words: Strings) -> Mask:
    codes, offsets = spelled(words)
    other_counts = np.diff(offsets_of(_is_mark(codes) == 0)[offsets])
    return (other_counts == 0) & (np.diff(offsets) > 0)


def lacks_punctuation(treebank: Treebank) -> bool:
    ids, forms = treebank.tokens
    return bool(_TOKENS_PER_MARK * np.count_nonzero(are_punctuation(forms)[ids]) < len(ids))


def _inserted(column: Column, places: Array, values: list[str]) -> Column:
    vocabulary = Vocabulary.of(column.vocabulary)
    return Column(np.insert(column.ids, places, vocabulary.add_all(Strings(values))), vocabulary)


def _places_and_marks(treebank: Treebank, is_wide: bool) -> tuple[Array, list[str]]:
    """The tokens before which the marks go. Every other sentence stays as it is."""
    offsets = treebank.sentence_tokens
    sentences = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    is_inner = np.append(False, (np.diff(sentences) == 0) & (sentences[1:] % 2 == 0))
    is_inner[1:] &= treebank.space_after[:-1] | is_wide
    is_inner &= np.random.default_rng(0).integers(_TOKENS_PER_INNER_MARK, size=len(is_inner)) == 0
    inner, ends = np.flatnonzero(is_inner), offsets[1::2]
    inner_marks = np.resize(_WIDE_INNER_MARKS if is_wide else _INNER_MARKS, len(inner))
    marks = np.append(inner_marks, np.resize(_WIDE_STOPS if is_wide else _STOPS, len(ends)))
    places = np.append(inner, ends)
    order = np.argsort(places)
    return places[order], marks[order].tolist()


def with_punctuation(treebank: Treebank) -> Treebank:
    """Its tokens alone, with marks among them. Else a tokenizer would glue those to words."""
    is_wide = bool(treebank.space_after.mean() < 0.5)
    places, marks = _places_and_marks(treebank, is_wide)
    opens = np.isin(marks, list(_OPENING)) | (np.isin(marks, ['"']) & (places % 2 == 0))
    space_after = treebank.space_after.copy()
    space_after[places - 1] = (opens | np.isin(marks, list(_SPACED))) & (not is_wide)
    offsets = treebank.sentence_tokens
    return replace(
        treebank,
        words=_inserted(treebank.words, treebank.token_words[places], marks),
        fields={},
        tokens=_inserted(treebank.tokens, places, marks),
        token_words=offsets_of(np.insert(np.diff(treebank.token_words), places, 1)),
        sentence_tokens=offsets + np.searchsorted(places, offsets, "right"),
        space_after=np.insert(space_after, places, ~opens & (not is_wide)),
    )
