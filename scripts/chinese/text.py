"""Unlabelled sentences, in simplified characters."""

import gzip
import random
import re
from functools import cache

from fasttag.teaching.sentences import up_to
from scripts.chinese import gold
from scripts.chinese.spelling import HAN, simplified
from scripts.corpora import CORPORA

_SENTENCE = re.compile("[^。！？]+[。！？]*[”」』）》]*")
# Wikipedia's text has these where a template was taken out.
_EMPTY_BRACKETS = re.compile("（[，；、 ]*）")
_SHORTEST = 4
_LONGEST = 120
_UNITS_FOR_THE_TEACHER = {"commonvoice": 600_000, "wikipedia": 5_400_000}


def _key(text: str) -> str:
    return "".join(HAN.findall(text))


@cache
def sentences(name: str) -> list[str]:
    """Of one file of zh-text, shuffled. Each comes once, and none is in zh-gsd's dev or test set."""
    held_out = gold.gsd_entities("dev") + gold.gsd_entities("test")
    seen = {_key("".join(x.words)) for x in held_out}
    with gzip.open(CORPORA / "zh-text" / f"{name}.txt.gz", "rt", encoding="utf-8") as file:
        lines = simplified(_EMPTY_BRACKETS.sub("", file.read())).splitlines()
    found = []
    for line in lines:
        for sentence in _SENTENCE.findall(line):
            key = _key(sentence)
            if len(key) >= max(_SHORTEST, len(sentence) / 3) and key not in seen:
                seen.add(key)
                found.append(sentence.strip())
    random.Random(0).shuffle(found)
    return found


def for_the_teacher() -> list[list[str]]:
    """As units, in an order that mixes the kinds of text."""
    found = []
    for name, wanted in _UNITS_FOR_THE_TEACHER.items():
        candidates = map(gold.UNIT.findall, sentences(name))
        found += up_to(wanted, (units for units in candidates if len(units) <= _LONGEST))
    random.Random(0).shuffle(found)
    return found
