"""Learns from unlabelled text which words are abbreviations, and which begin sentences.

`python -m scripts.english.word_classes` rewrites fasttag/tokenizing/word_classes.txt.
"""

import gzip
import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Callable

from scripts.corpora import CORPORA, ROOT

_TEXTS = ["wikipedia-long", "wikipedia-short", "wikinews", "masc.tokens"]
_LONGEST_WORD = 12  # that the tokenizer looks up
_LONGEST_ABBREVIATION = 6
_LONGEST_GUESSED = 4  # any other word of this length may be an abbreviation
# A word, any full stop, and the start of what follows.
_WORD = re.compile(r"(?<![\w.'’/&-])([A-Za-z]+)(?![\w'’/&-])(?=(\.?)(?!\.)( ?)(\w+|.?))")
_AFTER_SENTENCE = re.compile(r"(?:[a-z]{5}[.?!][\"”]? |^)[\"“]?$")

Counts = dict[str, Counter[str]]


def _context(stop: str, space: str, following: str) -> str:
    if not stop:
        return "bare"
    if following[:1].isdigit():
        return "number" if len(following) < 4 else "year"
    if following in (",", ";", ":") or (space and following[:1].islower()):
        return "inside"
    if space and following[:1].isupper():
        return f"before {following}"
    return "other" if space or not following[:1].isalpha() else "joined"


def _counts() -> tuple[Counts, Counter[str], Counter[str]]:
    """Each spelling's contexts, and how often it starts a sentence or follows a word in one."""
    contexts: Counts = defaultdict(Counter)
    first: Counter[str] = Counter()
    later: Counter[str] = Counter()
    for name in _TEXTS:
        with gzip.open(CORPORA / "en-text" / f"{name}.txt.gz", "rt", encoding="utf-8") as file:
            for line in file:
                for match in _WORD.finditer(line):
                    word, at = match[1], match.start()
                    if len(word) <= _LONGEST_ABBREVIATION:
                        contexts[word][_context(*match.groups()[1:])] += 1
                    if word.istitle() and len(word) <= _LONGEST_WORD:
                        before = line[max(0, at - 9) : at]
                        first[word] += bool(_AFTER_SENTENCE.search(before))
                        later[word] += before[-2:-1].islower() and not match[4].istitle()
                    else:
                        later[word] += 1
    return contexts, first, later


def _classes() -> dict[str, set[str]]:
    contexts, first, later = _counts()

    def shows_new_sentence(word: str) -> bool:
        """It is usually written small, and has a capital mainly where it comes first."""
        is_common = first[word] + later[word.lower()] >= max(60, 25 * later[word])
        return is_common and later[word.lower()] >= 5 and first[word] >= max(3, 1.5 * later[word])

    openers = set(filter(shows_new_sentence, first))

    def stopped(word: str) -> int:
        return contexts[word].total() - contexts[word]["bare"] - contexts[word]["joined"]

    def before_names(word: str) -> int:
        nexts = {key[7:]: n for key, n in contexts[word].items() if key.startswith("before ")}
        return sum(count for following, count in nexts.items() if following not in openers)

    def going_on(word: str) -> int:
        return contexts[word]["inside"] + contexts[word]["number"]

    def is_abbreviation(word: str) -> bool:
        share = stopped(word) / contexts[word].total()
        is_seen_inside = going_on(word) >= max(2, 0.15 * stopped(word))
        return share >= 0.4 and is_seen_inside

    def is_title(word: str) -> bool:
        is_usual = stopped(word) >= max(8, 0.55 * contexts[word].total())
        return word.istitle() and is_usual and before_names(word) >= 0.85 * stopped(word)

    def counts_things(word: str) -> bool:
        return contexts[word]["number"] >= max(4, 0.4 * stopped(word))

    def is_ordinary(word: str) -> bool:
        bare = sum(contexts[x]["bare"] for x in (word.lower(), word.title()) if x in contexts)
        return len(word) <= _LONGEST_GUESSED and bare >= 25 and bool(set(word) & set("aeiouy"))

    def words(test: Callable[[str], bool]) -> set[str]:
        spellings = (word for word in list(contexts) if word.islower() or word.istitle())
        return {word.lower() for word in spellings if len(word) > 1 and test(word)}

    # "No." is an abbreviation, but "no" is a far commoner word.
    abbreviations = {x for x in words(is_abbreviation) if contexts[x]["bare"] < 500}
    return {
        "short form": abbreviations,
        "title": words(is_title),
        "before number": words(counts_things) - abbreviations,
        "ordinary": words(is_ordinary) - abbreviations,
        "opener": {word.lower() for word in openers},
    }


if __name__ == "__main__":
    blocks = [
        f"{name}:\n{textwrap.fill(' '.join(sorted(x)), 100)}\n" for name, x in _classes().items()
    ]
    (ROOT / "fasttag" / "tokenizing" / "word_classes.txt").write_text(
        "\n".join(blocks), encoding="utf-8"
    )
