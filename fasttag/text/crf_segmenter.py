"""Segments with a CRF that labels each character: the first, a middle or the last of its word, or all of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fasttag.corpus.codes import codes_of
from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.stored import get_strings, put_strings
from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.errors import FasttagError
from fasttag.evaluation.segmentation import character_labels
from fasttag.features.expansion import Expansion
from fasttag.features.scoring import Scorers
from fasttag.files.model_file import ModelFile, require
from fasttag.files.saved import get_inner, put_inner
from fasttag.helpers.arrays import Array, Ids, Mask, Offsets, offsets_of, ranges, runs
from fasttag.optim.supervise import Listener
from fasttag.taggers import CRF
from fasttag.text._segment import word_starts
from fasttag.text.alphabet import Alphabet
from fasttag.text.borders import Borders
from fasttag.text.character_columns import CharacterColumns
from fasttag.text.segmenter import Segmenter

_FOLDS = 10
_LABELS = list("BEMS")
_STARTS_WORD = np.array([label in "BS" for label in _LABELS])


def _entries(alphabet: Alphabet, words: Strings, characters: Ids) -> Vocabulary:
    """The pairs of characters that occur twice or are words, and then the longer words."""
    size = len(alphabet.characters)
    pairs, counts = np.unique(characters[:-1] * np.int64(size) + characters[1:], return_counts=True)
    common = pairs[np.argsort(-counts, kind="stable")[: np.count_nonzero(counts > 1)]]
    halves = np.stack(np.divmod(common, size), axis=1).astype(np.int32).ravel()
    entries = Vocabulary.of(
        alphabet.characters.joined(halves, np.arange(0, len(halves) + 1, 2), b"")
    )
    entries.add_all(Strings(sorted((word for word in words if len(word) > 1), key=len)))
    return entries


@dataclass(kw_only=True, eq=False)
class CRFSegmenter(Segmenter):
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
        if not isinstance(corpus, Corpus):
            raise TypeError("fit takes a Corpus: see fasttag.read and Corpus.from_sentences")
        if not corpus.token_count:
            raise FasttagError("no training tokens")
        ids, words = corpus._columns[0]
        alphabet = Alphabet.of(words, self.variants)
        plain = alphabet.plain_words(words)
        entries = _entries(alphabet, plain, alphabet.ids(_characters(corpus)[0]))
        found = entries.find_all(plain)[ids] + 1
        totals = np.bincount(found, minlength=len(entries) + 1)[1:]
        columns, parts = CharacterColumns(alphabet, entries, totals > 0), []
        # Each tenth gets its known words from the rest, as for a tagger's lexicon.
        for a, b in runs(corpus._offsets, -(-corpus.token_count // _FOLDS)):
            own = np.bincount(
                found[corpus._offsets[a] : corpus._offsets[b]], minlength=len(entries) + 1
            )[1:]
            parts.append(_labelled(corpus[a:b], alphabet, columns, totals > own))
        crf = replace(self.crf, template=self.crf.template or "seg")
        if crf.sparse or crf.order > 1:
            raise FasttagError("a segmenter's CRF must be dense and of order 1")
        if crf.trainer == "adagrad":  # more dropout than for tagging finds more new words
            crf = replace(
                crf, epochs=crf.epochs or 25, dropout=0.5 if crf.dropout is None else crf.dropout
            )
        held_out = _labelled(dev, alphabet, columns, None) if dev else None
        self._use(
            alphabet,
            columns,
            crf.fit(sum(parts[1:], parts[0]), dev=held_out, threads=threads, progress=progress),
        )
        return self

    def pruned(self, features: int) -> CRFSegmenter:
        """A smaller copy: see `CRF.pruned`."""
        smaller = CRFSegmenter(crf=self.crf, variants=self.variants)
        smaller._use(self._alphabet, self._columns, self._tagger.pruned(features))
        return smaller

    def info(self) -> dict[str, Any]:
        characters, inner = len(self._alphabet.characters), self._tagger.info()
        sizes = {
            "kind": self._kind,
            "characters": characters,
            "words": int(self._columns.is_word.sum()),
        }
        return sizes | {key: inner[key] for key in ("features", "training", "template")}

    def _use(self, alphabet: Alphabet, columns: CharacterColumns, tagger: CRF) -> None:
        self._trained, self._columns, self._tagger = alphabet, columns, tagger
        model = self._model = tagger._model.dense()
        extractor, weights = model.extractor, model.weights
        # The vocabularies never change, so their scores are folded once, not for each batch.
        self._expansion = Expansion(extractor.plan, extractor.lexicon, columns.vocabularies)
        self._folded = Scorers(
            extractor.plan, extractor.lexicon, extractor.states, weights.states
        ).word_tables(columns.vocabularies)

    def _word_starts(self, characters: Ids, borders: Borders) -> Mask:
        extractor, weights, offsets = self._model.extractor, self._model.weights, borders.offsets
        columns, plan = self._columns.of(characters, borders.codes, offsets), extractor.plan
        forced = np.zeros(len(characters), np.int8)
        forced[borders.cuts], forced[borders.joins] = 1, -1
        expansion, joint = self._expansion.on(columns, offsets), None
        if plan.pair_lines:
            return self._by_lattice(expansion, offsets, forced)
        if plan.has_joint_lines:
            joint = expansion.features(plan.joint_lines, extractor.states, offsets).times(
                weights.states
            )
        folds = [
            (columns[fold.column], [plan.places[k][1] for k in fold.places], table)
            for fold, table in zip(plan.folds, self._folded, strict=True)
        ]
        return word_starts(folds, offsets, joint, weights.transitions, forced)

    def _by_lattice(self, expansion: Expansion, offsets: Offsets, forced: Array) -> Mask:
        """The general way, which B lines with macros need."""
        extractor, weights = self._model.extractor, self._model.weights
        scores = expansion.features(extractor.plan.state_lines, extractor.states, offsets).times(
            weights.states
        )
        scores[forced[:, None] == np.where(_STARTS_WORD, -1, 1)] = -np.inf
        lattice = weights.lattice(
            scores, offsets, expansion.pair_features(extractor.pairs, offsets)
        )
        return _STARTS_WORD[lattice.constrained(None, self._tagger._illegal).viterbi()[0]]

    def _known_words(self, characters: Ids, offsets: Offsets) -> tuple[Array, Array]:
        return self._columns.known_words(characters, offsets)

    def _to_file(self) -> ModelFile:
        file = self._new_file()
        put_inner(file, "tagger", self._tagger)
        put_strings(file, "entries", self._columns.entries)
        file.put_ids("entries.is_word", self._columns.is_word)
        return file

    @classmethod
    def _from_file(cls, file: ModelFile) -> CRFSegmenter:
        segmenter, tagger, entries = (
            cls(),
            get_inner(file, "tagger", CRF),
            get_strings(file, "entries", Strings),
        )
        plain = tagger.info()["template"] and not (
            tagger._model.recognizer or tagger.info()["sparse"]
        )
        require(
            plain and tagger.labels == _LABELS and tagger._schema.columns <= 7,
            "its CRF does not fit",
        )
        segmenter._get_shared(file)
        is_word = file.ids("entries.is_word", 2, len(entries)) > 0
        segmenter._use(
            segmenter._alphabet, CharacterColumns(segmenter._alphabet, entries, is_word), tagger
        )
        return segmenter


def _characters(corpus: Corpus) -> tuple[Ids, Offsets]:
    """The code points of the words, and each word's offset among them."""
    ids, texts = corpus._columns[0].ids, list(corpus._columns[0].vocabulary)
    borders = offsets_of(np.array(list(map(len, texts)), int))
    offsets, places = ranges(borders[ids], borders[ids + 1])
    return codes_of("".join(texts))[places], offsets


def _labelled(
    corpus: Corpus, alphabet: Alphabet, columns: CharacterColumns, is_word: Mask | None
) -> Corpus:
    codes, words = _characters(corpus)
    offsets = np.unique(words[corpus._offsets])
    ids = columns.of(alphabet.ids(codes), codes, offsets, is_word)
    inputs = (
        Column.from_strings(names, own).between(0, len(own))
        for own, names in zip(ids, columns.vocabularies, strict=True)
    )
    return Corpus(tuple(inputs), offsets, character_labels(words))
