"""The characters that a segmenter knows, and the words that it knows as sequences of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from fasttag.corpus import Strings, Vocabulary
from fasttag.errors import FasttagError
from fasttag.features.characters import normalised
from fasttag.files.model_file import ModelFile, require
from fasttag.files.stored import get_strings, put_strings
from fasttag.helpers import Ids, Offsets
from fasttag.strings.codes import CharacterTable, codes_of, spelled


class Alphabet:
    """Character 0, the empty string, stands for all unknown ones."""

    def __init__(
        self, characters: Vocabulary, variants: Mapping[str, str], unused: str = ""
    ) -> None:
        """The variants of the `unused` characters are only kept for a later `fit`."""
        if not all(isinstance(x, str) and len(x) == 1 for pair in variants.items() for x in pair):
            raise FasttagError("variants must map single characters to single characters")
        self.characters = characters
        self.given_variants = dict(variants)
        self.variants = {a: b for a, b in variants.items() if a not in unused}
        self.translation = str.maketrans(self.variants)
        self._known = {character: k for k, character in enumerate(characters)}
        self.ids = CharacterTable(self.id_of)
        self.ordinary_han = self._ordinary_han()
        self.ids.set(*self.ordinary_han)

    def _ordinary_han(self) -> tuple[Ids, Ids]:
        """The code points and ids of the thousands of known characters that stand for themselves."""
        codes, offsets = spelled(self.characters)
        ids = np.flatnonzero(np.diff(offsets) == 1).astype(np.int32)
        codes = codes[offsets[ids]]
        is_ordinary = np.zeros(0x110000, bool)
        is_ordinary[0x4E00:0x9FA6] = True
        is_ordinary[codes_of("".join(self.variants))] = False
        return codes[is_ordinary[codes]], ids[is_ordinary[codes]]

    def id_of(self, character: str) -> int:
        return self._known.get(self.plain(character), 0)

    @classmethod
    def of(
        cls, words: Strings, variants: Mapping[str, str], listed: Iterable[str] = ()
    ) -> Alphabet:
        """A character that the words have is no variant of another. One that is only `listed` may be."""
        counts = Counter("".join(words))
        unused = "".join(counts.keys() & variants.keys())
        plain = cls(Vocabulary(), variants, unused).plain
        counts.update("".join(listed))
        # With the commonest first, the busy rows of a model's tables lie together.
        characters = dict.fromkeys(plain(character) for character, _ in counts.most_common())
        return cls(Vocabulary(["", *characters]), variants, unused)

    def plain(self, character: str) -> str:
        """All digits are one character, and so are all Latin letters."""
        usual = self.variants.get(character, character)
        if "\u4e00" <= usual <= "\u9fff":  # most are, and those have no other form
            return usual
        first = normalised(usual)[0]
        if first.isascii() and first.isalnum():
            return "0" if first.isdigit() else "a"
        return "○" if first == "〇" else character if first.isspace() or character == "…" else first

    def spelled(self, words: Strings) -> tuple[Ids, Offsets]:
        codes, offsets = spelled(words)
        return self.ids(codes), offsets

    def plain_words(self, words: Strings) -> Strings:
        return self.characters.joined(*self.spelled(words), b"")

    def put(self, file: ModelFile) -> None:
        put_strings(file, "characters", self.characters)
        put_strings(file, "variants", Strings(map("".join, self.variants.items())))
        unused = (a + b for a, b in self.given_variants.items() if a not in self.variants)
        file.header["unused_variants"] = sorted(unused)

    @classmethod
    def get(cls, file: ModelFile) -> Alphabet:
        characters = get_strings(file, "characters", Vocabulary)
        unused = file.value("unused_variants", list) if "unused_variants" in file.header else []
        pairs = [*get_strings(file, "variants", Strings), *unused]
        well_formed = all(isinstance(pair, str) and len(pair) == 2 for pair in pairs)
        require(len(characters) and well_formed, "its alphabet is broken")
        return cls(characters, dict(pairs), "".join(pair[0] for pair in unused))
