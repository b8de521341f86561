"""A trained CRF segmenter: its alphabet, its known words and its weights."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from fasttag.features.expansion import Expansion
from fasttag.features.scoring import Scorers
from fasttag.files.model_file import ModelFile
from fasttag.helpers import Array, Doubles, Floats, Ids, Mask, Offsets, cached_property, offsets_of
from fasttag.segmenting.alphabet import Alphabet
from fasttag.segmenting.borders import Borders, border_kind, find_wholes
from fasttag.segmenting.character_columns import (
    LABELS,
    SPECIAL_HAN,
    CharacterColumns,
    packed,
    packed_character,
    packed_han,
)
from fasttag.segmenting.native import Decoder, LineCutter
from fasttag.segmenting.segmenter_model import FoundWords, SegmenterModel
from fasttag.segmenting.word_lists import log_probabilities
from fasttag.strings.codes import codes_of
from fasttag.strings.native import Trie
from fasttag.taggers.crf.model import DenseCRF

_STARTS_WORD = np.array([label in "BS" for label in LABELS])
_CACHE_LINE = 64
_HUGE_PAGE = 1 << 21
_FEW_CHARACTERS = 2000
_COMMON = -6  # the log probability from which a listed word is a common one


def _in_one_block(tables: list[Floats]) -> list[Floats]:
    """Copies in one block of huge pages. Each starts on a cache line, so a pair's rows fill just one."""
    sizes = [table.nbytes + -table.nbytes % _CACHE_LINE for table in tables]
    memory = np.empty(sum(sizes) + 2 * _HUGE_PAGE, np.uint8)
    start = -memory.ctypes.data % _HUGE_PAGE
    copies = []
    for table, size in zip(tables, sizes, strict=True):
        copies.append(memory[start : start + table.nbytes].view(np.float32).reshape(table.shape))
        copies[-1][:] = table
        start += size
    return copies


def _described(alphabet: Alphabet, character: str) -> int:
    return packed_character(alphabet, character) | border_kind(character)


def _han_described(alphabet: Alphabet) -> Ids:
    """By code point, for the thousands of ordinary Han characters that it knows; else 0."""
    codes, ids = alphabet.ordinary_han
    described = np.zeros(0x110000, np.int32)
    described[codes] = packed_han(ids) | border_kind("字")
    described[codes_of(SPECIAL_HAN)] = 0
    return described


class CRFSegmenterModel(SegmenterModel):
    def __init__(self, columns: CharacterColumns, crf: DenseCRF) -> None:
        self.alphabet = columns.alphabet
        self.columns = columns
        self.crf = crf
        self._has_cut = False

    @cached_property
    def _decoder(self) -> Decoder:
        """The vocabularies never change, so their scores are folded once, not for each batch."""
        self._has_cut = True
        extractor, weights, plan = self.crf.extractor, self.crf.weights, self.crf.extractor.plan
        scorers = Scorers(plan, extractor.lexicon, extractor.states, weights.states)
        tables = _in_one_block(scorers.word_tables(self.columns.vocabularies))
        folds = [
            (fold.column, [plan.places[k][1] for k in fold.places], table)
            for fold, table in zip(plan.folds, tables, strict=True)
        ]
        return Decoder(self.columns.maker, folds, weights.transitions)

    @cached_property
    def line_cutter(self) -> LineCutter | None:  # type: ignore[override]
        plan = self.crf.extractor.plan
        if plan.pair_lines or plan.has_joint_lines:
            return None
        describe = partial(_described, self.alphabet)
        return LineCutter(self._decoder, describe, _han_described(self.alphabet), find_wholes)

    @cached_property
    def _expansion(self) -> Expansion:
        extractor = self.crf.extractor
        return Expansion(extractor.plan, extractor.lexicon, self.columns.vocabularies)

    def _expanded(self, characters: Ids, borders: Borders) -> Expansion:
        columns = self.columns.of(characters, borders.codes, borders.offsets)
        if len(characters) > _FEW_CHARACTERS:
            return self._expansion.on(columns, borders.offsets)
        cells = [x.take(ids) for x, ids in zip(self.columns.vocabularies, columns, strict=True)]
        every = np.arange(len(characters), dtype=np.int32)
        expansion = Expansion(self.crf.extractor.plan, self.crf.extractor.lexicon, cells)
        return expansion.on([every] * len(cells), borders.offsets)

    def is_worth_compiling(self, characters: int) -> bool:
        """A command that cuts only a few lines ends sooner if it never folds the scores."""
        return self._has_cut or characters > _FEW_CHARACTERS

    def word_starts(self, characters: Ids, borders: Borders) -> Mask:
        extractor, offsets = self.crf.extractor, borders.offsets
        is_quick = self.is_worth_compiling(len(characters)) and not extractor.plan.pair_lines
        self._has_cut = True
        if not is_quick:
            return self.by_lattice(characters, borders)
        joint = None
        if extractor.plan.has_joint_lines:
            expansion = self._expanded(characters, borders)
            features = expansion.features(extractor.plan.joint_lines, extractor.states, offsets)
            joint = features.times(self.crf.weights.states)
        described = packed(characters, borders.codes)
        return self._decoder.word_starts(described, offsets, joint, borders.forced())

    def by_lattice(self, characters: Ids, borders: Borders) -> Mask:
        """The general way, which B lines with macros need."""
        extractor, weights, offsets = self.crf.extractor, self.crf.weights, borders.offsets
        expansion = self._expanded(characters, borders)
        features = expansion.features(extractor.plan.state_lines, extractor.states, offsets)
        scores = features.times(weights.states)
        scores[borders.forced()[:, None] == np.where(_STARTS_WORD, -1, 1)] = -np.inf
        pairs = expansion.pair_features(extractor.pairs, offsets)
        lattice = weights.lattice(scores, offsets, pairs).constrained(None, self.crf.illegal)
        return _STARTS_WORD[lattice.viterbi()[0]]

    @cached_property
    def _trie(self) -> Trie:
        return Trie(*self.alphabet.spelled(self.columns.words.entries))

    @cached_property
    def _scores(self) -> Array:
        words = self.columns.words
        listed = log_probabilities(words.list_costs)
        return np.maximum(listed, log_probabilities(words.training_costs))

    @cached_property
    def _is_common(self) -> Mask:
        return self.columns.words.in_training | (self._scores >= _COMMON)

    @cached_property
    def scored_words(self) -> tuple[Trie, Doubles]:
        return self._trie, self._scores.astype(float, copy=False)

    def known_words(self, characters: Ids, offsets: Offsets) -> FoundWords:
        starts, ends, entries = self._trie.matches(characters, offsets, False)
        scores = self._scores[entries]
        return FoundWords(starts, ends, scores, self._is_common[entries]).where(scores > -np.inf)

    def seen_in_training(self, characters: Ids, offsets: Offsets) -> Mask:
        """It also counts a string whose pairs of characters were all common in the training text."""
        starts, _, entries = self._trie.matches(characters, offsets, False)
        is_pair = np.zeros(len(characters), bool)
        is_pair[starts[entries < self.columns.words.pairs]] = True
        pairs = np.diff(offsets_of(is_pair)[offsets])
        return (pairs == np.diff(offsets) - 1) | super().seen_in_training(characters, offsets)

    def info(self) -> dict[str, Any]:
        words = self.columns.words
        facts: dict[str, Any] = {
            "kind": "crf-segmenter",
            "characters": len(self.alphabet.characters),
            "words": int(words.in_training.sum()),
        }
        if words.has_lists:
            facts["listed_words"] = int(np.count_nonzero(words.list_costs))
        return facts | {key: self.crf.info()[key] for key in ("features", "training", "template")}

    def to_file(self) -> ModelFile:
        file = ModelFile(self.info())
        self.alphabet.put(file)
        file.put_model("tagger", self.crf.to_file())
        self.columns.words.put(file)
        return file
