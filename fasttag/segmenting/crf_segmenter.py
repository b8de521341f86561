"""Segments with a CRF that labels each character: the first, a middle or the last of its word, or all of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np

from fasttag.corpus import Batch, Column, Corpus, Vocabulary, batch_of
from fasttag.corpus.batch import concatenate
from fasttag.corpus.spans import character_labels
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile, require
from fasttag.files.saved import get_inner, model_of, with_model
from fasttag.helpers import Ids, Offsets, ranges, runs
from fasttag.helpers.options import check_count
from fasttag.optim.supervise import Listener
from fasttag.segmenting.alphabet import Alphabet
from fasttag.segmenting.character_columns import LABELS, CharacterColumns
from fasttag.segmenting.crf_segmenter_model import CRFSegmenterModel
from fasttag.segmenting.known_words import KnownWords
from fasttag.segmenting.segmenter import Segmenter
from fasttag.segmenting.word_lists import WordList, WordLists, check_word_lists
from fasttag.strings.codes import spelled
from fasttag.taggers import CRF

_FOLDS = 10


@dataclass(kw_only=True, eq=False)
class CRFSegmenter(Segmenter[CRFSegmenterModel]):
    """A segmenter that labels each character with a CRF. It also finds words that it has never
    seen.

    Args:
        crf: An untrained `CRF`, for its options. Here its defaults are the template "seg" (or
            "seg-lists" with word lists), 25 epochs and a dropout of 0.5.
        variants: Characters to read as others, such as traditional ones as simplified.
        word_lists: Words from elsewhere, which it learns how far to trust. Each list is a
            dictionary file, a mapping from words to frequencies, or a collection of words. The
            model keeps them, so another segmenter's `word_lists` serves too.

    Example:
        >>> import fasttag
        >>> corpus = fasttag.Corpus.from_sentences([["我们", "去", "北京"], ["他们", "去", "上海"]])
        >>> fasttag.CRFSegmenter().fit(corpus).cut("他们去北京")
        ['他们', '去', '北京']
    """

    _kind = "crf-segmenter"
    _stored_lists = cast(WordLists | None, None)  # as they were read from a model file

    crf: CRF = field(default_factory=CRF)
    variants: Mapping[str, str] = field(default_factory=dict, repr=False)
    word_lists: Sequence[WordList] | WordLists = field(default=(), repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_word_lists(self.word_lists)

    def fit(
        self,
        corpus: Corpus,
        *,
        dev: Corpus | None = None,
        threads: int | None = None,
        progress: Listener | None = None,
    ) -> CRFSegmenter:
        """Learn from the words of a corpus. Its labels are not used.

        Args:
            corpus: Sentences of words.
            dev: Other sentences of words. Training keeps the best epoch on them, and may stop
                early.
            threads: How many threads to use. Default: one for each core.
            progress: A function that is called now and then with a `Progress`.

        Returns:
            This segmenter.

        Raises:
            FasttagError: If the corpus is empty.

        Example:
            >>> import fasttag
            >>> corpus = fasttag.Corpus.from_sentences([["我们", "去", "北京"], ["他们", "去", "上海"]])
            >>> fasttag.CRFSegmenter().fit(corpus).cut("我们去上海")
            ['我们', '去', '上海']
        """
        batch = batch_of(corpus)
        if not batch.token_count:
            raise FasttagError("no training tokens")
        ids, words = batch.words
        lists = WordLists.of(self.word_lists)
        alphabet = Alphabet.of(words, self.variants, lists.words)
        characters = alphabet.ids(_characters(batch)[0])
        counts = np.bincount(ids, minlength=len(words))
        columns = CharacterColumns(
            alphabet, KnownWords.of(alphabet, words, counts, characters, lists)
        )
        crf = self._crf_with_defaults(columns.words.has_lists)
        held_out = Corpus(_labelled(batch_of(dev), columns)) if dev else None
        crf.fit(_in_folds(batch, columns), dev=held_out, threads=threads, progress=progress)
        return with_model(self, CRFSegmenterModel(columns, model_of(crf).dense()))

    def _crf_with_defaults(self, has_lists: bool) -> CRF:
        template = self.crf.template or ("seg-lists" if has_lists else "seg")
        crf = replace(self.crf, template=template)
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
        """Make a smaller copy, with the same user dictionary.

        Args:
            features: The most features to keep.

        Returns:
            The new segmenter.

        Raises:
            FasttagError: If the model is not trained.

        Example:
            >>> import fasttag
            >>> corpus = fasttag.Corpus.from_sentences([["我们", "去", "北京"], ["他们", "去", "上海"]])
            >>> fasttag.CRFSegmenter().fit(corpus).pruned(50).cut("我们去北京")
            ['我们', '去', '北京']
        """
        check_count("features", features)
        model, smaller = self._model, replace(self)
        smaller._user.update(self._user)
        crf = model.crf.pruned(features)
        return with_model(smaller, CRFSegmenterModel(model.columns, crf))

    def __reduce__(self) -> tuple[Any, ...]:
        make, arguments, options = super().__reduce__()
        if self._trained and self.word_lists is self._stored_lists:
            del options["word_lists"]  # the model holds them
        return make, arguments, options

    @classmethod
    def _from_file(cls, file: ModelFile) -> CRFSegmenter:
        tagger = get_inner(file, "tagger", CRF)
        facts = tagger.info()
        plain = facts["template"] and not (tagger.recognizer or tagger.hidden or facts["sparse"])
        alphabet = Alphabet.get(file)
        columns = CharacterColumns(alphabet, KnownWords.get(file, alphabet))
        fits = facts["labels"] == list(LABELS) and facts["columns"] <= len(columns.vocabularies)
        require(plain and fits, "its CRF does not fit")
        segmenter = cls(crf=replace(tagger), variants=dict(alphabet.given_variants))
        if columns.words.has_lists:
            segmenter.word_lists = segmenter._stored_lists = columns.words.lists()
        segmenter._user.read_from(file)
        return with_model(segmenter, CRFSegmenterModel(columns, model_of(tagger).dense()))


def _characters(batch: Batch) -> tuple[Ids, Offsets]:
    """The code points of the words, and each word's offset among them."""
    ids, words = batch.words
    codes, borders = spelled(words)
    offsets, places = ranges(borders[ids], borders[ids + 1])
    return codes[places], offsets


def _in_folds(batch: Batch, columns: CharacterColumns) -> Corpus:
    """Each tenth gets its known words from the rest, as for a tagger's lexicon."""
    alphabet, known = columns.alphabet, columns.words
    ids, words = batch.words
    entries = Vocabulary.of(known.entries).find_all(alphabet.plain_words(words))[ids]
    totals = np.bincount(entries, minlength=len(known.entries))
    parts = []
    for first, last in runs(batch.offsets, -(-batch.token_count // _FOLDS)):
        in_fold = entries[batch.offsets[first] : batch.offsets[last]]
        elsewhere = totals > np.bincount(in_fold, minlength=len(totals))
        fold_columns = CharacterColumns(alphabet, known.with_training_words(elsewhere))
        parts.append(_labelled(batch[first:last], fold_columns))
    return Corpus(concatenate(parts))


def _labelled(batch: Batch, columns: CharacterColumns) -> Batch:
    codes, words = _characters(batch)
    offsets = np.unique(words[batch.offsets])
    ids = columns.of(columns.alphabet.ids(codes), codes, offsets)
    named = map(Column.from_strings, columns.vocabularies, ids)
    inputs = (column.between(0, len(codes)) for column in named)
    return Batch(tuple(inputs), offsets, character_labels(words))
