"""Brings other sources' sentences into the conventions of the language's own treebank."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from fasttag.teaching.sentences import Sentence
from scripts.languages import treebanks
from scripts.languages.descriptions import Language
from scripts.languages.splitting import as_written
from scripts.languages.treebanks import OWN, Entry

_FEWEST_USES = 3
_NEARLY_ALWAYS = 0.9
_NO_SPACE = "SpaceAfter=No"
_Word = tuple[str, str]  # in lower case, with its UPOS


def _words(entry: Entry) -> list[_Word]:
    return list(zip(map(str.lower, entry.values("form")), entry.values("upos"), strict=True))


class Labels:
    """The tags and lemmas that the own treebank gives to each word."""

    def __init__(self, language: Language) -> None:
        self._tags: dict[str, Counter[str]] = defaultdict(Counter)
        self._lemmas: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for entry in treebanks.by_source(language)[OWN]:
            for form, tag, lemma in zip(*map(entry.values, ("form", "upos", "lemma")), strict=True):
                self._tags[form.lower()][tag] += 1
                self._lemmas[self._key(form, tag)][lemma] += 1

    @staticmethod
    def _key(form: str, tag: str) -> tuple[str, str]:
        return form if tag in ("PROPN", "NOUN", "X") else form.lower(), tag

    def _tag(self, form: str, given: str, by_teacher: str) -> str:
        """The teacher's wins if the own treebank shows that the given one is another convention."""
        counts = self._tags.get(form.lower(), Counter())
        is_foreign = counts.total() >= _FEWEST_USES and not counts[given]
        return by_teacher if is_foreign and counts[by_teacher] else given

    def _lemma(self, form: str, tag: str, given: str) -> str:
        counts = self._lemmas.get(self._key(form, tag))
        return given if not counts or given in counts else counts.most_common(1)[0][0]

    def kept_by(self, entry: Entry, by_teacher: Sentence) -> Entry:
        if entry.source == OWN:
            return entry
        forms, tags = entry.values("form"), by_teacher.labels["upos"]
        if entry.source == treebanks.EXTRA:
            tags = list(map(self._tag, forms, entry.values("upos"), tags))
        pairs = zip(tags, entry.values("upos"), entry.values("lemma"), strict=True)
        # Another part of speech may need another lemma.
        lemmas = [lemma if tag == given else "_" for tag, given, lemma in pairs]
        entry = entry.with_values("lemma", map(self._lemma, forms, tags, lemmas))
        return entry.with_values("upos", tags).with_values("feats", by_teacher.labels["feats"])


class Spelling:
    """Gives converted sentences back the multiword tokens and the spacing that they lost."""

    def __init__(self, language: Language) -> None:
        pairs: Counter[tuple[_Word, ...]] = Counter()
        merged: dict[tuple[_Word, ...], Counter[str]] = defaultdict(Counter)
        self._gaps: dict[tuple[str, str], Counter[bool]] = defaultdict(Counter)
        for entry in as_written(language):
            words = _words(entry)
            pairs.update(pairwise(words))
            for row in entry.rows:
                first, _, last = row[0].partition("-")
                if last:
                    merged[tuple(words[int(first) - 1 : int(last)])][row[1].lower()] += 1
            for before, after in pairwise(_tokens(entry)):
                self._gaps[_gap(before[1], after[1])][_NO_SPACE in before[9]] += 1
        self._contractions = {
            pair: forms.most_common(1)[0][0]
            for pair, forms in merged.items()
            if len(pair) == 2 and forms.total() >= max(2, _NEARLY_ALWAYS * pairs[pair])
        }

    def restored(self, entry: Entry) -> Entry | None:
        """None if its spacing is in doubt."""
        has_spacing = any(_NO_SPACE in row[9] for row in entry.rows)
        entry = Entry(entry.source, list(self._with_multiwords(entry)))
        for before, after in pairwise([] if has_spacing else _tokens(entry)):
            counts = self._gaps.get(_gap(before[1], after[1]), Counter())
            if not counts or max(counts.values()) < _NEARLY_ALWAYS * counts.total():
                return None
            before[9] = _NO_SPACE if counts[True] > counts[False] else "_"
        return entry

    def _with_multiwords(self, entry: Entry) -> Iterator[list[str]]:
        rows, words = [list(row) for row in entry.rows], _words(entry)
        end = 0
        for k, row in enumerate(rows):
            if k >= end:
                end = k + 1
                while end < len(rows) and _is_glued(rows[end - 1], rows[end]):
                    end += 1
                form = "".join(x[1] for x in rows[k:end])
                if end == k + 1 and (short := self._contractions.get(tuple(words[k : k + 2]))):
                    form, end = short.capitalize() if row[1].istitle() else short, k + 2
                if end > k + 1:
                    misc = _NO_SPACE if _NO_SPACE in rows[end - 1][9] else "_"
                    yield [f"{k + 1}-{end}", form, *"_______", misc]
            yield row


def _is_glued(row: list[str], following: list[str]) -> bool:
    is_pronoun = following[3] == "PRON" and following[1].isalpha()
    return _NO_SPACE in row[9] and row[1].isalpha() and is_pronoun


def _tokens(entry: Entry) -> list[list[str]]:
    """Their rows."""
    found, last_inside = [], 0
    for row in entry.rows:
        first, _, last = row[0].partition("-")
        if int(first) > last_inside:
            found.append(row)
            last_inside = int(last or 0)
    return found


def _gap(before: str, after: str) -> tuple[str, str]:
    """The characters on both sides, where they are marks."""
    return "a" if before[-1].isalnum() else before[-1], "a" if after[0].isalnum() else after[0]
