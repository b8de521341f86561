"""Tokens and sentences, for English and other languages that use spaces."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fasttag.files.model_file import ModelFile
from fasttag.files.saved import Saved, with_options
from fasttag.helpers import Mask, Offsets, ordered_map, thread_count
from fasttag.helpers.options import check_choice
from fasttag.strings.codes import text_batches
from fasttag.strings.native import CollectorPaused, substrings
from fasttag.tokenizing.native import EnglishTokenizer
from fasttag.tokenizing.preparation import Preparation, Split
from fasttag.tokenizing.raw import Raw, Tokens, character_facts
from fasttag.tokenizing.special_words import FACTS, SPLIT_OUTLINES, WORDS

BATCH_CHARACTERS = 1 << 16
SHORT_CHARACTERS = 2000
# A text's tokens, their starts and ends, and the sentences' offsets among them.
ShortText: TypeAlias = tuple[list[str], list[int], list[int], list[int]]
_ENGLISH = EnglishTokenizer(WORDS, FACTS, SPLIT_OUTLINES, character_facts)


class Splits(NamedTuple):
    """What a pipeline needs of its first step."""

    sentences: Split
    sentences_short: Callable[[str], ShortText | None] = lambda text: None
    translation: Mapping[int, str] = {}  # to the spelling that taggers should see
    preparation: Preparation | None = Preparation()  # None for text that is tokenised already

    def split(self, raw: Raw, is_html: Mask | None = None) -> tuple[Tokens, Offsets]:
        if self.preparation is None:
            return self.sentences(raw)
        return self.preparation.split(self.sentences, raw, is_html)

    def split_short(self, text: str) -> ShortText | None:
        """The same for one text, in native calls. None if it needs the general way."""
        if type(text) is not str or len(text) > SHORT_CHARACTERS:
            return None
        is_plain = self.preparation and self.preparation.leaves_unchanged(text)
        return self.sentences_short(text) if is_plain else None


class Splitter(Saved):
    """Cuts raw text into tokens, between which lie only white space, layout and markup."""

    @abstractmethod
    def _sentences(self, raw: Raw) -> tuple[Tokens, Offsets]: ...

    def _tokens(self, raw: Raw) -> Tokens:
        return self._preparation().split(self._sentences, raw)[0]

    def _preparation(self) -> Preparation:
        return preparation_for(line_breaks=False)

    def _translation(self) -> Mapping[int, str]:
        return {}

    def _split_short(self, text: str) -> ShortText | None:
        """What `_sentences` finds, in one native call. None if the text needs the general way."""
        return None

    def cut(self, text: str) -> list[str]:
        """Cut one text into tokens.

        Args:
            text: Raw text.

        Returns:
            The tokens, without the white space and layout between them.

        Raises:
            TypeError: If the text is not a str.

        Example:
            >>> import fasttag
            >>> fasttag.Tokenizer().cut("Don't go.")
            ['Do', "n't", 'go', '.']
        """
        is_short = type(text) is str and len(text) <= SHORT_CHARACTERS
        is_plain = is_short and self._preparation().leaves_unchanged(text)
        if is_plain and (found := self._split_short(text)):
            return found[0]
        return self.cut_many([text], threads=1)[0]

    def cut_many(self, lines: Iterable[str], *, threads: int | None = None) -> list[list[str]]:
        """Cut many texts into tokens.

        Args:
            lines: Any iterable of raw texts.
            threads: How many threads to use. Default: one for each core.

        Returns:
            A list of tokens for each text.

        Raises:
            TypeError: If a text is not a str.

        Example:
            >>> import fasttag
            >>> fasttag.Tokenizer().cut_many(["Don't go.", "Stay!"])
            [['Do', "n't", 'go', '.'], ['Stay', '!']]
        """
        return in_batches(partial(words_of, find=self._tokens), lines, threads)


def splits_of(splitter: Splitter) -> Splits:
    translation, preparation = splitter._translation(), splitter._preparation()
    return Splits(splitter._sentences, splitter._split_short, translation, preparation)


def preparation_of(splitter: Splitter) -> Preparation:
    return splitter._preparation()


@cache
def preparation_for(line_breaks: bool) -> Preparation:
    return Preparation(joins_lines=not line_breaks)


def words_of(lines: list[str], find: Callable[[Raw], Tokens]) -> list[list[str]]:
    tokens = find(raw := Raw.of(lines))
    offsets = np.searchsorted(tokens.ends, raw.offsets).astype(np.int64)
    if tokens.forms:
        return tokens.forms.to_lists(offsets)
    return substrings(raw.text, tokens.starts, tokens.ends, offsets)


def in_batches(
    cut: Callable[[list[str]], list[list[str]]], lines: Iterable[str], threads: int | None
) -> list[list[str]]:
    batches = ordered_map(cut, text_batches(lines, BATCH_CHARACTERS), thread_count(threads))
    # The lists hold no garbage, but a generator of the user's may make some.
    with CollectorPaused() if isinstance(lines, list | tuple) else nullcontext():
        return [words for batch in batches for words in batch]


@dataclass(kw_only=True, eq=False)
class Tokenizer(Splitter):
    """Cuts English, or another language that uses spaces, into tokens and sentences.

    Args:
        line_breaks: Whether every line break ends a sentence. A blank line always does.

    Example:
        >>> import fasttag
        >>> fasttag.Tokenizer().cut("Dr. Li didn't pay $3.50.")
        ['Dr.', 'Li', 'did', "n't", 'pay', '$', '3.50', '.']
    """

    _kind = "tokenizer"

    line_breaks: bool = False

    def __post_init__(self) -> None:
        check_choice("line_breaks", self.line_breaks, [False, True])

    def info(self) -> dict[str, Any]:
        """Describe the tokenizer.

        Returns:
            Its kind and its options, as JSON values.

        Example:
            >>> import fasttag
            >>> fasttag.Tokenizer().info()
            {'kind': 'tokenizer', 'options': {'line_breaks': False}}
        """
        return {"kind": self._kind, "options": {"line_breaks": bool(self.line_breaks)}}

    def _preparation(self) -> Preparation:
        return preparation_for(self.line_breaks)

    def _sentences(self, raw: Raw) -> tuple[Tokens, Offsets]:
        starts, ends, offsets = _ENGLISH.split(raw, self.line_breaks)
        return Tokens(starts, ends), offsets

    def _split_short(self, text: str) -> ShortText | None:
        return _ENGLISH.split_short(text, self.line_breaks)

    def _to_file(self) -> ModelFile:
        return ModelFile(self.info())

    @classmethod
    def _from_file(cls, file: ModelFile) -> Tokenizer:
        return with_options(cls, file)
