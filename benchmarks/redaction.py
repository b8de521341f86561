"""Redaction, compared with Presidio and with tagging."""

import gzip
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import fasttag
from benchmarks.corpus_jobs import write_records
from benchmarks.measure import FASTTAG, SLOW_RUNS, fresh_times_of, seconds_in, usages_of
from benchmarks.rows import Row, growth_row, rate_row, score_row
from fasttag.strings.codes import codes_of
from fasttag.taggers.rules.identifiers import IDENTIFIERS, find_identifiers
from fasttag.teaching.sentences import Sentence
from scripts.corpora import CORPORA, corpus_file, spacy_model
from scripts.english import gold, pool
from scripts.identifier_cases import hidden_by_type

PAGE = "docs/redaction.md"
PEERS = ["presidio-analyzer", "spacy"]
_PRESIDIO_TYPES = "PERSON EMAIL_ADDRESS URL PHONE_NUMBER IP_ADDRESS CREDIT_CARD IBAN_CODE US_SSN"
_MEGABYTES, _PARAGRAPHS = 30, 1000
_OPENS = re.compile(r"[(\[$£€“@#]")
Masker = Callable[[list[str]], list[str]]


def _presidio(types: list[str]) -> Masker:
    """With a model that is loaded already, and no list of domains to fetch."""
    import spacy
    import tldextract
    from presidio_analyzer import AnalyzerEngine, BatchAnalyzerEngine
    from presidio_analyzer.nlp_engine import SpacyNlpEngine

    tldextract.extract = tldextract.TLDExtract(suffix_list_urls=())
    engine = SpacyNlpEngine([{"lang_code": "en", "model_name": "en_core_web_sm"}])
    engine.nlp = {"en": spacy.load(spacy_model(), exclude=["parser"])}
    analyzer = BatchAnalyzerEngine(AnalyzerEngine(nlp_engine=engine))

    def masked(text: str, results: list[Any]) -> str:
        for each in results:
            text = text[: each.start] + "█" * (each.end - each.start) + text[each.end :]
        return text

    def mask(texts: list[str]) -> list[str]:
        found = analyzer.analyze_iterator(texts, "en", batch_size=100, entities=types)
        return list(map(masked, texts, found))

    return mask


def names_hidden(sentences: list[Sentence], mask: Masker) -> tuple[float, float]:
    """The fractions of names with all their letters hidden, and of other letters that are hidden."""
    text = pool.of_words((x.words for x in sentences), _OPENS)
    originals = list(text.strings(text.passage_tokens))
    names: list[bool] = []
    others: Counter[bool] = Counter()
    for sentence, original, masked in zip(sentences, originals, mask(originals), strict=True):
        end = 0
        for word, label in zip(sentence.words, sentence.labels["ner"], strict=True):
            start = original.index(word, end)
            end = start + len(word)
            hidden = [y == "█" for x, y in zip(word, masked[start:end], strict=True) if x.isalpha()]
            if label == "B-PER":
                names.append(all(hidden))
            elif label == "I-PER" and names:
                names[-1] &= all(hidden)
            elif label:  # a user's handle has none
                others.update(hidden)
    return sum(names) / len(names), others[True] / others.total()


def own_masker(**options: Any) -> Masker:
    redactor = fasttag.Redactor(types=["PER"], replace="mask", **options)
    return lambda texts: list(redactor.pipe(texts))


def _names() -> Iterator[Row]:
    maskers = own_masker(), _presidio(["PERSON"])
    for name, sentences in {
        "EWT": gold.uner("test"),
        "tweets": gold.entities("btc", "test"),
    }.items():
        hidden, others = zip(*(names_hidden(sentences, mask) for mask in maskers), strict=True)
        yield score_row(f"Names wholly hidden, {name}", *hidden, "Presidio")
        yield score_row(f"Other letters hidden, {name}", *others, "Presidio")


def matches_in_text() -> tuple[int, list[tuple[str, str]]]:
    """The words of all English text, and the type and surroundings of each match of a number."""
    words, matches = 0, []
    for path in sorted(CORPORA.glob("en-text/*.gz")):
        text = gzip.decompress(path.read_bytes()).decode()
        words += len(text.split())
        starts, ends, types = find_identifiers(codes_of(text), IDENTIFIERS[2:])
        for start, end, kind in zip(starts, ends, types.to_list(), strict=True):
            matches.append(
                (kind, f"{text[start - 40 : start]}«{text[start:end]}»{text[end : end + 20]}")
            )
    return words, matches


def _patterns() -> Iterator[Row]:
    hidden, totals, _ = hidden_by_type()
    for kind in IDENTIFIERS:
        yield Row(f"{kind} hidden in model-labelled sentences", f"{hidden[kind]} of {totals[kind]}")
    words, matches = matches_in_text()
    yield Row(
        "Numbers that match in a million words of other text", f"{1e6 * len(matches) / words:.1f}"
    )


def _speeds(folder: Path) -> Iterator[Row]:
    source = write_records(folder / "in.jsonl", _MEGABYTES)
    redact = [*FASTTAG, "redact", source, "-qj1"]
    tag = [*FASTTAG, "tag", source, "-qj1", "-m", "en", "--fields", "entities"]
    times = map(seconds_in, usages_of(redact, tag, runs=SLOW_RUNS))
    yield growth_row(
        f"Time for {_MEGABYTES} MB of JSON Lines", *times, "`tag --fields entities`", "s"
    )

    with gzip.open(corpus_file("en-text", "wikipedia-long"), "rt", encoding="utf-8") as file:
        texts = list(islice(filter(str.strip, file), _PARAGRAPHS))

    def ours() -> Callable[[], object]:
        redactor = fasttag.Redactor(replace="mask")
        redactor("Call Ann on 212-555-0147 or 2125550147.")
        return lambda: list(redactor.pipe(texts, threads=1))

    def theirs() -> Callable[[], object]:
        mask = _presidio(_PRESIDIO_TYPES.split())
        mask(["Call Ann on 212-555-0147 or 2125550147."])
        return partial(mask, texts)

    times = fresh_times_of(ours, theirs, runs=SLOW_RUNS)
    yield rate_row("Paragraphs from Python, characters", sum(map(len, texts)), *times, "Presidio")


def rows(folder: Path) -> Iterator[Row]:
    warnings.simplefilter("ignore")
    timed = list(_speeds(folder))
    yield from _names()
    yield from _patterns()
    yield from timed
