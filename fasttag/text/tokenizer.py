"""Tokens and sentences, for English and other languages that use spaces."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol, TypeAlias

import numpy as np

from fasttag.corpus import Strings
from fasttag.corpus.codes import text_batches
from fasttag.corpus.substrings import substrings
from fasttag.files.model_file import ModelFile
from fasttag.files.saved import Saved, with_options
from fasttag.helpers import Offsets, ordered_map, thread_count
from fasttag.helpers.options import check_choice
from fasttag.text._sentences import sentence_offsets
from fasttag.text._short_text import ShortTokenizer
from fasttag.text._tokenize import Scanner
from fasttag.text.raw import Raw, Tokens, character_facts
from fasttag.text.special_words import FACTS, SPLIT_OUTLINES, WORDS

BATCH_CHARACTERS = 1 << 16
SHORT_CHARACTERS = 2000
# A text's tokens, their starts and ends, and the sentences' offsets among them.
ShortText: TypeAlias = tuple[list[str], list[int], list[int], list[int]]
_SHORT_TOKENIZER = ShortTokenizer(WORDS, FACTS, SPLIT_OUTLINES, character_facts)


class Splits(Protocol):
    """What a pipeline needs of its first step."""

    def _sentences(self, raw: Raw) -> tuple[Tokens, Offsets]: ...
    def _for_taggers(self, words: Strings) -> Strings: ...


class Splitter(Saved):
    """Cuts raw text into tokens, between which lies only white space."""

    @abstractmethod
    def _sentences(self, raw: Raw) -> tuple[Tokens, Offsets]: ...

    def _tokens(self, raw: Raw) -> Tokens:
        return self._sentences(raw)[0]

    def _for_taggers(self, words: Strings) -> Strings:
        """The spelling that taggers should see."""
        return words

    def _split_short(self, text: str) -> ShortText | None:
        """What `_sentences` finds, in one native call. None if the text needs the general way."""
        return None

    def _words_for_taggers(self, words: list[str]) -> list[str]:
        """As `_for_taggers`."""
        return words

    def cut(self, text: str) -> list[str]:
        """Cut one text into tokens.

        Args:
            text: Raw text.

        Returns:
            The tokens, without the white space between them.

        Raises:
            TypeError: If the text is not a str.

        Example:
            >>> import fasttag
            >>> fasttag.Tokenizer().cut("Don't go.")
            ['Do', "n't", 'go', '.']
        """
        if (
            type(text) is str
            and len(text) <= SHORT_CHARACTERS
            and (found := self._split_short(text))
        ):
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


def words_of(lines: list[str], find: Callable[[Raw], Tokens]) -> list[list[str]]:
    starts, ends, *_ = find(raw := Raw.of(lines))
    offsets = np.searchsorted(ends, raw.offsets).astype(np.int64)
    return substrings(raw.text, starts, ends, offsets)


def in_batches(
    cut: Callable[[list[str]], list[list[str]]], lines: Iterable[str], threads: int | None
) -> list[list[str]]:
    batches = ordered_map(cut, text_batches(lines, BATCH_CHARACTERS), thread_count(threads))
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

    def _sentences(self, raw: Raw) -> tuple[Tokens, Offsets]:
        scanner = Scanner(raw.codes, raw.kinds, raw.glued, WORDS, FACTS, SPLIT_OUTLINES)
        return Tokens(*scanner.spans()), sentence_offsets(scanner, self.line_breaks)

    def _split_short(self, text: str) -> ShortText | None:
        return _SHORT_TOKENIZER.split(text, self.line_breaks)

    def _to_file(self) -> ModelFile:
        return ModelFile(self.info())

    @classmethod
    def _from_file(cls, file: ModelFile) -> Tokenizer:
        return with_options(cls, file)
