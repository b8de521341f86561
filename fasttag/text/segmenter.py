"""What the word segmenters share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from fasttag.corpus import Strings
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.files.saved import Trainable
from fasttag.helpers import Array, Mask, Offsets, ranges
from fasttag.text._short_text import edges_of
from fasttag.text.borders import Borders
from fasttag.text.dictionary import UserDictionary
from fasttag.text.fixed_units import sentence_offsets, short_sentence_offsets
from fasttag.text.raw import Raw, Tokens
from fasttag.text.segmenter_model import SegmenterModel
from fasttag.text.tokenizer import ShortText, Splitter, in_batches, words_of

if TYPE_CHECKING:
    import typing_extensions

    Held = typing_extensions.TypeVar(
        "Held", bound=SegmenterModel, default=SegmenterModel, covariant=True
    )
else:
    Held = TypeVar("Held")


class Segmenter(Trainable[Held], Splitter):
    """The base class of the models that cut text without spaces into words.

    White space separates words, and is dropped.

    Example:
        >>> import fasttag
        >>> segmenter = fasttag.load("zh-seg")
        >>> isinstance(segmenter, fasttag.Segmenter)
        True
        >>> segmenter.cut("我们去北京")
        ['我们', '去', '北京']
    """

    def __post_init__(self) -> None:
        self._user = UserDictionary()

    def cut(self, text: str, *, search: bool = False) -> list[str]:
        """Cut one text into words.

        Args:
            text: Raw text.
            search: Whether each long word comes after the known words inside it, as for a search
                index.

        Returns:
            The words.

        Raises:
            FasttagError: If the model is not trained.
            TypeError: If the text is not a str.

        Example:
            >>> import fasttag
            >>> segmenter = fasttag.load("zh-seg")
            >>> segmenter.cut("我们去北京")
            ['我们', '去', '北京']
            >>> segmenter.cut("科学院", search=True)
            ['科学', '学院', '科学院']
        """
        if search:
            return self._cut_for_search([text])[0]
        words = self._cut_short(text, False)
        return words_of([text], self._tokens)[0] if words is None else words

    def _cut_short(self, text: str, with_tags: bool) -> list[str] | None:
        model, user = self._trained or self._model, self._user
        if model.line_cutter is None:
            return None
        if not (user.words or user.patterns):
            return model.line_cutter.cut_one(text)
        wholes = user.index(model).plain_winners(text, with_tags) if type(text) is str else None
        return None if wholes is None else model.line_cutter.cut_one(text, wholes)

    def _split_short(self, text: str) -> ShortText | None:
        if (words := self._cut_short(text, with_tags=True)) is None:
            return None
        starts, ends = edges_of(text, words)
        return words, starts, ends, short_sentence_offsets(text, starts, ends)

    def _words_for_taggers(self, words: list[str]) -> list[str]:
        table = self._model.alphabet.translation
        return "\n".join(words).translate(table).split("\n") if table and words else words

    def cut_many(
        self, lines: Iterable[str], *, threads: int | None = None, search: bool = False
    ) -> list[list[str]]:
        """Cut many texts into words.

        Args:
            lines: Any iterable of raw texts.
            threads: How many threads to use. Default: one for each core.
            search: As for `cut`.

        Returns:
            A list of words for each text.

        Raises:
            FasttagError: If the model is not trained.
            TypeError: If a text is not a str.

        Example:
            >>> import fasttag
            >>> fasttag.load("zh-seg").cut_many(["我们去北京", "好"])
            [['我们', '去', '北京'], ['好']]
        """
        return in_batches(self._cut_for_search if search else self._cut, lines, threads)

    def _cut(self, lines: list[str]) -> list[list[str]]:
        is_plain = not self._user and {*map(type, lines)} == {str}
        repays = is_plain and self._model.repays_preparing(sum(map(len, lines)))
        cutter = self._model.line_cutter if repays else None
        if not cutter:
            return words_of(lines, self._tokens)
        found: list[Any] = cutter.cut(lines)
        if None in found:
            left = [k for k, words in enumerate(found) if words is None]
            for k, words in zip(
                left, words_of([lines[k] for k in left], self._tokens), strict=True
            ):
                found[k] = words
        return found

    def _cut_for_search(self, lines: list[str]) -> list[list[str]]:
        return words_of(lines, self._with_inner_words)

    def add_word(self, word: str, frequency: float | None = None, tag: str | None = None) -> None:
        """Add a word to this segmenter's dictionary, or replace its entry.

        Args:
            word: The word.
            frequency: Without one, the word always wins. With one, on the scale of jieba's
                dictionary, it competes with other cuts. With 0, it is never a word.
            tag: What a pipeline tags it with.

        Raises:
            FasttagError: If the word is empty, or the frequency is negative.

        Example:
            >>> import fasttag
            >>> segmenter = fasttag.load("zh-seg")
            >>> segmenter.add_word("量子纠缠")
            >>> segmenter.cut("研究量子纠缠")
            ['研究', '量子纠缠']
        """
        self._user.add_word(word, tag, frequency)

    def add_pattern(self, pattern: str, *, tag: str | None = None) -> None:
        """Make each match of a regular expression one token.

        Args:
            pattern: The expression, in Python's syntax.
            tag: What a pipeline tags its matches with.

        Raises:
            FasttagError: If the expression cannot be compiled.

        Example:
            >>> import fasttag
            >>> segmenter = fasttag.load("zh-seg")
            >>> segmenter.add_pattern("第[0-9]+号文件")
            >>> segmenter.cut("请看第12号文件")
            ['请', '看', '第12号文件']
        """
        self._user.add_pattern(pattern, tag)

    def remove_word(self, word: str) -> None:
        """Remove a word or a pattern that was added earlier.

        Args:
            word: The word or the pattern.

        Raises:
            FasttagError: If the dictionary does not have it.

        Example:
            >>> import fasttag
            >>> segmenter = fasttag.load("zh-seg")
            >>> segmenter.add_word("去北京")
            >>> segmenter.remove_word("去北京")
            >>> segmenter.cut("我们去北京")
            ['我们', '去', '北京']
        """
        self._user.remove(word)

    def load_dictionary(self, path: FilePath, *, encoding: str | None = None) -> None:
        r"""Add the entries of a file in jieba's format.

        Args:
            path: The file. A line has a word or a /pattern/, an optional frequency and an optional
                tag.
            encoding: The name of a codec. By default it is recognised.

        Raises:
            FormatError: If a line cannot be read. The message names it.
            OSError: If the file cannot be opened.

        Example:
            >>> import fasttag
            >>> from pathlib import Path
            >>> _ = Path("terms.txt").write_text("量子纠缠 n\n", encoding="utf-8")
            >>> segmenter = fasttag.load("zh-seg")
            >>> segmenter.load_dictionary("terms.txt")
            >>> segmenter.cut("研究量子纠缠")
            ['研究', '量子纠缠']
        """
        self._user.load(path, encoding)

    def _for_taggers(self, words: Strings) -> Strings:
        table = self._model.alphabet.translation
        return Strings(word.translate(table) for word in words) if table else words

    def _borders(self, raw: Raw) -> Borders:
        return Borders.of(raw, self._user.index(self._model).find if self._user else None)

    def _tokens(self, raw: Raw) -> Tokens:
        return self._tokens_within(self._borders(raw))

    def _tokens_within(self, borders: Borders) -> Tokens:
        if not len(borders.places):
            return Tokens(borders.places, borders.places)
        characters = self._model.alphabet.ids(borders.codes)
        is_first = self._model.word_starts(characters, borders)
        while len(cuts := borders.cuts_in_banned_words(is_first)):
            borders = borders._replace(cuts=np.append(borders.cuts, cuts))
            is_first = self._model.word_starts(characters, borders)
        return self._as_tokens(borders, is_first)

    def _as_tokens(self, borders: Borders, is_first: Mask) -> Tokens:
        places, verdict = borders.places, borders.verdict
        if verdict:  # a user word may hold spaces
            inside = np.searchsorted(places, [verdict.winners.starts + 1, verdict.winners.ends])
            is_first[ranges(*inside)[1]] = False
        firsts = np.flatnonzero(is_first)
        starts, ends = places.take(firsts), places.take(np.append(firsts[1:], len(places)) - 1) + 1
        if not verdict:
            return Tokens(starts, ends)
        tagged = verdict.tagged.where(verdict.tagged.types.ids > 0)
        tokens = np.searchsorted(starts, tagged.starts, "right") - 1
        is_token = (starts[tokens] == tagged.starts) & (ends[tokens] == tagged.ends)
        tags = tagged.types.vocabulary.take(tagged.types.ids[is_token])
        return Tokens(starts, ends, tokens[is_token], list(tags))

    def _sentences(self, raw: Raw) -> tuple[Tokens, Offsets]:
        tokens = self._tokens(raw)
        return tokens, sentence_offsets(raw, tokens)

    def _with_inner_words(self, raw: Raw) -> Tokens:
        borders = self._borders(raw)
        starts, ends, *_ = self._tokens_within(borders)
        offsets, places = ranges(starts, ends)
        owners, firsts, lasts = self._common_words(raw, borders, places, offsets)
        inner = lasts - firsts < (ends - starts)[owners]
        order = np.argsort(np.append(owners[inner], np.arange(len(starts))), kind="stable")
        return Tokens(np.append(firsts[inner], starts)[order], np.append(lasts[inner], ends)[order])

    def _common_words(
        self, raw: Raw, borders: Borders, places: Array, offsets: Offsets
    ) -> tuple[Array, Array, Array]:
        """Those of several characters within each run of `places`: their runs, starts and ends."""
        known = self._model.known_words(self._model.alphabet.ids(raw.codes[places]), offsets)
        firsts, lasts, *_ = known.where(known.is_common)
        owners = np.searchsorted(offsets, firsts, "right") - 1
        kept = lasts - firsts > 1
        firsts, lasts = places[firsts], places[lasts - 1] + 1
        kept &= ~borders.is_banned(*np.searchsorted(borders.places, [firsts, lasts]))
        latin = np.append(raw.codes < 0x250, False)
        kept &= ~(raw.glued[firsts] | raw.glued[lasts] | latin[firsts] | latin[lasts - 1])
        return owners[kept], firsts[kept], lasts[kept]

    def _to_file(self) -> ModelFile:
        file = self._model.to_file()
        self._user.write_to(file)
        return file


def search_spans(segmenter: Segmenter, text: str) -> list[tuple[int, int]]:
    """The starts and ends of the words that `cut` gives in search mode."""
    starts, ends, *_ = segmenter._with_inner_words(Raw.of([text]))
    return list(zip(starts.tolist(), ends.tolist(), strict=True))


def overlapping_words(segmenter: Segmenter, text: str) -> list[tuple[int, int]]:
    """The starts and ends of its words and of all other known ones, in order.

    A single character is listed only if no longer word covers it.
    """
    raw = Raw.of([text])
    borders = segmenter._borders(raw)
    starts, ends, *_ = segmenter._tokens_within(borders)
    _, firsts, lasts = segmenter._common_words(raw, borders, borders.places, borders.offsets)
    spans = {
        *zip([*starts.tolist(), *firsts.tolist()], [*ends.tolist(), *lasts.tolist()], strict=True)
    }
    covered = set(ranges(firsts, lasts)[1].tolist())
    return sorted((start, end) for start, end in spans if end - start > 1 or start not in covered)
