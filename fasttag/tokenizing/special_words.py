"""The words that the tokenizer treats specially, in lower case."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from fasttag._constants import SPLIT_SHIFT, WordClass
from fasttag.corpus import Vocabulary
from fasttag.helpers import Ids

# _constants.pxd has a bit for each class, and says what it means.
# word_classes.txt adds those that scripts/english/word_classes.py learns from text.
_CLASSES = {
    "abbreviation": "etc vs inc corp ltd co jr sr dept approx ave blvd rd ext tel cf viz vol pp ft lbs oz "
    "ph.d jan feb apr jun jul aug sep sept oct nov dec mon tue tues thu thur thurs fri bzw usw ca ggf evtl "
    "bros assn assoc univ inst mfg intl natl govt pty esq",
    "title": "mr mrs ms dr drs prof st mt gen gov sen rep lt col capt sgt rev pres hon sr sra mme nr "
    "e.g i.e p.s vs cf viz det insp supt maj cpl pvt pfc adm cmdr cdr brig lieut amb atty asst "
    "msgr messrs mlle fr mx",
    "prefix": "e re co non anti pre ex mid semi pro post un multi de bi counter sub inter neo mis vice x",
    "clitic": "'s 'm 'd 're 've 'll 't 'em",
    "elision": "l d j n s c m t qu jusqu lorsqu puisqu dell nell all dall sull un",
    "ending": "com org net edu gov uk io htm html doc docx xls xlsx pdf txt jpg png gif zip exe ppt csv",
    "opener": "i please",
    "number suffix": "st nd rd th s d g e o a er",
    "short form": "",
    "before number": "",
    "ordinary": "",
    "date": "mar sat sun wed",
    "link": "a an the of to in on at by for from with and or but as that than "
    "is are was were his her their our my your its",
    "company": "inc corp ltd llc plc gmbh co",
    "exclaimed": "yahoo jeopardy wham yum joomla osu",
    "speech": "said says asked asks replied answered cried shouted yelled whispered exclaimed",
}
_SPLIT = (
    "can|not gon|na wan|na got|ta out|ta do|nt does|nt did|nt is|nt was|nt are|nt were|nt ca|nt wo|nt "
    "would|nt could|nt should|nt have|nt has|nt ai|nt i|m i|ve you|re they|re that|s what|s there|s a|lot"
)


def _facts() -> dict[str, int]:
    blocks = Path(__file__).with_name("word_classes.txt").read_text(encoding="utf-8").split("\n\n")
    learned = dict(block.split(":") for block in blocks)
    facts: dict[str, int] = defaultdict(int)
    for name, words in _CLASSES.items():
        for word in f"{words} {learned.get(name, '')}".split():
            facts[word] |= WordClass[name.upper().replace(" ", "_")]
    for word in _SPLIT.split():
        facts[word.replace("|", "")] |= word.index("|") << SPLIT_SHIFT
    return facts


def _split_outlines() -> Ids:
    """By the last five bits of its first and last letter, a bit for the length of each word to split."""
    outlines = np.zeros((32, 32), np.int32)
    for word in _SPLIT.replace("|", "").split():
        outlines[ord(word[0]) & 31, ord(word[-1]) & 31] |= 1 << len(word)
    return outlines


_BY_WORD = _facts()
WORDS = Vocabulary(_BY_WORD)
FACTS = np.array([0, *_BY_WORD.values()], np.int32)
SPLIT_OUTLINES = _split_outlines()
