"""The words that the tokenizer treats specially, in lower case."""

from collections import defaultdict

import numpy as np

from fasttag.corpus import Vocabulary
from fasttag.helpers import Ids

# Each list's bit is its place here; _tokenize.pyx has the same numbers.
_LISTS = [
    # Abbreviations, which keep their full stop.
    "etc vs inc corp ltd co jr sr dept approx ave blvd rd ext tel cf viz vol pp ft lbs oz ph.d "
    "jan feb apr jun jul aug sep sept oct nov dec mon tue tues thu thur thurs fri bzw usw ca ggf evtl",
    # Titles and the like, which keep it if they have a capital, and never end a sentence.
    "mr mrs ms dr drs prof st mt gen gov sen rep lt col capt sgt rev pres hon fig mar sat sun wed sr sra mme nr",
    # Prefixes that keep their hyphen.
    "e re co non anti pre ex mid semi pro post un multi de bi counter sub inter neo mis vice x",
    # Clitics.
    "'s 'm 'd 're 've 'll 't 'em",
    # French and Italian words that end in an apostrophe.
    "l d j n s c m t qu jusqu lorsqu puisqu dell nell all dall sull un",
    # Endings of sites and files.
    "com org net edu gov uk io htm html doc docx xls xlsx pdf txt jpg png gif zip exe ppt csv",
    # Words that show a new sentence after an abbreviation.
    "the he she it they we i you this that there but however if please",
    # What stays on a number.
    "st nd rd th s d g e o a er",
]
_SPLIT_SHIFT = 8
_SPLIT = (
    "can|not gon|na wan|na got|ta out|ta do|nt does|nt did|nt is|nt was|nt are|nt were|nt ca|nt wo|nt "
    "would|nt could|nt should|nt have|nt has|nt ai|nt i|m i|ve you|re they|re that|s what|s there|s a|lot"
)


def _facts() -> dict[str, int]:
    facts: dict[str, int] = defaultdict(int)
    for bit, words in enumerate(_LISTS):
        for word in words.split():
            facts[word] |= 1 << bit
    for word in _SPLIT.split():
        facts[word.replace("|", "")] |= word.index("|") << _SPLIT_SHIFT
    return facts


WORDS, FACTS = Vocabulary(_facts()), np.array([0, *_facts().values()], np.int32)


def _split_outlines() -> Ids:
    """By the last five bits of its first and last letter, a bit for the length of each word to split."""
    outlines = np.zeros((32, 32), np.int32)
    for word, facts in zip(WORDS, FACTS[1:].tolist(), strict=True):
        if facts >> _SPLIT_SHIFT:
            outlines[ord(word[0]) & 31, ord(word[-1]) & 31] |= 1 << len(word)
    return outlines


SPLIT_OUTLINES = _split_outlines()
