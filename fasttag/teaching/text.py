"""The text that a teacher is asked about: tokens and sentences, in passages."""

from __future__ import annotations

import zlib
from dataclasses import dataclass, replace

import numpy as np

from fasttag.corpus import Batch, Strings, Vocabulary
from fasttag.corpus.batch import concatenate
from fasttag.helpers import Array, Ids, Mask, Offsets, offsets_of, ranges
from fasttag.pipeline.annotations import Annotations
from fasttag.strings.codes import spelled

BETWEEN_WORDS = "\x1f"
_GAPS = ["", " ", "\n"]
_TOUCHING, _SPACE, _LINE_BREAK = range(len(_GAPS))
_LONGEST_PASSAGE = 2000  # characters, unless it is one sentence
_LONGEST_SENTENCE = 1000  # tokens; a longer one is a text without stops
_SHORTEST_REPEAT = 4  # tokens; a shorter sentence stays in its passage, as context


@dataclass(frozen=True)
class Text:
    """A passage is a run of sentences from one paragraph."""

    batch: Batch
    gaps: Ids  # what follows each token
    opens_passage: Mask  # by sentence

    @classmethod
    def of_tokens(cls, batch: Batch, is_spaced: bool = True) -> Text:
        """Each sentence is a passage."""
        offsets = np.unique(batch.offsets)
        gaps = np.full(batch.token_count, _SPACE if is_spaced else _TOUCHING, np.int32)
        return cls(Batch((batch.words,), offsets), gaps, np.ones(len(offsets) - 1, bool))

    @classmethod
    def of(cls, annotations: Annotations) -> Text:
        """As the text is read, which is without its markup and layout."""
        batch, tokens = annotations.batch, annotations.tokens
        if not (annotations.has_text and batch.token_count):
            return cls.of_tokens(batch)
        gaps = np.where(tokens.touch_next(), _TOUCHING, _SPACE).astype(np.int32)
        firsts = batch.offsets[1:-1]
        starts, ends = tokens.ends[firsts - 1], tokens.starts[firsts]
        breaks_before = offsets_of(annotations.raw.codes == ord("\n"))
        breaks = breaks_before[ends] - breaks_before[starts]
        gaps[firsts[breaks > 0] - 1] = _LINE_BREAK
        opens_passage = np.append(True, (breaks > 1) | (ends - starts > len("  ")))
        return cls(Batch((batch.words,), batch.offsets), gaps, opens_passage)

    @classmethod
    def joined(cls, parts: list[Text]) -> Text:
        batch = concatenate([part.batch for part in parts])
        gaps = np.concatenate([part.gaps for part in parts])
        return cls(batch, gaps, np.concatenate([part.opens_passage for part in parts]))

    @property
    def token_count(self) -> int:
        return self.batch.token_count

    @property
    def passage_sentences(self) -> Offsets:
        return np.append(np.flatnonzero(self.opens_passage), len(self.batch))

    @property
    def passage_tokens(self) -> Offsets:
        return self.batch.offsets[self.passage_sentences]

    def sentence_keys(self) -> Strings:
        ids, words = self.batch.words
        return words.joined(ids, self.batch.offsets, BETWEEN_WORDS.encode())

    def strings(self, offsets: Offsets) -> Strings:
        """Of the runs of tokens between these offsets."""
        ids, words = self.batch.words
        gaps = self.gaps.copy()
        gaps[offsets[1:] - 1] = _TOUCHING
        pieces = Strings(_GAPS)
        pieces.extend(words)
        return pieces.joined(np.stack([ids + len(_GAPS), gaps], axis=1).ravel(), 2 * offsets, b"")

    def token_edges(self) -> tuple[Offsets, Offsets]:
        """In characters, as if the whole text were one string."""
        ids, words = self.batch.words
        lengths = np.diff(spelled(words)[1])[ids]
        starts = offsets_of(lengths + (self.gaps != _TOUCHING))[:-1]
        return starts, starts + lengths

    def by_sentence(self) -> Text:
        return replace(self, opens_passage=np.ones(len(self.batch), bool))

    def with_sentences(self, sentences: Array) -> Text:
        offsets, tokens = ranges(self.batch.offsets[sentences], self.batch.offsets[sentences + 1])
        opens = self.opens_passage[sentences] | (np.diff(sentences, prepend=-2) != 1)
        return Text(Batch((self.batch.words.take(tokens),), offsets), self.gaps[tokens], opens)

    def with_passages(self, passages: Array) -> Text:
        borders = self.passage_sentences
        return self.with_sentences(ranges(borders[passages], borders[passages + 1])[1])

    def without_repeats(self, known: Vocabulary) -> Text:
        """Also without the `known` sentences. Passages are cut to a size that any teacher takes."""
        text = self._with_short_sentences()
        ids = Vocabulary.of(known).add_all(text.sentence_keys())
        is_kept = np.zeros(len(ids), bool)
        is_kept[np.unique(ids, return_index=True)[1]] = True
        is_kept |= np.diff(text.batch.offsets) < _SHORTEST_REPEAT
        text = text.with_sentences(np.flatnonzero(is_kept & (ids >= len(known))))
        text = text._with_short_passages()
        ids = Vocabulary().add_all(text.strings(text.passage_tokens))
        return text.with_passages(np.unique(ids, return_index=True)[1])

    def shuffled(self) -> Text:
        """By a hash, so that a passage keeps its rank whatever other text comes with it."""
        passages = self.strings(self.passage_tokens)
        hashes = [zlib.crc32(passage.encode(errors="replace")) for passage in passages]
        return self.with_passages(np.argsort(hashes, kind="stable"))

    def up_to(self, tokens: int) -> Text:
        """Its first passages, and at least one."""
        count = max(1, int(np.searchsorted(self.passage_tokens, tokens, "right")) - 1)
        return self.with_passages(np.arange(count))

    def _with_short_sentences(self) -> Text:
        offsets = self.batch.offsets
        places = np.arange(self.token_count) - np.repeat(offsets[:-1], np.diff(offsets))
        firsts = np.flatnonzero(places % _LONGEST_SENTENCE == 0)
        opens = np.isin(firsts, offsets[:-1][self.opens_passage])
        return Text(
            Batch(self.batch.columns, np.append(firsts, self.token_count)), self.gaps, opens
        )

    def _with_short_passages(self) -> Text:
        starts, ends = self.token_edges()
        offsets, opens = self.batch.offsets, self.opens_passage.copy()
        edges = zip(starts[offsets[:-1]].tolist(), ends[offsets[1:] - 1].tolist(), strict=True)
        passage_start = 0
        for sentence, (start, end) in enumerate(edges):
            if opens[sentence] or end - passage_start > _LONGEST_PASSAGE:
                opens[sentence], passage_start = True, start
        return replace(self, opens_passage=opens)
