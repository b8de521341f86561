"""A drop-in for jieba.posseg: words with their parts of speech."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

from fasttag.compat.jieba import tokenizer as words
from fasttag.helpers import cached_property
from fasttag.loading import PIPELINES, as_tagger
from fasttag.pipeline import Pipeline
from fasttag.pipeline.arguments import frozen
from fasttag.pipeline.single_text import SingleTextPipeline
from fasttag.segmenting.segmenter import dictionary_of
from fasttag.taggers import Tagger

__all__ = ["POSTokenizer", "cut", "dt", "lcut", "pair"]

# Both sets of tags come from Peking University's. These are spelled otherwise in jieba.
_FLAGS = {"w": "x", "nx": "eng"} | {f"{x.upper()}g": f"{x}g" for x in "abdmnrtvy"}
# jieba gives these particles a flag of their own, wherever they stand.
_PARTICLES = {"的": "uj", "了": "ul", "地": "uv", "得": "ud", "着": "uz", "过": "ug"}
_NUMBER = re.compile(r"[0-9][0-9.]*")
_LATIN = re.compile(r"[\0-\u024f]*[A-Za-z][\0-\u024f]*")


@dataclass(order=True, unsafe_hash=True)
class pair:
    """A word and its tag.

    Example:
        >>> from fasttag.compat.jieba.posseg import pair
        >>> word, flag = pair("北京", "ns")
        >>> flag
        'ns'
    """

    word: str
    flag: str

    def __iter__(self) -> Iterator[str]:
        return iter((self.word, self.flag))

    def __str__(self) -> str:
        return f"{self.word}/{self.flag}"

    def __repr__(self) -> str:
        return f"pair({self.word!r}, {self.flag!r})"


@cache
def _tagger(model: str) -> Tagger:
    return as_tagger(next(iter(PIPELINES[model].taggers.values())) if model in PIPELINES else model)


@lru_cache(1 << 16)
def _flag_by_spelling(word: str) -> str | None:
    if _NUMBER.fullmatch(word):
        return "m"
    if _LATIN.fullmatch(word):
        return "eng"
    return _PARTICLES.get(word) if any(map(str.isalnum, word)) else "x"


def _gap_pairs(gap: str) -> list[pair]:
    return [pair(piece, "x") for piece in words.with_spaces(gap, [])]


class POSTokenizer:
    """Tags the words that a tokenizer finds.

    Args:
        tokenizer: Its model must be a pipeline. Default: a new `Tokenizer`.

    Example:
        >>> from fasttag.compat import jieba
        >>> jieba.posseg.POSTokenizer(jieba.dt).lcut("去北京")
        [pair('去', 'v'), pair('北京', 'ns')]
    """

    def __init__(self, tokenizer: words.Tokenizer | None = None) -> None:
        self.tokenizer = tokenizer or words.Tokenizer()

    @cached_property
    def _pipeline(self) -> SingleTextPipeline:
        """jieba joins no lines, and keeps the marks of a quotation."""
        taggers = {"pos": _tagger(self.tokenizer.model)}
        pipeline = Pipeline(tokenizer=self.tokenizer.segmenter, taggers=taggers)
        return SingleTextPipeline(frozen(pipeline).prepared(reads_layout=False))

    @cached_property
    def _has_jiebas_flags(self) -> bool:
        return "nr" in _tagger(self.tokenizer.model).labels

    def lcut(self, sentence: str | bytes, HMM: bool = True, use_paddle: bool = False) -> list[pair]:
        """Cut a text and tag its pieces. White space and punctuation get the tag x.

        Args:
            sentence: A str, or bytes in UTF-8 or GBK.
            HMM: Accepted as in jieba, and ignored.
            use_paddle: Accepted as in jieba, and ignored.

        Returns:
            A `pair` for each piece.

        Example:
            >>> from fasttag.compat import jieba
            >>> jieba.posseg.lcut("去北京")
            [pair('去', 'v'), pair('北京', 'ns')]
        """
        text = words.as_str(sentence)
        user_tags = dictionary_of(self.tokenizer.segmenter).words
        has_jiebas_flags = self._has_jiebas_flags
        pairs = []
        end = 0
        for token in self._pipeline.document(text):
            if end < token.start:
                pairs += _gap_pairs(text[end : token.start])
            word, tag = token.text, token.tags["pos"]
            flag = has_jiebas_flags and not user_tags.get(word) and _flag_by_spelling(word)
            pairs.append(pair(word, flag or _FLAGS.get(tag, tag)))
            end = token.end
        return pairs + _gap_pairs(text[end:])

    def cut(
        self, sentence: str | bytes, HMM: bool = True, use_paddle: bool = False
    ) -> Iterator[pair]:
        """Do the same as `lcut`, with the same arguments.

        Returns:
            An iterator over the pairs.

        Example:
            >>> from fasttag.compat import jieba
            >>> [flag for word, flag in jieba.posseg.cut("去北京")]
            ['v', 'ns']
        """
        return iter(self.lcut(sentence))


dt = POSTokenizer(words.dt)
cut = dt.cut
lcut = dt.lcut
