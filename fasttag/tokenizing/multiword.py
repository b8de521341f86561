"""Splits tokens that hold several words, as Portuguese `do` holds `de` and `o`."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import accumulate, pairwise, takewhile
from typing import TypeAlias

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.features.characters import character_class
from fasttag.files.model_file import ModelFile
from fasttag.helpers import Offsets, cached_property
from fasttag.optim.supervise import Listener
from fasttag.ranking.backoff import Levels
from fasttag.ranking.edits import Edit, Edits, Spellings, shared_prefix_size
from fasttag.ranking.native import WordTable
from fasttag.ranking.ranker import Ranker
from fasttag.ranking.training import Recipe, train_ranker
from fasttag.ranking.weights import Schedule
from fasttag.tokenizing.native import split_words
from fasttag.tokenizing.raw import Multiwords, Tokens

# A token's words, each with its start and end in it; and whether they make a multiword token.
_Split: TypeAlias = tuple[list[tuple[str, int, int]], bool]
_SPLITS_KEPT = 1 << 12

# An edit writes one of these between the words. The second separates ordinary tokens, as in "alot".
BETWEEN_WORDS = "\t"
BETWEEN_TOKENS = "\n"
_WORD = re.compile(r"[^\t\n ](?:[^\t\n]*[^\t\n ])?")
_SUFFIXES = [f"suffix{size}" for size in range(6, 0, -1)]
_PREFIXES = [f"prefix{size}" for size in range(4, 0, -1)]
_RECIPE = Recipe(
    Levels(["lower"], _SUFFIXES, _PREFIXES, beginnings_share=0.5, max_labels=6, min_ratio=0.002),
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


def _with_own_marks(words: list[str]) -> list[str]:
    """The marks at the start of a word go to the letter before them."""
    mended = words[:1]
    for word in words[1:]:
        marks = "".join(takewhile(lambda character: character_class(character) == "m", word))
        mended[-1] += marks
        mended += filter(None, [word[len(marks) :]])
    return mended


def _ends_in(token: str, words: list[str]) -> list[int] | None:
    """The words spell the token, but their accents may be composed where its own are not."""
    if sum(map(len, words)) == len(token):
        return list(accumulate(map(len, words)))
    letter_counts = accumulate(sum(character_class(x) != "m" for x in word) for word in words)
    places = [at for at, x in enumerate(token) if character_class(x) != "m"] + [len(token)]
    counts = list(letter_counts)
    return [places[count] for count in counts] if counts[-1] == len(places) - 1 else None


def _split(edits: Edits, token: str, edit: int) -> _Split:
    """Words that do not spell the token all get the whole of it."""
    spellings = Spellings.of(Strings([token]))
    lower, edited = spellings.lower[0], edits.editor.apply(*spellings, 0, edit)
    words = _with_own_marks(_WORD.findall(edited))
    if len(words) < 2:
        return [(token, 0, len(token))], False
    if "".join(words) == lower and (ends := _ends_in(token, words)):
        spans = pairwise([0, *ends])
        return [(token[start:end], start, end) for start, end in spans], BETWEEN_WORDS in edited
    if "’" in token:
        words = [word.replace("'", "’") for word in words]
    return [(word, 0, len(token)) for word in _cased_like(token, lower, words)], True


@dataclass(frozen=True, eq=False)
class MultiwordSplitter:
    ranker: Ranker  # its labels are edits, of which the first changes nothing
    edits: Edits

    @classmethod
    def learn(
        cls, table: WordTable, sentences: Offsets, targets: Column, progress: Listener
    ) -> MultiwordSplitter:
        """A target is a token's words with their separators, or empty if the token is one word."""
        spellings = Spellings.of(table.vocabulary)
        rows, pair_targets = table.split_by(targets.ids)
        lower_targets = Spellings.of(targets.vocabulary).lower.take(pair_targets)
        pairs = zip(spellings.lower.take(rows.words), lower_targets, strict=True)
        labels = Vocabulary([Edit().label])
        found = Strings(Edit.between(*pair).label if pair[1] else labels[0] for pair in pairs)
        gold = Column(labels.add_all(found)[rows.ids], labels)
        edits = Edits(labels)
        return cls(
            train_ranker(_RECIPE, table, sentences, gold, progress, (edits.editor, *spellings)),
            edits,
        )

    @property
    def makes_multiwords(self) -> bool:
        """False if it only separates ordinary tokens."""
        return any(BETWEEN_WORDS in edit.new_head + edit.new_tail for edit in self.edits.edits)

    @cached_property
    def _cached_split(self) -> Callable[[str, int], _Split]:
        return lru_cache(_SPLITS_KEPT)(partial(_split, self.edits))

    def split(self, tokens: Tokens, table: WordTable, sentences: Offsets) -> tuple[Tokens, Offsets]:
        """The words, and the sentences' offsets among them. New words join the tokens' vocabulary."""
        vocabulary = table.vocabulary
        edits = self.ranker.best(table, sentences, (self.edits.editor, *Spellings.of(vocabulary)))
        starts, ends, ids, firsts, whole = split_words(tokens, edits, self._cached_split)
        multiwords = Multiwords(
            firsts[whole], firsts[whole + 1], Column(table.ids[whole], vocabulary)
        )
        words = Tokens(
            starts, ends, forms=Column(ids, vocabulary), described=table, multiwords=multiwords
        )
        return words, firsts[sentences]

    @classmethod
    def from_file(cls, file: ModelFile) -> MultiwordSplitter:
        ranker = Ranker.from_file(file)
        return cls(ranker, Edits(ranker.labels))
