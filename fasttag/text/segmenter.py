"""What the word segmenters share."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Iterable

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.corpus.strings import Strings
from fasttag.errors import FasttagError
from fasttag.evaluation.scores import Evaluation
from fasttag.evaluation.segmentation import compare_segmentations
from fasttag.files.model_file import ModelFile, require
from fasttag.files.reading import FilePath
from fasttag.helpers.arrays import Array, Ids, Mask, Offsets, ranges
from fasttag.text.alphabet import Alphabet
from fasttag.text.borders import Borders
from fasttag.text.dictionary import UserDictionary
from fasttag.text.raw import Raw, Tokens
from fasttag.text.tokenizer import Splitter, cut_lines

_SENTENCE_END = re.compile('[。！？!?]+[”’」』）)》"]*|[\n\r\u2029]')


class Segmenter(Splitter):
    """Cuts text without spaces into words. White space parts words, and is dropped."""

    def __post_init__(self) -> None:
        self._user = UserDictionary()
        self._trained: Alphabet | None = None

    @abstractmethod
    def _word_starts(self, characters: Ids, borders: Borders) -> Mask: ...

    @abstractmethod
    def _known_words(self, characters: Ids, offsets: Offsets) -> tuple[Array, Array]:
        """The starts and ends of all the known words among these characters."""

    def cut(self, text: str, *, search: bool = False) -> list[str]:
        """With `search`, each long word comes after the known words inside it, for an index."""
        return self.cut_many([text], threads=1, search=search)[0]

    def cut_many(
        self, lines: Iterable[str], *, threads: int | None = None, search: bool = False
    ) -> list[list[str]]:
        return cut_lines(lines, self._with_inner_words if search else self._tokens, threads)

    def add_word(self, word: str, frequency: int | None = None, tag: str | None = None) -> None:
        """It is then one token, whatever its `frequency`. A pipeline gives it the `tag`."""
        self._user.add_word(word, tag)

    def add_pattern(self, pattern: str, *, tag: str | None = None) -> None:
        """Each match of this regular expression is then one token."""
        self._user.add_pattern(pattern, tag)

    def remove_word(self, word: str) -> None:
        """Take back a user word or pattern."""
        self._user.remove(word)

    def load_dictionary(self, path: FilePath, *, encoding: str | None = None) -> None:
        """Add a file's lines: a word or /pattern/, perhaps a frequency, perhaps a tag."""
        self._user.load(path, encoding)

    @property
    def _alphabet(self) -> Alphabet:
        if self._trained is None:
            raise FasttagError(f"this {type(self).__name__} is not trained: call fit first")
        return self._trained

    def _cut_anew(self, gold: Corpus, threads: int | None) -> Corpus:
        lines = gold._columns[0].vocabulary.joined(gold._columns[0].ids, gold._offsets, b"")
        return Corpus.from_sentences(self.cut_many(lines, threads=threads))

    def _evaluate(self, gold: Corpus, threads: int | None) -> Evaluation:
        return compare_segmentations(gold, self._cut_anew(gold, threads))

    def _for_taggers(self, words: Strings) -> Strings:
        table = self._alphabet.translation
        return Strings(word.translate(table) for word in words) if table else words

    def _tokens(self, raw: Raw) -> Tokens:
        alphabet, borders = self._alphabet, Borders.of(raw, self._user)
        if not len(borders.places):
            return Tokens(borders.places, borders.places)
        return self._as_tokens(borders, self._word_starts(alphabet.ids(borders.codes), borders))

    def _as_tokens(self, borders: Borders, is_first: Mask) -> Tokens:
        places, user = borders.places, borders.user_words
        if user:  # one may hold spaces
            is_first[
                ranges(*(np.searchsorted(places, x) for x in (user.starts + 1, user.ends)))[1]
            ] = False
        firsts = np.flatnonzero(is_first)
        starts, ends = places.take(firsts), places.take(np.append(firsts[1:], len(places)) - 1) + 1
        if not user:
            return Tokens(starts, ends)
        user = user.where(user.types.ids > 0)
        return Tokens(
            starts,
            ends,
            np.searchsorted(starts, user.starts),
            list(user.types.vocabulary.take(user.types.ids)),
        )

    def _sentences(self, raw: Raw) -> tuple[Tokens, Offsets]:
        tokens = self._tokens(raw)
        ends = np.array([match.end() for match in _SENTENCE_END.finditer(raw.text)], int)
        following = np.searchsorted(tokens.starts, ends)
        outside_tokens = np.append(0, tokens.ends)[following] <= ends
        return tokens, np.unique(np.append(0, following[outside_tokens])).astype(np.int64)

    def _with_inner_words(self, raw: Raw) -> Tokens:
        starts, ends, *_ = self._tokens(raw)
        offsets, places = ranges(starts, ends)
        firsts, lasts = self._known_words(self._alphabet.ids(raw.codes[places]), offsets)
        owners = np.searchsorted(offsets, firsts, "right") - 1
        inner = (lasts - firsts > 1) & (lasts - firsts < np.diff(offsets)[owners])
        firsts, lasts, latin = (
            places[firsts],
            places[lasts - 1] + 1,
            np.append(raw.codes < 0x250, False),
        )
        inner &= ~(raw.glued[firsts] | raw.glued[lasts] | latin[firsts] | latin[lasts - 1])
        order = np.argsort(np.append(owners[inner], np.arange(len(starts))), kind="stable")
        return Tokens(np.append(firsts[inner], starts)[order], np.append(lasts[inner], ends)[order])

    def _new_file(self) -> ModelFile:
        file = ModelFile(
            self.info() | {"user_words": self._user.words, "user_patterns": self._user.patterns}
        )
        self._alphabet.put(file)
        return file

    def _get_shared(self, file: ModelFile) -> None:
        self._trained = Alphabet.get(file)
        for key, add in {
            "user_words": self._user.add_word,
            "user_patterns": self._user.add_pattern,
        }.items():
            for entry, tag in file.value(key, dict).items():
                require(isinstance(tag, str | None), "a user word's tag is no string")
                try:
                    add(entry, tag)
                except FasttagError as error:
                    require(False, str(error))
