"""Segments with a CRF that labels each character: the first, a middle or the last of its word, or all of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fasttag.corpus import Column, Corpus, Strings, Vocabulary, batch_of
from fasttag.corpus.batch import Batch, concatenate
from fasttag.corpus.codes import codes_of
from fasttag.corpus.spans import character_labels
from fasttag.corpus.stored import get_strings, put_strings
from fasttag.errors import FasttagError
from fasttag.features.expansion import Expansion
from fasttag.features.scoring import Scorers
from fasttag.files.model_file import ModelFile, require
from fasttag.files.saved import get_inner, model_of, with_model
from fasttag.helpers import Array, Ids, Mask, Offsets, offsets_of, ranges, runs
from fasttag.helpers.options import check_count
from fasttag.optim.supervise import Listener
from fasttag.taggers import CRF
from fasttag.taggers.crf.model import DenseCRF
from fasttag.text._segment import word_starts
from fasttag.text.alphabet import Alphabet
from fasttag.text.borders import Borders
from fasttag.text.character_columns import CharacterColumns
from fasttag.text.segmenter import Segmenter, SegmenterModel

_FOLDS = 10
_LABELS = list("BEMS")
_STARTS_WORD = np.array([label in "BS" for label in _LABELS])


def _entries(alphabet: Alphabet, words: Strings, characters: Ids) -> Vocabulary:
    """The pairs of characters that occur twice or are words, and then the longer words."""
    size = len(alphabet.characters)
    pairs, counts = np.unique(characters[:-1] * np.int64(size) + characters[1:], return_counts=True)
    common = pairs[np.argsort(-counts, kind="stable")[: np.count_nonzero(counts > 1)]]
    halves = np.stack(np.divmod(common, size), axis=1).astype(np.int32).ravel()
    pair_texts = alphabet.characters.joined(halves, np.arange(0, len(halves) + 1, 2), b"")
    entries = Vocabulary.of(pair_texts)
    entries.add_all(Strings(sorted((word for word in words if len(word) > 1), key=len)))
    return entries


class CRFSegmenterModel(SegmenterModel):
    def __init__(self, alphabet: Alphabet, columns: CharacterColumns, crf: DenseCRF) -> None:
        self.alphabet, self.columns, self.crf = alphabet, columns, crf
        plan, lexicon = crf.extractor.plan, crf.extractor.lexicon
        self.expansion = Expansion(plan, lexicon, columns.vocabularies)
        # The vocabularies never change, so their scores are folded once, not for each batch.
        scorers = Scorers(plan, lexicon, crf.extractor.states, crf.weights.states)
        self._folded = scorers.word_tables(columns.vocabularies)

    def word_starts(self, characters: Ids, borders: Borders) -> Mask:
        extractor, weights, offsets = self.crf.extractor, self.crf.weights, borders.offsets
        columns, plan = self.columns.of(characters, borders.codes, offsets), extractor.plan
        forced = np.zeros(len(characters), np.int8)
        forced[borders.cuts], forced[borders.joins] = 1, -1
        expansion, joint = self.expansion.on(columns, offsets), None
        if plan.pair_lines:
            return self.by_lattice(expansion, offsets, forced)
        if plan.has_joint_lines:
            features = expansion.features(plan.joint_lines, extractor.states, offsets)
            joint = features.times(weights.states)
        folds = [
            (columns[fold.column], [plan.places[k][1] for k in fold.places], table)
            for fold, table in zip(plan.folds, self._folded, strict=True)
        ]
        return word_starts(folds, offsets, joint, weights.transitions, forced)

    def by_lattice(self, expansion: Expansion, offsets: Offsets, forced: Array) -> Mask:
        """The general way, which B lines with macros need."""
        extractor, weights = self.crf.extractor, self.crf.weights
        features = expansion.features(extractor.plan.state_lines, extractor.states, offsets)
        scores = features.times(weights.states)
        scores[forced[:, None] == np.where(_STARTS_WORD, -1, 1)] = -np.inf
        pairs = expansion.pair_features(extractor.pairs, offsets)
        lattice = weights.lattice(scores, offsets, pairs).constrained(None, self.crf.illegal)
        return _STARTS_WORD[lattice.viterbi()[0]]

    def known_words(self, characters: Ids, offsets: Offsets) -> tuple[Array, Array]:
        return self.columns.known_words(characters, offsets)

    def info(self) -> dict[str, Any]:
        characters, words = len(self.alphabet.characters), int(self.columns.is_word.sum())
        inner = {key: self.crf.info()[key] for key in ("features", "training", "template")}
        return {"kind": "crf-segmenter", "characters": characters, "words": words} | inner

    def to_file(self) -> ModelFile:
        file = ModelFile(self.info())
        self.alphabet.put(file)
        file.put_model("tagger", self.crf.to_file())
        put_strings(file, "entries", self.columns.entries)
        file.put_ids("entries.is_word", self.columns.is_word)
        return file


@dataclass(kw_only=True, eq=False)
class CRFSegmenter(Segmenter[CRFSegmenterModel]):
    """It also finds words that it has never seen.

    crf: an untrained CRF, for its options. Here its defaults are the template "seg", 25 epochs
        and a dropout of 0.5.
    variants: characters to read as others, such as traditional ones as simplified.
    """

    _kind = "crf-segmenter"

    crf: CRF = field(default_factory=CRF)
    variants: Mapping[str, str] = field(default_factory=dict, repr=False)

    def fit(
        self,
        corpus: Corpus,
        *,
        dev: Corpus | None = None,
        threads: int | None = None,
        progress: Listener | None = None,
    ) -> CRFSegmenter:
        """Learn from a corpus's words. The other arguments are those of `Tagger.fit`."""
        batch, crf = batch_of(corpus), self._crf_with_defaults()
        if not batch.token_count:
            raise FasttagError("no training tokens")
        ids, words = batch.words
        alphabet = Alphabet.of(words, self.variants)
        plain = alphabet.plain_words(words)
        entries = _entries(alphabet, plain, alphabet.ids(_characters(batch)[0]))
        found = entries.find_all(plain)[ids] + 1
        totals = np.bincount(found, minlength=len(entries) + 1)[1:]
        columns, parts = CharacterColumns(alphabet, entries, totals > 0), []
        # Each tenth gets its known words from the rest, as for a tagger's lexicon.
        for a, b in runs(batch.offsets, -(-batch.token_count // _FOLDS)):
            in_fold = found[batch.offsets[a] : batch.offsets[b]]
            counts = np.bincount(in_fold, minlength=len(entries) + 1)[1:]
            parts.append(_labelled(batch[a:b], alphabet, columns, totals > counts))
        held_out = Corpus(_labelled(batch_of(dev), alphabet, columns, None)) if dev else None
        crf.fit(Corpus(concatenate(parts)), dev=held_out, threads=threads, progress=progress)
        return with_model(self, CRFSegmenterModel(alphabet, columns, model_of(crf).dense()))

    def _crf_with_defaults(self) -> CRF:
        crf = replace(self.crf, template=self.crf.template or "seg")
        if crf.sparse or crf.order > 1 or crf.recognizer:
            raise FasttagError(
                "a segmenter's CRF must be dense, of order 1 and without a recognizer"
            )
        if crf.hidden or crf.vectors:
            raise FasttagError("a segmenter's CRF takes no hidden layer and no vectors")
        if crf.trainer == "adagrad":  # more dropout than for tagging finds more new words
            crf.epochs = crf.epochs or 25
            crf.dropout = 0.5 if crf.dropout is None else crf.dropout
        return crf

    def pruned(self, features: int) -> CRFSegmenter:
        """A smaller copy, with the same user words: see `CRF.pruned`."""
        check_count("features", features)
        model, smaller = self._model, replace(self)
        smaller._user.update(self._user)
        crf = model.crf.pruned(features)
        return with_model(smaller, CRFSegmenterModel(model.alphabet, model.columns, crf))

    @classmethod
    def _from_file(cls, file: ModelFile) -> CRFSegmenter:
        tagger = get_inner(file, "tagger", CRF)
        facts = tagger.info()
        plain = facts["template"] and not (tagger.recognizer or tagger.hidden or facts["sparse"])
        fits = facts["labels"] == _LABELS and facts["columns"] <= 7
        require(plain and fits, "its CRF does not fit")
        alphabet, entries = Alphabet.get(file), get_strings(file, "entries", Strings)
        is_word = file.ids("entries.is_word", 2, len(entries)) > 0
        columns = CharacterColumns(alphabet, entries, is_word)
        segmenter = cls(crf=replace(tagger), variants=dict(alphabet.given_variants))
        segmenter._read_user_words(file)
        return with_model(segmenter, CRFSegmenterModel(alphabet, columns, model_of(tagger).dense()))


def _characters(batch: Batch) -> tuple[Ids, Offsets]:
    """The code points of the words, and each word's offset among them."""
    ids, texts = batch.words.ids, list(batch.words.vocabulary)
    borders = offsets_of(np.array(list(map(len, texts)), int))
    offsets, places = ranges(borders[ids], borders[ids + 1])
    return codes_of("".join(texts))[places], offsets


def _labelled(
    batch: Batch, alphabet: Alphabet, columns: CharacterColumns, is_word: Mask | None
) -> Batch:
    codes, words = _characters(batch)
    offsets = np.unique(words[batch.offsets])
    ids = columns.of(alphabet.ids(codes), codes, offsets, is_word)
    named = map(Column.from_strings, columns.vocabularies, ids)
    inputs = (column.between(0, len(codes)) for column in named)
    return Batch(tuple(inputs), offsets, character_labels(words))
