"""The stage that marks whatever may be in a span, for those who would rather mark too much."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np

from fasttag.corpus import Batch, Column, Strings, Vocabulary, from_sentences
from fasttag.corpus.spans import Spans, encode, letter_first
from fasttag.features.native import lower
from fasttag.helpers import Array, Floats, Ids, Mask, numbered, ranges
from fasttag.pipeline.annotations import Annotations, Labelling
from fasttag.pipeline.stages.base import Parts, Stage
from fasttag.strings.codes import CharacterTable, first_codes, spelled
from fasttag.strings.native import Trie
from fasttag.taggers.by_character import in_pieces
from fasttag.taggers.model import Model
from fasttag.taggers.scoring_model import ScoringModel

_SURE = 0.5
# Another mention that has no telling capital needs this fraction of the threshold.
_OTHER_MENTION = 0.05
_PART = re.compile(r"[A-Z]{2,}(?![a-z])|[^\W\d_][^\W\d_A-Z]*")
_HASHTAG_WEIGHT = 0.1  # a word that stands alone is too readily taken for a name
_is_letter, _is_small = CharacterTable(str.isalpha), CharacterTable(str.islower)


@dataclass(frozen=True, kw_only=True)
class LikelyStage(Stage):
    """Every token whose probability of having one of the types passes the threshold.

    It also marks the other mentions of those in their document.
    """

    model: Model
    types: Collection[str]
    threshold: float
    cuts_words: bool = False

    @classmethod
    def for_parts(cls, parts: Parts) -> Iterator[Stage]:
        """A pipeline has none. A redactor puts them in."""
        return iter(())

    def run(self, annotations: Annotations) -> Labelling:
        words = self.model.inputs(self.inputs(annotations))
        batch, firsts = (
            in_pieces(words, self.model.schema.unit) if self.cuts_words else (words, None)
        )
        types = Vocabulary(self.types)
        kinds = np.zeros(0, np.int32)
        begins = np.zeros(0, bool)
        if batch.token_count:
            probabilities, kinds, begins = self._scores(batch, types)
            kinds = self._with_mentions(batch, probabilities, kinds, begins)
            if firsts is not None:
                kinds, begins = np.maximum.reduceat(kinds, firsts[:-1]), begins[firsts[:-1]]
        spans = _runs(kinds, begins, words, types)
        return Labelling(encode(spans, words.offsets, "BIO"))

    def _scores(self, batch: Batch, types: Vocabulary) -> tuple[Floats, Ids, Mask]:
        """Each token's probability; and if that passes, its type and whether it begins a span."""
        labels = letter_first(self.model.schema.labels)
        label_types = types.find_all(Strings(label[2:] for label in labels))
        wanted = np.flatnonzero(label_types >= 0)
        decoding = cast(ScoringModel, self.model).decode(self.model.with_findings(batch))
        marginals = decoding.marginals_of(wanted)
        self._read_hashtags(batch, wanted, marginals)
        probabilities = np.einsum("ij->i", marginals)  # `sum` is slow on short rows
        likely = np.flatnonzero(probabilities > self.threshold)
        kinds, begins = np.full(len(marginals), -1, np.int32), np.zeros(len(marginals), bool)
        kinds[likely] = label_types[wanted][marginals[likely].argmax(1)]
        opens = np.array([labels[k][0] in "BSU" for k in wanted])
        # Only after a sure name does a new one begin. A doubtful word joins the name after it.
        begins[likely] = marginals[likely][:, opens].sum(1) > _SURE
        begins[likely] &= probabilities[likely - 1] > _SURE
        return probabilities, kinds, begins

    def _read_hashtags(self, batch: Batch, wanted: Array, marginals: Floats) -> None:
        """The words of #AnaSilva or @ana_silva are also read as a sentence, and the likeliest counts."""
        ids, words = batch.words
        is_tag = np.isin(first_codes(*words.to_arrays()), list(b"#@"))
        parts = {k: _PART.findall(words[k]) for k in np.flatnonzero(is_tag).tolist()}
        parts = {k: each for k, each in parts.items() if each}
        if not parts or len(batch.columns) > 1:
            return
        sentences = from_sentences(list(parts.values()))
        own = cast(ScoringModel, self.model).decode(sentences).marginals_of(wanted)
        owners = np.repeat(np.arange(len(parts)), np.diff(sentences.offsets))
        likeliest = own[np.lexsort((-own.sum(1), owners))[sentences.offsets[:-1]]]
        tokens = np.flatnonzero(np.isin(ids, list(parts), kind="table"))
        rows = _HASHTAG_WEIGHT * likeliest[np.searchsorted(list(parts), ids[tokens])]
        is_likelier = rows.sum(1) > marginals[tokens].sum(1)
        marginals[tokens[is_likelier]] = rows[is_likelier]

    def _with_mentions(self, batch: Batch, probabilities: Floats, kinds: Ids, begins: Mask) -> Ids:
        """A name is a word, whatever its case; or a whole span, if the tokens are characters."""
        ids, words = batch.words
        codes, offsets = spelled(words)
        initials = first_codes(codes, offsets)
        if self.model.schema.unit == "word":
            is_word = (_is_letter(initials) > 0) & (np.diff(offsets) > 1)
            starts = np.flatnonzero((kinds >= 0) & is_word[ids])
            ends = starts + 1
        else:
            starts, ends, _ = _runs(kinds, begins, batch, Vocabulary(self.types))
            starts, ends = starts[ends - starts > 1], ends[ends - starts > 1]
        if not len(starts):
            return kinds
        order = np.argsort(-probabilities[starts], kind="stable")  # the trie keeps the first
        starts, ends = starts[order], ends[order]
        firsts, lasts, sources = _mentions(batch, starts, ends)
        sources = starts[sources]
        # At a sentence's start, a capital says nothing.
        is_clear = (probabilities[sources] > _SURE) | ~np.isin(firsts, batch.offsets, kind="table")
        is_clear &= _is_small(initials)[ids[firsts]] == 0
        is_kept = is_clear | (probabilities[firsts] > _OTHER_MENTION * self.threshold)
        borders, tokens = ranges(firsts[is_kept], lasts[is_kept])
        found = kinds.copy()
        found[tokens] = np.repeat(kinds[sources[is_kept]], np.diff(borders))
        return np.where(kinds >= 0, kinds, found)


def _mentions(batch: Batch, starts: Array, ends: Array) -> tuple[Array, Array, Array]:
    """Each occurrence of these runs of tokens in their own documents, and which run it is."""
    ids, words = batch.words
    folded = Vocabulary().add_all(lower(words)).take(ids)
    borders, named = ranges(starts, ends)
    is_in_name = np.zeros(len(words), bool)
    is_in_name[folded[named]] = True
    tokens = np.flatnonzero(is_in_name[folded])
    documents = batch.document_numbers()[np.searchsorted(batch.offsets, tokens, "right") - 1]
    symbols = numbered(documents.astype(np.int64) * len(words) + folded[tokens])[1].astype(np.int32)
    trie = Trie(symbols[np.searchsorted(tokens, named)], borders)
    stretches = np.flatnonzero(np.diff(tokens, prepend=-2, append=-2) != 1).astype(np.int64)
    firsts, lasts, runs = trie.matches(symbols, stretches, True)
    return tokens[firsts], tokens[lasts - 1] + 1, runs


def _runs(kinds: Ids, begins: Mask, batch: Batch, types: Vocabulary) -> Spans:
    is_border = np.ones(len(kinds) + 1, bool)
    is_border[1:-1] = (kinds[1:] != kinds[:-1]) | begins[1:]
    is_border[batch.offsets] = True
    starts, lasts = (np.flatnonzero(x & (kinds >= 0)) for x in (is_border[:-1], is_border[1:]))
    return Spans(starts, lasts + 1, Column(kinds[starts], types))
