"""The unlabelled text that the teacher labels."""

import random
import warnings
from collections import Counter

import fasttag
from scripts.corpora import CORPORA, WORK
from scripts.languages import entities, treebanks
from scripts.languages.descriptions import Language
from scripts.languages.splitting import first_pipeline
from scripts.languages.treebanks import Entry

_FEWEST_WORDS, _MOST_WORDS = 3, 90
_USES_OF_A_NAME = 2  # more sentences with it teach less than those with a new one
_ORDINARY_SENTENCES = 0.1


def _squeezed(words: list[str]) -> str:
    return "".join(filter(str.isalpha, "".join(words))).lower()


def _held_out(language: Language) -> set[str]:
    """The sentences that the pipeline is tuned or scored on."""
    found = set()
    for part in ("dev", "test"):
        found |= {_squeezed(x.values("form")) for x in treebanks.entries(language, part)}
        found |= {_squeezed([x.text or ""]) for x in treebanks.entries(language, part)}
        found |= {_squeezed(x.words) for x in entities.in_words(language, part)}
    return found


def all_sentences(language: Language) -> list[Entry]:
    path = WORK / language.code / "text.conllu"
    if not path.exists():
        source = CORPORA / "text" / f"{language.code}.txt.gz"
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            model = first_pipeline(language)
            fasttag.tag_files(source, path, model, format="text", line_breaks=True)
    seen, found = _held_out(language), []
    for entry in treebanks.read(language, path):
        words = entry.values("form")
        keys = {_squeezed(words), _squeezed([entry.text or ""])}
        if _FEWEST_WORDS <= len(words) <= _MOST_WORDS and seen.isdisjoint(keys):
            seen |= keys
            found.append(entry)
    return found


def _names(entry: Entry) -> list[str]:
    pairs = zip(entry.values("form"), entry.values("upos"), strict=True)
    return [word for word, tag in pairs if tag == "PROPN"]


def chosen(language: Language) -> list[Entry]:
    """If there are too many, first those that have a name which is new and not rare."""
    chance = random.Random(0)
    sentences = all_sentences(language)
    chance.shuffle(sentences)
    counts = Counter(name for entry in sentences for name in _names(entry))
    uses: Counter[str] = Counter()
    first, later = [], []
    for entry in sentences:
        names = _names(entry)
        is_useful = any(counts[x] > 1 and uses[x] < _USES_OF_A_NAME for x in names)
        if is_useful or chance.random() < _ORDINARY_SENTENCES:
            first.append(entry)
            uses.update(names)
        else:
            later.append(entry)
    later.sort(key=lambda entry: not _names(entry))
    found, words_left = [], language.words_to_label
    for entry in first + later:
        if (words_left := words_left - len(entry.values("form"))) < 0:
            break
        found.append(entry)
    return found
