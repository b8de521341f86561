"""The one step before every splitter: it decides what the models see of a user's text.

There are three forms of a text. The user's own has the offsets. The one that is shown, in the
tokens, lacks its markup and layout. The one that models see also lacks invisible characters, and
has plain apostrophes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fasttag._constants import DELETED, UNDECIDED
from fasttag.corpus import Column, Vocabulary
from fasttag.helpers import Mask, Offsets
from fasttag.strings.native import intern_spans
from fasttag.tokenizing.broken_words import (
    english_words,
    with_hyphens_decided,
    with_spaces_decided,
)
from fasttag.tokenizing.html import without_markup
from fasttag.tokenizing.native import layout_changes, needs_changes, slices_of, spelling_changes
from fasttag.tokenizing.raw import Raw, Tokens, character_facts
from fasttag.tokenizing.rewriting import Changes, Rewritten

Split = Callable[[Raw], tuple[Tokens, Offsets]]


@dataclass(frozen=True)
class Preparation:
    reads_layout: bool = True
    joins_lines: bool = True
    known_words: Callable[[], Vocabulary] = english_words  # it is called only if one is broken

    def leaves_unchanged(self, short_text: str) -> bool:
        return not needs_changes(short_text, self.joins_lines, character_facts)

    def split(self, split: Split, raw: Raw, is_html: Mask | None = None) -> tuple[Tokens, Offsets]:
        """The tokens that `split` finds in what the models see, placed in the user's text."""
        steps = []
        shown = raw
        if is_html is not None:
            steps.append(without_markup(shown, is_html))
            shown = steps[-1].raw
        if self.reads_layout:
            steps.append(self._without_layout(shown))
            shown = steps[-1].raw
        respelled = self.respelled(shown)
        tokens, sentences = split(respelled.raw)
        if not (respelled or any(steps)):
            return tokens, sentences
        tokens = _as_shown(tokens, respelled)
        starts, ends = tokens.starts, tokens.ends
        for step in reversed(steps):
            starts, ends = step.in_source(starts, ends)
        return tokens._replace(starts=starts, ends=ends), sentences

    def _without_layout(self, raw: Raw) -> Rewritten:
        changes = Changes(*layout_changes(raw, self.joins_lines))
        if UNDECIDED in changes.codes:
            changes = with_hyphens_decided(raw, changes, self.known_words())
        return Rewritten(raw, changes)

    def respelled(self, raw: Raw) -> Rewritten:
        changes = Changes(*spelling_changes(raw))
        if UNDECIDED in changes.codes:
            changes = with_spaces_decided(raw, changes, self.known_words())
        return Rewritten(raw, changes)


def _as_shown(tokens: Tokens, respelled: Rewritten) -> Tokens:
    """With the user's own spelling in their forms, and with their places in that text."""
    seen = tokens.forms or Column(*intern_spans(respelled.raw.codes, tokens.starts, tokens.ends))
    starts, ends = respelled.in_source(tokens.starts, tokens.ends)

    def shown(forms: Column, firsts: Offsets | slice, lasts: Offsets | slice) -> Column:
        own_starts, own_ends, places = starts[firsts], ends[lasts], respelled.changes.starts
        holders = np.searchsorted(own_ends, places, "right")
        is_inside = holders < np.searchsorted(own_starts, places, "right")
        holders = holders[is_inside]
        holders = holders[np.diff(holders, prepend=-1) > 0]
        # The words of a multiword token may differ from the text anyway.
        spelled = slices_of(
            respelled.raw, tokens.starts[firsts][holders], tokens.ends[lasts][holders]
        )
        holders = holders[forms.vocabulary.find_all(spelled) == forms.ids[holders]]
        if not len(holders):
            return forms
        ids, vocabulary = forms.ids.copy(), Vocabulary.of(forms.vocabulary)
        own = slices_of(respelled.source, own_starts[holders], own_ends[holders])
        ids[holders] = vocabulary.add_all(own)
        return Column(ids, vocabulary)

    if multiwords := tokens.multiwords:
        forms = shown(multiwords.forms, multiwords.firsts, multiwords.ends - 1)
        multiwords = multiwords._replace(forms=forms)
    return tokens._replace(
        starts=starts,
        ends=ends,
        forms=shown(seen, slice(None), slice(None)),
        multiwords=multiwords,
        seen=seen,
        touching=tokens.touch_next(),
    )


def as_seen(words: Column) -> Column:
    """Words that were given one by one, without invisible characters and with plain apostrophes."""
    raw = Raw.of(words.vocabulary)
    starts, ends, codes = spelling_changes(raw)
    owners = np.searchsorted(raw.offsets, starts, "right") - 1
    is_part = ends - starts < np.diff(raw.offsets)[owners] - 2  # no word may vanish
    codes[(codes == UNDECIDED) | (codes == ord(" "))] = DELETED
    if not (respelled := Rewritten(raw, Changes(starts[is_part], ends[is_part], codes[is_part]))):
        return words
    offsets = respelled.raw.offsets
    return Column.from_strings(slices_of(respelled.raw, offsets[:-1], offsets[1:] - 2), words.ids)
