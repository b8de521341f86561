"""Each fast path of the CRF segmenter beside a plain way to the same answer."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fasttag
from fasttag import CRF, Corpus, CRFSegmenter
from fasttag.segmenting.borders import Borders
from fasttag.strings.codes import codes_of
from fasttag.tokenizing.raw import Raw
from fasttag.tokenizing.tokenizer import words_of

LETTERS = "甲乙丙丁"


def words(seed, count, longest):
    chance = random.Random(seed)
    return ["".join(chance.choices(LETTERS, k=chance.randint(1, longest))) for _ in range(count)]


TRAINING = words(0, 30, 7)
TEXT = Corpus.from_sentences(random.Random(k).choices(TRAINING, k=8) for k in range(100))
LISTS = [{x: 3 ** (k % 13) for k, x in enumerate(words(1, 40, 3))}, words(2, 60, 8), words(3, 9, 2)]


@pytest.fixture(scope="module")
def with_lists():
    return CRFSegmenter(word_lists=LISTS).fit(TEXT)


def longest_known(text, known):
    """For each character, the longest word that starts at it, ends at it, and has it inside."""
    places = range(len(text) + 1)
    spans = [(a, b) for a in places for b in places if b - a > 1 and text[a:b] in known]
    for t in range(len(text)):
        starting = [b - a for a, b in spans if a == t]
        ending = [b - a for a, b in spans if b - 1 == t]
        inside = [b - a for a, b in spans if a < t < b - 1]
        yield "".join(str(min(6, max(x, default=0))) for x in (starting, ending, inside))


def cheapest_cut(text, costs):
    """Of equally cheap cuts, the one whose first word is shortest."""
    best = {len(text): (0, [])}
    for start in reversed(range(len(text))):
        options = []
        for end in range(start + 1, len(text) + 1):
            word = text[start:end]
            if word in costs or len(word) == 1:
                options.append((costs.get(word, 144) + best[end][0], [word, *best[end][1]]))
        best[start] = min(options)
    return best[0][1]


def plain_columns(text, listed):
    costs = dict(zip(listed.words, listed.costs.tolist(), strict=True))
    sources = dict(zip(listed.words, listed.sources.tolist(), strict=True))

    def band(word):
        return max(1, min(8 - costs[word] // 16, 7)) if word in costs else 0

    cut = []
    for word in cheapest_cut(text, costs):
        labels = "S" if len(word) == 1 else "B" + "M" * (len(word) - 2) + "E"
        cut += [f"{min(len(word), 6)}{band(word)}{sources.get(word, 0)}{x}" for x in labels]
    for t, digits in enumerate(longest_known(text, set(TRAINING))):
        character, label = text[t], cut[t][-1]
        classes = "_H"[t > 0] + "H" + "_H"[t + 1 < len(text)]
        pair = text[t : t + 2] if t + 1 < len(text) else ""
        bands = f"{band(character)}{band(pair)}{sources.get(pair, 0)}"
        with_digits = [character + digit for digit in digits]
        with_label = [character + label, digits + label, bands + label]
        yield [character, classes, digits, *with_digits, cut[t], *with_label]


@given(
    st.lists(
        st.lists(st.sampled_from([*TRAINING, *LISTS[1]]), min_size=1, max_size=4),
        min_size=1,
        max_size=3,
    )
)
def test_the_columns_equal_their_definitions(with_lists, parts):
    texts = list(map("".join, parts))
    columns = with_lists._model.columns
    codes = codes_of("".join(texts))
    ids = columns.of(columns.alphabet.ids(codes), codes, np.cumsum([0, *map(len, texts)]))
    found = [list(x.take(own)) for x, own in zip(columns.vocabularies, ids, strict=True)]
    pairs = found.pop(1)
    wanted = [row for text in texts for row in plain_columns(text, columns.words.lists())]
    assert list(map(list, zip(*found, strict=True))) == wanted
    known_pairs = set(columns.vocabularies[1])
    all_pairs = [text[t : t + 2] for text in texts for t in range(len(text))]
    assert pairs == [pair if pair in known_pairs else "" for pair in all_pairs]


WIDE = "".join(f"U{row}:%x[{row},0]\n" for row in range(-8, 9)) + "Ua:%x[1,7]\nUb:%x[2,7]\nB"


@pytest.mark.parametrize(
    "template", ["seg", "seg-lists", WIDE, "U%x[-3,0]\nU%x[0,0]%x[1,3]\nU%x[4,1]\nB"]
)
def test_the_one_pass_decoder_equals_the_lattice(template):
    model = CRFSegmenter(crf=CRF(template=template), word_lists=LISTS).fit(TEXT)._model
    chance = random.Random(0)
    pieces = [*TRAINING, *LETTERS, "12", "www.a.b"]
    lines = ["".join(chance.choices(pieces, k=count)) for count in [1, 2, 3000, 1, 40, 3]]
    borders = Borders.of(Raw.of([*lines, "甲 乙"]))
    ids = model.alphabet.ids(borders.codes)
    assert (model.word_starts(ids, borders) == model.by_lattice(ids, borders)).all()


PIECES = [
    *TRAINING[:6],
    *"甲 \t\n\r　.．,%％‰@:/-_ａ１é𠮷\0\u0301\u200d👍🏽",
    "www.",
    "http://",
    "a@b.cn",
]
PIECES += ["w", "Ab", "1", "234", "ftp://x"]


@settings(max_examples=400)
@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), max_size=4))
def test_the_line_cutter_equals_the_general_way(with_lists, lines):
    assert with_lists.cut_many(lines, threads=1) == words_of(lines, with_lists._tokens)


def test_the_line_cutter_equals_the_general_way_on_real_text(corpora):
    segmenter = fasttag.load("zh-seg")
    lines = list(map("".join, fasttag.read(corpora / "zh-gsd/dev.tsv.gz").words()))
    assert None not in segmenter._model.line_cutter.cut(lines[:20])
    assert segmenter.cut_many(lines) == words_of(lines, segmenter._tokens)
