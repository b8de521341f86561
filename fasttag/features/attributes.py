"""The attributes of a vocabulary's words, each computed once."""

from fasttag.corpus._strings import Strings
from fasttag.features import _attributes


class Attributes:
    def __init__(self, raw: Strings) -> None:
        self.raw = raw
        # Not functools.cached_property: before Python 3.12 its lock would serialise the threads.
        self._word: Strings | None = None
        self._lower: Strings | None = None

    @property
    def word(self) -> Strings:
        self._word = self._word or _attributes.normalised(self.raw)
        return self._word

    @property
    def lower(self) -> Strings:
        self._lower = self._lower or _attributes.lower(self.word)
        return self._lower

    def get(self, attribute: str, size: int = 0) -> Strings:
        match attribute:
            case "x":
                return self.raw
            case "word":
                return self.word
            case "lower":
                return self.lower
            case "shape" | "class":
                return _attributes.classes(self.word, keep_symbols=attribute == "shape")
            case "prefix" | "suffix":
                return _attributes.affixes(self.lower, size, at_end=attribute == "suffix")
        raise KeyError(attribute)
