"""What the word segmenters share."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from fasttag.corpus.spans import Spans
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.files.saved import Trainable, model_of
from fasttag.helpers import Array, Mask, Offsets, one_run, ranges
from fasttag.segmenting.borders import Borders
from fasttag.segmenting.dictionary import UserDictionary
from fasttag.segmenting.segmenter_model import SegmenterModel
from fasttag.strings.native import substrings
from fasttag.tokenizing.native import placed_words, sentences_at_stops
from fasttag.tokenizing.raw import Raw, Tokens, character_facts
from fasttag.tokenizing.tokenizer import ShortText, Splitter, in_batches, preparation_of, words_of

if TYPE_CHECKING:
    import typing_extensions

    Held = typing_extensions.TypeVar(
        "Held", bound=SegmenterModel, default=SegmenterModel, covariant=True
    )
else:
    Held = TypeVar("Held")

LONG_TEXT = 1 << 17  # characters
_CONTEXT = 2000  # far more than bears on a border


class Segmenter(Trainable[Held], Splitter):
    """The base class of the models that cut text without spaces into words.

    White space separates words, and is dropped. So are invisible characters between words.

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
        wholes = user.prepared(model).plain_winners(text, with_tags) if type(text) is str else None
        return None if wholes is None else model.line_cutter.cut_one(text, wholes)

    def _split_short(self, text: str) -> ShortText | None:
        if (words := self._cut_short(text, with_tags=True)) is None:
            return None
        return placed_words(text, words, character_facts)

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
        is_worthwhile = is_plain and self._model.is_worth_compiling(sum(map(len, lines)))
        cutter = self._model.line_cutter if is_worthwhile else None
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
            FasttagError: If the word is empty, the frequency is negative, or the tag is no str.

        Example:
            >>> import fasttag
            >>> segmenter = fasttag.load("zh-seg")
            >>> segmenter.add_word("量子纠缠")
            >>> segmenter.cut("研究量子纠缠")
            ['研究', '量子纠缠']
        """
        self._user.add_word(word, tag, frequency)

    def add_pattern(self, pattern: str | re.Pattern[str], *, tag: str | None = None) -> None:
        """Make each match of a regular expression one token.

        Args:
            pattern: The expression in Python's syntax, compiled or not.
            tag: What a pipeline tags its matches with.

        Raises:
            FasttagError: If the expression cannot be compiled, or the tag is no str.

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

    def _translation(self) -> Mapping[int, str]:
        return self._trained.alphabet.translation if self._trained else {}

    def _borders(self, raw: Raw) -> Borders:
        find_matches = self._user.prepared(self._model).find_matches if self._user else None
        return Borders.of(raw, find_matches)

    def _tokens(self, raw: Raw) -> Tokens:
        """A line in, a line out: only a pipeline reads the layout."""
        seen = self._preparation().respelled(raw)
        starts, ends, *_ = self._tokens_within(self._borders(seen.raw))
        return Tokens(*seen.in_source(starts, ends))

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
        places, matches = borders.places, borders.matches
        if matches:  # a user word may hold spaces
            starts, ends = matches.winners
            is_inside = np.zeros(len(matches.on_path), bool)
            is_inside[ranges(starts + 1, ends)[1]] = True
            run_starts = borders.offsets[:-1]
            is_first[run_starts[is_inside[places[run_starts]]]] = False
        firsts = np.flatnonzero(is_first)
        starts, ends = places.take(firsts), places.take(np.append(firsts[1:], len(places)) - 1) + 1
        return Tokens(starts, ends)

    def _with_tags(self, found: Tokens, tagged: Spans) -> Tokens:
        starts, ends, *_ = found
        tagged = tagged.where(tagged.types.ids > 0)
        tokens = np.searchsorted(starts, tagged.starts, "right") - 1
        is_token = (starts[tokens] == tagged.starts) & (ends[tokens] == tagged.ends)
        tags = tagged.types.vocabulary.take(tagged.types.ids[is_token])
        return Tokens(starts, ends, tokens[is_token], list(tags))

    def _sentences(self, raw: Raw) -> tuple[Tokens, Offsets]:
        borders = self._borders(raw)
        tokens = self._tokens_within(borders)
        if borders.matches and len(tokens.starts):
            tokens = self._with_tags(tokens, borders.matches.tagged())
        return tokens, sentences_at_stops(raw, tokens.starts, tokens.ends)

    def _with_inner_words(self, raw: Raw) -> Tokens:
        seen = self._preparation().respelled(raw)
        borders = self._borders(seen.raw)
        starts, ends, *_ = self._tokens_within(borders)
        offsets, places = ranges(starts, ends)
        owners, firsts, lasts = self._common_words(seen.raw, borders, places, offsets)
        inner = lasts - firsts < (ends - starts)[owners]
        order = np.argsort(np.append(owners[inner], np.arange(len(starts))), kind="stable")
        starts, ends = np.append(firsts[inner], starts), np.append(lasts[inner], ends)
        return Tokens(*seen.in_source(starts[order], ends[order]))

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


def cut_in_windows(segmenter: Segmenter, text: str, search: bool) -> Iterator[list[str]]:
    """The words of a text of any length, in fixed memory. Each window has context on both sides."""
    done, size = 0, LONG_TEXT
    while done < len(text):
        origin = max(0, done - _CONTEXT)
        window = text[origin : done + size + _CONTEXT]
        starts, ends, *_ = segmenter._tokens(raw := Raw.of([window]))
        first, end = done - origin, len(window)
        if origin + end < len(text):
            end = int(ends[ends <= first + size].max(initial=0)) if len(ends) else first + size
        if end <= first:  # one word, or white space, fills it
            size *= 2
            continue
        if search:
            starts, ends, *_ = segmenter._with_inner_words(raw)
        is_own = (first < ends) & (ends <= end)
        starts, ends = np.maximum(starts[is_own], first), ends[is_own]
        yield substrings(window, starts, ends, one_run(len(ends)))[0]
        done, size = origin + end, LONG_TEXT


def dictionary_of(segmenter: Segmenter) -> UserDictionary:
    return segmenter._user


def frequency_of(segmenter: Segmenter, word: str) -> float | None:
    return segmenter._user.frequency_of(word, model_of(segmenter))


def search_spans(segmenter: Segmenter, text: str) -> list[tuple[int, int]]:
    """The starts and ends of the words that `cut` gives in search mode."""
    starts, ends, *_ = segmenter._with_inner_words(Raw.of([text]))
    return list(zip(starts.tolist(), ends.tolist(), strict=True))


def overlapping_words(segmenter: Segmenter, text: str) -> list[tuple[int, int]]:
    """The starts and ends of its words and of all other known ones, in order.

    A single character is listed only if no longer word covers it.
    """
    seen = preparation_of(segmenter).respelled(Raw.of([text]))
    borders = segmenter._borders(seen.raw)
    starts, ends = seen.in_source(*segmenter._tokens_within(borders)[:2])
    _, *edges = segmenter._common_words(seen.raw, borders, borders.places, borders.offsets)
    firsts, lasts = seen.in_source(*edges)
    spans = {
        *zip([*starts.tolist(), *firsts.tolist()], [*ends.tolist(), *lasts.tolist()], strict=True)
    }
    covered = set(ranges(firsts, lasts)[1].tolist())
    return sorted((start, end) for start, end in spans if end - start > 1 or start not in covered)
