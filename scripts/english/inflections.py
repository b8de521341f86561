"""English word forms with their tags and lemmas, from WordNet and wordfreq."""

import gzip
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from scripts.corpora import CORPORA

# Frequencies are on the Zipf scale, where 3 is once in a million words.
_RAREST_PLURAL = 1.3  # that shows a word to be a singular
_RAREST_LEMMA = 1.3  # unless WordNet has it
_MOST_RARER = 1.4  # than its form; "specie" is too rare to be the singular of "species"
_SHORT_SYLLABLE = re.compile(r"(^|[^aeiou]|qu)[aeiou][^aeiouwxy]$")
_TAKES_ES = re.compile(r"(s|x|z|ch|sh|o)$")
_VERB_TAGS = {"s": ["VBZ"], "ing": ["VBG"]}
_PREFIXES = ["anti", "co", "de", "dis", "inter", "mis", "non", "pre", "re", "sub", "un"]
_PAST_TAGS = ["VBD", "VBN"]


class Entry(NamedTuple):
    form: str
    upos: str
    xpos: str
    lemma: str


def _rows(name: str) -> Iterator[list[str]]:
    """Those of plain words."""
    with gzip.open(CORPORA / "word-lists" / f"{name}.tsv.gz", "rt", encoding="utf-8") as file:
        for line in file:
            if re.fullmatch(r"[a-z\t-]+[\d.]*\n", line):
                yield line.split()


def _verb_tags(form: str) -> list[str]:
    return next((tags for end, tags in _VERB_TAGS.items() if form.endswith(end)), _PAST_TAGS)


def _stems(form: str, ending: str) -> list[str]:
    """All that the rules of spelling could have given this ending."""
    stem = form.removesuffix(ending)
    if stem == form or len(stem) < 2:
        return []
    if ending == "s":
        stems = [] if stem.endswith("s") else [stem]
        stems += [stem[:-1]] if stem.endswith("e") and _TAKES_ES.search(stem[:-1]) else []
        return [*stems, stem[:-2] + "y"] if stem.endswith("ie") else stems
    stems = [stem + "e", stem]
    if stem[-1] == stem[-2] and _SHORT_SYLLABLE.search(stem[:-1]):
        stems.append(stem[:-1])
    return [*stems, stem[:-1] + "y"] if stem.endswith("i") and ending != "ing" else stems


class Dictionary:
    def __init__(self) -> None:
        self.zipf = defaultdict(float, {word: float(x) for word, x in _rows("wordfreq-en")})
        self.lemmas: dict[str, set[str]] = defaultdict(set)  # WordNet's, which has no nouns here
        for kind, lemma in _rows("wordnet-lemmas"):
            self.lemmas[kind].add(lemma)
        self.irregular: dict[tuple[str, str], list[str]] = defaultdict(list)
        for kind, form, *lemmas in _rows("wordnet-irregular"):
            self.irregular[kind, form] += lemmas
        self.forms = [word for word, zipf in self.zipf.items() if zipf >= _RAREST_LEMMA]

    def known_lemmas(self) -> set[str]:
        return set(_PREFIXES).union(*self.lemmas.values())

    def entries(self) -> Iterator[Entry]:
        yield from self._irregular_entries()
        for form in self.forms:
            if ("noun", form) not in self.irregular and form.endswith("s"):
                yield from self._plural(form)
            if form.endswith("men") and self._is_likely(form[:-2] + "an", form) and len(form) > 5:
                yield Entry(form, "NOUN", "NNS", form[:-2] + "an")
            if form.endswith("woman"):
                yield Entry(form[:-2] + "en", "NOUN", "NNS", form)
            if ("verb", form) not in self.irregular and (verb := self._verb_of(form)):
                yield from (Entry(form, "VERB", tag, verb) for tag in _verb_tags(form))
            if ("adj", form) not in self.irregular and form not in self.lemmas["adj"]:
                for ending in ("er", "est"):
                    if adjective := self._listed_stem(form, ending, "adj"):
                        yield from self._degree(form, adjective)

    def _degree(self, form: str, lemma: str) -> Iterator[Entry]:
        """Taggers miss the degree of a rare form, or take it for a noun."""
        tag = "JJR" if form.endswith("er") else "JJS"
        yield Entry(form, "ADJ", tag, lemma)
        if form not in self.lemmas["adj"] and not self._has_plural(form):
            yield Entry(form, "ADJ", "JJ", lemma)
            yield from (Entry(form, "NOUN", xpos, lemma) for xpos in (tag, "NN"))

    def _irregular_entries(self) -> Iterator[Entry]:
        for (kind, form), lemmas in self.irregular.items():
            lemma = lemmas[0] if kind == "noun" else max(lemmas, key=self.zipf.__getitem__)
            if kind == "noun":
                yield Entry(form, "NOUN", "NNS", lemma)
                # Taggers take "cacti" for a singular. "Cola" is one, although colons are cola too.
                yield Entry(form, "NOUN", "NN", lemma if self._is_plural(form, lemma) else form)
            elif kind == "verb":
                yield from (Entry(form, "VERB", tag, lemma) for tag in _verb_tags(form))
                is_lemma = form in self.lemmas["verb"]
                if is_lemma or _verb_tags(form) is _PAST_TAGS:
                    base = form if is_lemma else lemma
                    yield from (Entry(form, "VERB", tag, base) for tag in ("VB", "VBP"))
                if not is_lemma and _verb_tags(form) is _PAST_TAGS and not self._has_plural(form):
                    yield Entry(form, "NOUN", "NN", lemma)  # as taggers may call a rare form
            elif kind == "adj" and form.endswith(("er", "est")):
                yield from self._degree(form, lemma)

    def _has_plural(self, word: str) -> bool:
        plural = word + ("es" if word.endswith("s") else "s")
        return self.zipf[plural] >= max(_RAREST_PLURAL, self.zipf[word] - 2)

    def _is_plural(self, form: str, lemma: str) -> bool:
        is_ordinary = len(form) > 4 and self.zipf[lemma] >= self.zipf[form] - 1
        return is_ordinary and not self._has_plural(form)

    def _is_likely(self, lemma: str, form: str) -> bool:
        return len(lemma) > 2 and self.zipf[lemma] >= max(
            _RAREST_LEMMA, self.zipf[form] - _MOST_RARER
        )

    def _plural(self, form: str) -> Iterator[Entry]:
        if form.endswith("ss"):
            return
        stems = [stem for stem in _stems(form, "s") if self._is_likely(stem, form)]
        # Of "tenses", "tens" is commoner than "tense", but is a plural itself.
        singulars = [x for x in stems if not (x.endswith("s") and self._looks_plural(x))] or stems
        if singulars and not self._has_plural(form):
            yield Entry(form, "NOUN", "NNS", max(singulars, key=self.zipf.__getitem__))

    def _looks_plural(self, word: str) -> bool:
        return not word.endswith("ss") and self.zipf[word[:-1]] > self.zipf[word]

    def _listed_stem(self, form: str, ending: str, kind: str) -> str | None:
        return self._best([x for x in _stems(form, ending) if x in self.lemmas[kind]], ending)

    def _best(self, stems: list[str], ending: str) -> str | None:
        """The form "stared" is of "stare", since "star" would double its r."""
        if ending != "s" and len(stems) > 1 and stems[0] == stems[1] + "e":
            is_far_rarer = self.zipf[stems[0]] < self.zipf[stems[1]] - _MOST_RARER
            is_one_syllable = len(re.findall("[aeiouy]+", stems[1].replace("qu", "q"))) == 1
            if not is_far_rarer or (is_one_syllable and _SHORT_SYLLABLE.search(stems[1])):
                return stems[0]
        return max(stems, key=self.zipf.__getitem__, default=None)

    def _verb_of(self, form: str) -> str | None:
        if form in self.lemmas["verb"]:
            return None
        for ending in ("s", "ed", "ing"):
            if verb := self._listed_stem(form, ending, "verb"):
                return verb
        for ending, other in ("ed", "ing"), ("ing", "ed"):  # a verb that is newer than WordNet
            if form.endswith(ending) and self.zipf[form.removesuffix(ending) + other]:
                return self._best(
                    [x for x in _stems(form, ending) if self._is_likely(x, form)], ending
                )
        return None
