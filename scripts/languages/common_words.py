"""`python -m scripts.languages.common_words` rewrites the lists that tell a text's language."""

import gzip
import re
import textwrap
from collections import Counter
from itertools import islice
from pathlib import Path

from fasttag.languages.guessing import COMMON_WORDS
from scripts.corpora import CORPORA
from scripts.languages import treebanks
from scripts.languages.descriptions import LANGUAGES

_WORD = re.compile(r"[^\W\d_]+")
_WORDS_A_LANGUAGE = 3000
_CHARACTERS = 5_000_000
_LETTERS = {"ru": re.compile("[а-яё]+")}


def _text(path: Path) -> str:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        return file.read(_CHARACTERS)


def _commonest(code: str, texts: list[str]) -> list[str]:
    """Each text counts alike, since an encyclopedia lacks the words of everyday life.

    Only words that are written small are counted, which leaves out names.
    """
    shares: Counter[str] = Counter()
    for text in texts:
        counts = Counter(filter(str.islower, _WORD.findall(text)))
        total = counts.total()
        shares.update({word: (count - 0.5) / total for word, count in counts.items()})
    ranked = (word for word, _ in shares.most_common())
    return sorted(islice(filter(_LETTERS.get(code, _WORD).fullmatch, ranked), _WORDS_A_LANGUAGE))


def _lists() -> dict[str, list[str]]:
    english = [
        _text(CORPORA / "en-text" / f"{x}.txt.gz") for x in ("wikipedia-long", "masc.tokens")
    ]
    found = {"en": _commonest("en", english)}
    for code, language in LANGUAGES.items():
        if language.has_spaces:
            sources = treebanks.by_source(language).values()
            treebank = " ".join(entry.text or "" for own in sources for entry in own)
            found[code] = _commonest(code, [_text(CORPORA / "text" / f"{code}.txt.gz"), treebank])
    return found


if __name__ == "__main__":
    blocks = [f"{code}:\n{textwrap.fill(' '.join(x), 100)}\n" for code, x in _lists().items()]
    COMMON_WORDS.write_text("\n".join(blocks), encoding="utf-8")
