"""The lists that zh-ner reads as features. Characters alone say little of where a word ends."""

from collections import Counter, defaultdict

import fasttag
from fasttag.teaching.sentences import Sentence
from scripts.chinese import gold, lists
from scripts.chinese.spelling import HAN, traditional
from scripts.name_swapping import parts_of

# A name that occurs once is left out, so that training also meets names that no list has.
_LEAST_AS_NAME = 2
_LEAST_AS_WORD = 3
_LEAST_FREQUENCY = 1000  # in a billion words
_LONGEST_DEFINED = 12
_OWN_LISTS = ("NOUN", "PROPN", "VERB")

Counts = dict[str, Counter[str]]


def _counts(sentences: list[Sentence]) -> tuple[Counts, Counts]:
    """Each name's types, and each word's parts of speech."""
    names: Counts = defaultdict(Counter)
    words: Counts = defaultdict(Counter)
    for sentence in sentences:
        for kind, part in parts_of(sentence):
            if kind:
                names["".join(part.words)][kind] += 1
        joined = gold.by_word(sentence)
        for word, tag in zip(joined.words, joined.labels["upos"], strict=True):
            words[word][tag] += 1
    return names, words


def _from_word_lists() -> dict[str, str]:
    frequencies = lists.frequencies()
    kinds = {word: "LISTED" for word, count in frequencies.items() if count >= _LEAST_FREQUENCY}
    defined = [x for x in lists.cedict() if len(x.word) <= _LONGEST_DEFINED]
    kinds |= {x.word: "CAPITALISED" for x in defined if x.pinyin[0].isupper()}
    kinds |= {x.word: "LISTED" for x in defined if x.pinyin[0].islower() and x.word in kinds}
    return kinds


def _kinds(sentences: list[Sentence]) -> dict[str, str]:
    names, words = _counts(sentences)
    kinds = _from_word_lists()
    for word, tags in words.items():
        if tags.total() >= _LEAST_AS_WORD and HAN.fullmatch(word):
            tag = tags.most_common(1)[0][0]
            kinds[word] = tag if tag in _OWN_LISTS else "WORD"
    for name, types in names.items():
        # A proper noun is often part of a longer name, and is then not counted as one itself.
        share = 0.15 if kinds.get(name) == "PROPN" else 0.5
        if types.total() >= _LEAST_AS_NAME and types.total() > share * words[name].total():
            kinds[name] = types.most_common(1)[0][0]
    return {text: kind for text, kind in kinds.items() if len(text) > 1}


def recognizer(sentences: list[Sentence]) -> fasttag.Recognizer:
    """From the teacher's labels and the word lists, in both scripts."""
    kinds = _kinds(sentences)
    kinds = {traditional(text): kind for text, kind in kinds.items()} | kinds
    by_kind = defaultdict(list)
    for text, kind in sorted(kinds.items()):
        by_kind[kind].append(" ".join(gold.UNIT.findall(text)))
    return fasttag.Recognizer.from_rules(lists=by_kind, mentions=False)
