"""All that a CoNLL-U file says about its text: tokens, words, fields and spacing."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from fasttag.helpers import Array, Mask, Offsets, offsets_of
from fasttag.strings.codes import CharacterTable, spelled
from fasttag.strings.column import Column
from fasttag.strings.native import Strings

WORD_FIELDS = ["lemma", "upos", "xpos", "feats"]
SPELLING, ENTITY_LABELS = "spelling", "entities"  # what else a file may say nothing of
PEOPLES_LABELS = "people's labels"  # which a sentence lacks if a model labelled it
IS_SPACE = CharacterTable(str.isspace)


@dataclass(frozen=True)
class Treebank:
    """A token is what the text shows. It is one word, or several if it is a multiword token."""

    words: Column
    fields: dict[str, Column]  # by word: the WORD_FIELDS and "misc"
    tokens: Column
    token_words: Offsets  # each token's first word, and the end
    sentence_tokens: Offsets  # each sentence's first token, and the end
    space_after: Mask  # by token
    opens_paragraph: Mask  # by sentence
    has_texts: bool = False  # whether any sentence has a `# text`
    # Of several files, one may say nothing of a field, or of how tokens are written: by sentence.
    unknown: dict[str, Mask] = field(default_factory=dict)

    @property
    def sentence_words(self) -> Offsets:
        return self.token_words[self.sentence_tokens]

    def is_filled(self, field: str) -> bool:
        """A field is empty if no word but `_` itself has a value in it."""
        return bool(set(self.fields[field].vocabulary) - {"_", ""})

    def token_borders(self) -> Offsets:
        """The tokens' starts and end, counted in the characters that are not white space."""
        return offsets_of(solid_lengths(self.tokens.vocabulary)[self.tokens.ids])

    def with_tokens(self, is_kept: Mask) -> Treebank:
        """Only these tokens, and their words. Each sentence must keep one."""
        word_counts = np.diff(self.token_words)
        is_kept_word = np.repeat(is_kept, word_counts)

        def kept(column: Column, mask: Mask) -> Column:
            return Column(column.ids[mask], column.vocabulary)

        return replace(
            self,
            words=kept(self.words, is_kept_word),
            fields={name: kept(column, is_kept_word) for name, column in self.fields.items()},
            tokens=kept(self.tokens, is_kept),
            token_words=offsets_of(word_counts[is_kept]),
            sentence_tokens=offsets_of(is_kept)[self.sentence_tokens],
            space_after=self.space_after[is_kept],
        )

    def is_known(self, *names: str) -> Mask:
        """For each sentence, whether it has all of these."""
        masks = [self.unknown[name] for name in names if name in self.unknown]
        return ~np.logical_or.reduce([np.zeros_like(self.opens_paragraph), *masks])

    def where_known(self, *names: str) -> Treebank:
        if (is_kept := self.is_known(*names)).all():
            return self
        lengths = np.diff(self.sentence_tokens)
        kept = self.with_tokens(np.repeat(is_kept, lengths))
        opens_paragraph = (self.opens_paragraph | ~np.append(False, is_kept[:-1]))[is_kept]
        count = len(kept.words.ids)
        return replace(
            kept,
            words=kept.words.between(0, count),
            fields={name: column.between(0, count) for name, column in kept.fields.items()},
            sentence_tokens=offsets_of(lengths[is_kept]),
            opens_paragraph=opens_paragraph,
            unknown={x: y[is_kept] for x, y in self.unknown.items() if y[is_kept].any()},
        )

    def paragraphs(self) -> list[str]:
        """The raw text, with a space between sentences unless their last token forbids it."""
        count = len(self.tokens.vocabulary)
        pieces = Strings.of(self.tokens.vocabulary)
        pieces.extend(Strings(["", " "]))
        ids = np.stack([self.tokens.ids, count + self.space_after], axis=1).astype(np.int32)
        firsts = self.sentence_tokens[np.append(self.opens_paragraph, True)]
        return [text.strip() for text in pieces.joined(ids.ravel(), 2 * firsts, b"")]


def solid_lengths(texts: Strings) -> Array:
    """How many characters of each are not white space."""
    codes, offsets = spelled(texts)
    return np.diff(offsets_of(IS_SPACE(codes) == 0)[offsets])


def with_model_labelled(treebank: Treebank, labelled_by_model: Treebank) -> Treebank:
    """Where only one of them fills a field, it is unknown in the other's sentences."""
    parts = [treebank, labelled_by_model]
    is_by_model = np.repeat([False, True], [len(x.opens_paragraph) for x in parts])
    unknown = {PEOPLES_LABELS: is_by_model}
    for name in WORD_FIELDS:
        is_known = np.concatenate([x.is_known(name) & x.is_filled(name) for x in parts])
        if is_known.any() and not is_known.all():
            unknown[name] = ~is_known
    return replace(joined_treebanks(parts), unknown=unknown)


def joined_treebanks(parts: list[Treebank]) -> Treebank:
    def joined_offsets(each: Iterable[Offsets]) -> Offsets:
        return offsets_of(np.concatenate([np.diff(offsets) for offsets in each]))

    return Treebank(
        Column.concatenate([part.words for part in parts]),
        {x: Column.concatenate([part.fields[x] for part in parts]) for x in parts[0].fields},
        Column.concatenate([part.tokens for part in parts]),
        joined_offsets(part.token_words for part in parts),
        joined_offsets(part.sentence_tokens for part in parts),
        np.concatenate([part.space_after for part in parts]),
        np.concatenate([part.opens_paragraph for part in parts]),
        any(part.has_texts for part in parts),
    )
