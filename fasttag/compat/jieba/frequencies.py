"""jieba's table of word frequencies."""

from collections.abc import Iterator
from typing import Any

from fasttag.errors import FasttagError
from fasttag.segmenting.segmenter import Segmenter, frequency_of


class Frequencies:
    """Those of the model's words and of the user's, on the scale of jieba's dictionary."""

    def __init__(self, segmenter: Segmenter) -> None:
        self._segmenter = segmenter

    def get(self, word: str, default: Any = None) -> Any:
        frequency = frequency_of(self._segmenter, word)
        return default if frequency is None else round(frequency)

    def __contains__(self, word: str) -> bool:
        return self.get(word) is not None

    def __getitem__(self, word: str) -> int:
        if word not in self:
            raise KeyError(word)
        return self.get(word)

    def __setitem__(self, word: str, frequency: float) -> None:
        self._segmenter.add_word(word, frequency)

    def __iter__(self) -> Iterator[str]:
        raise FasttagError(
            "the words of a fasttag model cannot be listed. "
            "Look one up with get_FREQ(word), and change it with add_word or del_word."
        )

    keys = values = items = __iter__

    def __len__(self) -> int:
        return len(list(iter(self)))

    def __bool__(self) -> bool:
        return True
