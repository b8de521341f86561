"""English from raw text."""

import gzip
from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path

import conllu

import fasttag
from benchmarks.layouts import LAYOUTS, entity_f1, labelled_paragraphs
from benchmarks.measure import FASTTAG, command, seconds_in, usages_of
from benchmarks.rows import Row, percent, time_row
from fasttag.evaluation.treebank import evaluate_pipeline
from fasttag.formats.base import Request
from fasttag.reading.treebanks import read_treebank
from scripts.corpora import corpus_file
from scripts.english.lemma_cases import lemma_answers
from scripts.english.sentence_cases import cases, own_sentences, wrong_cases

PAGE = "docs/raw-text.md"
PEERS = ["pysbd"]


def _units(sentences: list[list[tuple[str, str]]]) -> list[set[tuple[object, ...]]]:
    """Tokens, sentences and tagged tokens, placed by counting the characters that are not spaces."""
    tokens = [token for sentence in sentences for token in sentence]
    ends = [0, *accumulate(len("".join(word.split())) for word, _ in tokens)]
    borders = [ends[k] for k in [0, *accumulate(map(len, sentences))]]
    spans = list(zip(ends, ends[1:], [tag for _, tag in tokens], strict=False))
    return [{span[:2] for span in spans}, set(pairwise(borders)), set(spans)]


def english_scores(part: str) -> tuple[str, dict[str, float]]:
    """The raw text of a part of EWT, and the English pipeline's F1 scores on it."""
    parsed = conllu.parse(gzip.decompress(corpus_file("ewt", part).read_bytes()).decode())
    opens = [any(key.startswith(("newpar", "newdoc")) for key in each.metadata) for each in parsed]
    text = "".join(
        ("\n\n" if new else " ") + each.metadata["text"]
        for each, new in zip(parsed, opens, strict=True)
    )
    gold = [[(x["form"], x["upos"]) for x in each if isinstance(x["id"], int)] for each in parsed]
    found = [[(x.text, x.tag) for x in each] for each in fasttag.load("en")(text).sentences]
    pairs = zip(["token", "sentence", "UPOS"], _units(gold), _units(found), strict=True)
    return text, {name: 2 * len(a & b) / (len(a) + len(b)) for name, a, b in pairs}


def rows(folder: Path) -> Iterator[Row]:
    for name, f1 in english_scores("test")[1].items():
        yield Row(f"English {name} F1", f"{100 * f1:.2f}")
    gold = read_treebank(corpus_file("ewt", "test"), Request())
    scores = evaluate_pipeline(fasttag.load("en"), gold, None)
    for name, metric in {"lemmas": "Lemmas", "features": "UFeats"}.items():
        yield Row(f"English {name}, given the words", f"{scores[metric].given_words:.2%}"[:-1])
    answers = lemma_answers()
    right_lemmas = sum(lemma == found for _, lemma, found in answers)
    yield Row(f"Of {len(answers)} model-labelled irregular or rare forms, right", str(right_lemmas))
    paragraphs = labelled_paragraphs("test")
    for name, layout in LAYOUTS.items():
        yield Row(f"Entity F1, {name}", percent(entity_f1(paragraphs, layout)))
    import pysbd  # the tests use this module without it

    splitters = own_sentences, pysbd.Segmenter(language="en", clean=False).segment
    right = [len(cases()) - len(wrong_cases(split)) for split in splitters]
    yield Row(
        f"Of {len(cases())} model-labelled sentence cases, right",
        str(right[0]),
        f"pySBD {right[1]}",
    )
    raw, spaced, tag = folder / "raw", folder / "tokens", [*FASTTAG, "tag", "-qj1"]
    raw.write_text((english_scores("train")[0] + "\n") * 10)
    command(*tag, raw, "--to", "tokens", output=spaced)
    inputs = [(raw, "text"), (spaced, "tokens")]
    usages = usages_of(*([*tag, "-m", "en-upos", path, "--format", form] for path, form in inputs))
    yield time_row("`tag -m en-upos` on 10 MB of raw text", *map(seconds_in, usages), "tokenised")
