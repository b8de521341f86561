"""Splits tokens that hold several words, as Portuguese `do` holds `de` and `o`."""

from __future__ import annotations

import re
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.files.model_file import ModelFile
from fasttag.helpers import Offsets, offsets_of, ranges
from fasttag.morphology.edits import Edit, Edits, Spellings, shared_prefix_size, spellings_of
from fasttag.ranking.backoff import Levels
from fasttag.ranking.items import Items, rows_of
from fasttag.ranking.ranker import Ranker
from fasttag.ranking.training import Recipe, train_ranker
from fasttag.ranking.weights import Schedule
from fasttag.text.raw import Multiwords, Tokens
from fasttag.text.tokenizer import ShortText

# An edit writes one of these between the words. The second parts ordinary tokens, as in "alot".
BETWEEN_WORDS = "\t"
BETWEEN_TOKENS = "\n"
_WORD = re.compile(r"[^\t\n ](?:[^\t\n]*[^\t\n ])?")
_SUFFIXES = [f"suffix{size}" for size in range(6, 0, -1)]
_PREFIXES = [f"prefix{size}" for size in range(4, 0, -1)]
_RECIPE = Recipe(
    Levels(["lower"], _SUFFIXES, _PREFIXES, beginnings_share=0.5, most=6, least=0.002),
    [
        "",
        "word",
        "lower",
        "shape",
        "length",
        "likeliest",
        "known likeliest",
        *_SUFFIXES,
        *_PREFIXES,
    ],
    [
        *(
            f"{name}[{offset}]"
            for name in ("lower", "shape", "suffix2", "prefix2")
            for offset in (-1, 1)
        ),
        *(
            f"lower {name}[{offset}]"
            for name in ("lower", "suffix1", "suffix2")
            for offset in (-1, 1)
        ),
        "lower[2]",
        "lower shape[1]",
        "word shape[-1]",
    ],
    Schedule(epochs=8, rate=0.2),
)


def _cased_like(token: str, lower: str, words: list[str]) -> list[str]:
    if len(token) > 1 and token.isupper():
        return [word.upper() for word in words]
    cased = [token[at : at + len(x)] if (at := lower.find(x)) > 0 else x for x in words]
    kept = shared_prefix_size(lower, words[0])
    cased[0] = token[:kept] + words[0][kept:]
    if not kept and token[0].isupper():
        cased[0] = cased[0].capitalize()
    return cased


def _words_of(token: str, lower: str, edited: str) -> list[tuple[str, int, int]]:
    """Each with its start and end in the token. Words that do not spell it all get the whole."""
    words = _WORD.findall(edited)
    if len(words) < 2:
        return [(token, 0, len(token))]
    if "".join(words) == lower and len(lower) == len(token):
        ends = accumulate(map(len, words))
        spans = [(end - len(word), end) for word, end in zip(words, ends, strict=True)]
        return [(token[start:end], start, end) for start, end in spans]
    return [(word, 0, len(token)) for word in _cased_like(token, lower, words)]


class MultiwordSplitter(NamedTuple):
    ranker: Ranker  # its labels are edits, of which the first changes nothing
    edits: Edits

    @classmethod
    def learn(cls, items: Items, sentences: Offsets, targets: Column) -> MultiwordSplitter:
        """A target is a token's words with their separators, or empty if the token is one word."""
        spellings = Spellings.of(items.vocabulary)
        rows, pair_targets = items.split_by(targets.ids)
        lower_targets = Spellings.of(targets.vocabulary).lower.take(pair_targets)
        pairs = zip(spellings.lower.take(rows.words), lower_targets, strict=True)
        labels = Vocabulary([Edit().label])
        found = Strings(Edit.between(*pair).label if pair[1] else labels[0] for pair in pairs)
        gold = Column(labels.add_all(found)[rows.ids], labels)
        edits = Edits(labels)
        return cls(
            train_ranker(_RECIPE, items, sentences, gold, partial(edits.fit, spellings)), edits
        )

    @property
    def makes_multiwords(self) -> bool:
        """False if it only separates ordinary tokens."""
        return any(BETWEEN_WORDS in edit.new_head + edit.new_tail for edit in self.edits.edits)

    def split(self, tokens: Tokens, items: Items, sentences: Offsets) -> tuple[Tokens, Offsets]:
        """The words, and the sentences' offsets among them. New words join the tokens' vocabulary."""
        spellings = Spellings.of(items.vocabulary)
        chosen = self.ranker.best(items, sentences, partial(self.edits.fit, spellings))
        changed = np.flatnonzero(chosen)
        if not len(changed):
            return tokens, sentences

        # Each distinct pair of a token and its edit is worked out once.
        (pair_ids, _, forms, _), edits = items._replace(ids=items.ids[changed]).split_by(
            chosen[changed]
        )
        edited = list(self.edits.apply(spellings, forms, edits))
        splits = list(
            map(_words_of, items.vocabulary.take(forms), spellings.lower.take(forms), edited)
        )
        texts, starts, ends = zip(*(word for words in splits for word in words), strict=True)
        split_offsets = offsets_of(np.array(list(map(len, splits))))
        are_tokens = [
            BETWEEN_WORDS not in text and words[-1][1] > 0
            for text, words in zip(edited, splits, strict=True)
        ]

        sizes = np.ones(len(chosen), int)
        sizes[changed] = np.diff(split_offsets)[pair_ids]
        firsts = offsets_of(sizes)
        new = ranges(firsts[changed], firsts[changed + 1])[1]
        parts = ranges(split_offsets[pair_ids], split_offsets[pair_ids + 1])[1]
        word_starts = np.repeat(tokens.starts, sizes)
        word_ends = np.repeat(tokens.ends, sizes)
        word_ends[new] = word_starts[new] + np.array(ends)[parts]
        word_starts[new] += np.array(starts)[parts]
        vocabulary = items.vocabulary
        word_ids = np.repeat(items.ids, sizes)
        word_ids[new] = vocabulary.add_all(Strings(texts))[parts]

        whole = changed[(sizes[changed] > 1) & ~np.array(are_tokens)[pair_ids]]
        multiwords = Multiwords(
            firsts[whole], firsts[whole + 1], Column(items.ids[whole], vocabulary)
        )
        word_items = items.extended(Column(word_ids, vocabulary))
        words = Tokens(word_starts, word_ends, items=word_items, multiwords=multiwords)
        return words, firsts[sentences]

    def split_short(self, tokens: ShortText) -> ShortText:
        """The same for one short text."""
        forms, starts, ends, sentences = tokens
        spellings, edits = spellings_of(forms), self.edits.edits

        def fits(token: int, edit: int) -> bool:
            return edits[edit].applied(*spellings[token]) is not None

        chosen = self.ranker.for_rows.best(rows_of(forms), sentences, fits)
        if not any(chosen):
            return tokens
        words, word_starts, word_ends, firsts = [], [], [], [0]
        for form, start, end, edit, (spelled, lower) in zip(
            forms, starts, ends, chosen, spellings, strict=True
        ):
            parts = [(form, 0, end - start)]
            if edit:
                parts = _words_of(form, lower, edits[edit].applied(spelled, lower) or spelled)
            for word, first, last in parts:
                words.append(word)
                word_starts.append(start + first)
                word_ends.append(start + last)
            firsts.append(len(words))
        return words, word_starts, word_ends, [firsts[token] for token in sentences]

    @classmethod
    def from_file(cls, file: ModelFile) -> MultiwordSplitter:
        ranker = Ranker.from_file(file)
        return cls(ranker, Edits(ranker.labels))
