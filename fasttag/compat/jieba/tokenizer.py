"""jieba's Tokenizer."""

from __future__ import annotations

import logging
import os
import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import IO, Any

from fasttag.compat.jieba.frequencies import Frequencies
from fasttag.files.reading import FilePath
from fasttag.files.saved import model_of, with_model
from fasttag.helpers import cached_property
from fasttag.loading import default_chinese, load_as, research_note
from fasttag.segmenting.dictionary import TOTAL_FREQUENCY, UserDictionary
from fasttag.segmenting.segmenter import Segmenter, dictionary_of, overlapping_words, search_spans

_GAP = re.compile(r"\r\n|.", re.DOTALL)
# As in jieba, messages go to standard error until `setLogLevel` raises this logger's level.
logger = logging.getLogger("fasttag.compat.jieba")
logger.setLevel(logging.DEBUG)


@cache
def _loaded(model: str) -> Segmenter:
    return load_as(model, Segmenter)


@cache
def _tell_terms(model: str) -> None:
    note = research_note(model, 'jieba.Tokenizer(model="zh-open")')
    if note and logger.isEnabledFor(logging.DEBUG):
        print(f"fasttag: {note}", file=sys.stderr)


def _without_dictionary(segmenter: Segmenter) -> Segmenter:
    return with_model(type(segmenter)(), model_of(segmenter))


def as_str(text: str | bytes) -> str:
    """Bytes are UTF-8 or else GBK, as in jieba."""
    if not isinstance(text, bytes):
        return text
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("gb18030", "replace")


def with_spaces(text: str, words: list[str]) -> list[str]:
    """Each space or invisible character between them becomes a piece too."""
    if "".join(words) == text:
        return words
    pieces = []
    end = 0
    for word in words:
        start = text.index(word, end)
        pieces += _GAP.findall(text, end, start)
        pieces.append(word)
        end = start + len(word)
    return pieces + _GAP.findall(text, end)


def _among_spaces(text: str, spans: list[tuple[int, int]]) -> list[tuple[str, int, int]]:
    """Spans that may overlap, with the spaces and invisible characters that none of them covers."""
    pieces = []
    covered = 0
    for start, end in [*spans, (len(text), len(text))]:
        for gap in _GAP.finditer(text, covered, start):
            if gap[0].isprintable() and not gap[0].isspace():
                break  # the start of a long word, whose inner words come first
            pieces.append((gap[0], *gap.span()))
        pieces.append((text[start:end], start, end))
        covered = max(covered, end)
    return pieces[:-1]


class Tokenizer:
    """Cuts Chinese text as jieba's class does, with a user dictionary of its own.

    Args:
        dictionary: A file of words, as for `load_userdict`. They are added to the model's own.
        model: A segmenter or a pipeline, by its path or its bundled name. The default is for
            research use only, and "zh-open" is free to use at work.

    Example:
        >>> from fasttag.compat import jieba
        >>> jieba.Tokenizer(model="zh-open").lcut("我们去北京")
        ['我们', '去', '北京']
    """

    total = int(TOTAL_FREQUENCY)
    _is_default = False
    _dictionary: FilePath | None = None

    def __init__(
        self, dictionary: FilePath | None = None, *, model: FilePath | None = None
    ) -> None:
        self.model = default_chinese("zh") if model is None else os.fspath(model)
        self._is_default = model is None
        if dictionary is not None:
            self.set_dictionary(dictionary)

    @cached_property
    def segmenter(self) -> Segmenter:
        """The fasttag segmenter inside, whose `cut_many` is the fast way for many texts.

        Example:
            >>> from fasttag.compat import jieba
            >>> jieba.dt.segmenter.cut_many(["去北京"])
            [['去', '北京']]
        """
        if self._is_default:
            _tell_terms(self.model)
        loaded = load_as(self.model, Segmenter) if os.path.isfile(self.model) else None
        return loaded or _without_dictionary(_loaded(self.model))

    @property
    def FREQ(self) -> Frequencies:
        """Each word's frequency, out of `total`. Words can be looked up and set, but not listed.

        Example:
            >>> from fasttag.compat import jieba
            >>> jieba.dt.FREQ["我们"] > jieba.dt.FREQ["量子"]
            True
        """
        return Frequencies(self.segmenter)

    def set_dictionary(self, dictionary_path: FilePath) -> None:
        """Replace all the words that were added by those of a file. The model's own words stay.

        Args:
            dictionary_path: A file as for `load_userdict`.

        Raises:
            OSError: If the file cannot be opened.

        Example:
            >>> from pathlib import Path
            >>> from fasttag.compat import jieba
            >>> _ = Path("words.txt").write_text("量子纠缠 50 n", encoding="utf-8")
            >>> tokenizer = jieba.Tokenizer()
            >>> tokenizer.set_dictionary("words.txt")
            >>> tokenizer.FREQ["量子纠缠"]
            50
        """
        new, old = UserDictionary(), dictionary_of(self.segmenter)
        new.load(dictionary_path, None, model_of(self.segmenter))
        for entry in [*old.words, *old.patterns]:
            old.remove(entry)
        old.update(new)
        self._dictionary = dictionary_path

    def initialize(self, dictionary: FilePath | None = None) -> None:
        """Load the model now, and not at the first call.

        Args:
            dictionary: A file for `set_dictionary`, unless it is the one that was set last.

        Example:
            >>> from fasttag.compat import jieba
            >>> jieba.initialize()
        """
        self.segmenter  # noqa: B018
        if dictionary and dictionary != self._dictionary:
            self.set_dictionary(dictionary)

    def lcut(
        self,
        sentence: str | bytes,
        cut_all: bool = False,
        HMM: bool = True,
        use_paddle: bool = False,
    ) -> list[str]:
        """Cut a text into words and white space, which join up to it.

        Args:
            sentence: A str, or bytes in UTF-8 or GBK.
            cut_all: Whether to give every known word, although they overlap.
            HMM: Accepted as in jieba, and ignored.
            use_paddle: Accepted as in jieba, and ignored.

        Returns:
            The pieces.

        Raises:
            TypeError: If the sentence is neither a str nor bytes.

        Example:
            >>> from fasttag.compat import jieba
            >>> jieba.lcut("去 北京")
            ['去', ' ', '北京']
        """
        text = sentence if type(sentence) is str else as_str(sentence)
        if cut_all:
            return [x for x, _, _ in _among_spaces(text, overlapping_words(self.segmenter, text))]
        return with_spaces(text, self.segmenter.cut(text))

    def cut(
        self,
        sentence: str | bytes,
        cut_all: bool = False,
        HMM: bool = True,
        use_paddle: bool = False,
    ) -> Iterator[str]:
        """Do the same as `lcut`, with the same arguments.

        Returns:
            An iterator over the pieces.

        Example:
            >>> from fasttag.compat import jieba
            >>> "/".join(jieba.cut("去北京"))
            '去/北京'
        """
        return iter(self.lcut(sentence, cut_all))

    def lcut_for_search(self, sentence: str | bytes, HMM: bool = True) -> list[str]:
        """Cut a text for a search index.

        Args:
            sentence: A str, or bytes in UTF-8 or GBK.
            HMM: Accepted as in jieba, and ignored.

        Returns:
            The words, each long one after the known words inside it.

        Example:
            >>> from fasttag.compat import jieba
            >>> jieba.lcut_for_search("科学院")
            ['科学', '学院', '科学院']
        """
        return [word for word, _, _ in self.tokenize(as_str(sentence), "search")]

    def cut_for_search(self, sentence: str | bytes, HMM: bool = True) -> Iterator[str]:
        """Do the same as `lcut_for_search`, with the same arguments.

        Returns:
            An iterator over the words.

        Example:
            >>> from fasttag.compat import jieba
            >>> "/".join(jieba.cut_for_search("科学院"))
            '科学/学院/科学院'
        """
        return iter(self.lcut_for_search(sentence))

    def tokenize(
        self, unicode_sentence: str, mode: str = "default", HMM: bool = True
    ) -> Iterator[tuple[str, int, int]]:
        """Cut a text, and give the offsets of its pieces.

        Args:
            unicode_sentence: The text.
            mode: "default", or any other value for the pieces of `cut_for_search`.
            HMM: Accepted as in jieba, and ignored.

        Returns:
            An iterator over triples of a piece, its start and its end.

        Example:
            >>> from fasttag.compat import jieba
            >>> list(jieba.tokenize("去北京"))
            [('去', 0, 1), ('北京', 1, 3)]
        """
        if not isinstance(unicode_sentence, str):
            raise ValueError("tokenize takes a str, since its offsets count characters")
        if mode != "default":
            yield from _among_spaces(
                unicode_sentence, search_spans(self.segmenter, unicode_sentence)
            )
            return
        start = 0
        for piece in self.lcut(unicode_sentence):
            yield piece, start, start + len(piece)
            start += len(piece)

    def add_word(
        self, word: str | bytes, freq: float | str | None = None, tag: str | None = None
    ) -> None:
        """Add a word to the dictionary.

        Args:
            word: The word.
            freq: Its frequency. Default: that of `suggest_freq`.
            tag: The tag that `posseg` gives it.

        Example:
            >>> from fasttag.compat import jieba
            >>> tokenizer = jieba.Tokenizer()
            >>> tokenizer.add_word("量子纠缠", tag="n")
            >>> tokenizer.lcut("研究量子纠缠")
            ['研究', '量子纠缠']
        """
        if word := as_str(word).strip():
            frequency = self.suggest_freq(word) if freq is None else float(freq)
            self.segmenter.add_word(
                word, frequency, tag or dictionary_of(self.segmenter).words.get(word)
            )

    def del_word(self, word: str | bytes) -> None:
        """Never give this string as one word.

        Args:
            word: The string.

        Example:
            >>> from fasttag.compat import jieba
            >>> tokenizer = jieba.Tokenizer()
            >>> tokenizer.del_word("今天")
            >>> "今天" in tokenizer.lcut("今天下雨")
            False
        """
        self.add_word(word, 0)

    def suggest_freq(self, segment: str | Sequence[str], tune: bool = False) -> int:
        """Find the frequency that makes a string one word, or keeps several words apart.

        Args:
            segment: A str that should be one word, or a tuple of words that should not.
            tune: Whether also to change the dictionary to that effect.

        Returns:
            The frequency.

        Example:
            >>> from fasttag.compat import jieba
            >>> tokenizer = jieba.Tokenizer()
            >>> tokenizer.suggest_freq(("中", "将"), tune=True)
            0
        """
        if not isinstance(segment, str):
            if tune:
                self.del_word("".join(map(as_str, segment)))
            return 0
        words, model = dictionary_of(self.segmenter), model_of(self.segmenter)
        (frequency,) = words.winning_frequencies([segment], model)
        if tune:
            self.add_word(segment, frequency)
        return frequency

    def load_userdict(self, f: FilePath | IO[Any]) -> None:
        """Add the entries of a dictionary.

        Args:
            f: A path or an open file. A line has a word, an optional frequency and an optional tag.

        Raises:
            OSError: If the file cannot be opened.

        Example:
            >>> import io
            >>> from fasttag.compat import jieba
            >>> tokenizer = jieba.Tokenizer()
            >>> tokenizer.load_userdict(io.StringIO("量子纠缠 n"))
            >>> tokenizer.lcut("研究量子纠缠")
            ['研究', '量子纠缠']
        """
        words, model = dictionary_of(self.segmenter), model_of(self.segmenter)
        if isinstance(f, str | os.PathLike):
            words.load(f, None, model)
            return
        lines = (as_str(line).rstrip("\r\n") for line in f)
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, Path(str(getattr(f, "name", "dictionary"))).stem + ".txt")
            copy.write_text("\n".join(lines), encoding="utf-8")
            words.load(copy, None, model)


dt = Tokenizer()
