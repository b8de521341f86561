import random
from collections import Counter
from itertools import islice, product

import numpy as np
import pytest

import fasttag
from fasttag import HMM, Baseline, Brill, Corpus, FormatError
from fasttag.corpus.corpus import batch_of
from fasttag.taggers.brill.learning import TEMPLATES, learn
from fasttag.taggers.brill.rules import STREAMS, Rule, parse_rules
from fasttag.taggers.brill.text import RuleList
from tests.support import templates as plain
from tests.support.data import toy_corpus


def contexts(words, tags, t):
    """Every (template number, values) that holds at token t."""

    def values(place):
        for at in range(t + place.first, t + place.last + 1):
            if not 0 <= at < len(words):
                yield None
            else:
                yield (
                    tags[at]
                    if place.kind == "tag"
                    else plain.attribute(STREAMS[place.kind][0], words[at], STREAMS[place.kind][1])
                )

    return {(k, x) for k, places in enumerate(TEMPLATES) for x in product(*map(values, places))}


def recounted(words, tags, gold):
    """The gain of every rule that mends anything, counted from scratch."""
    mended, spoiled = Counter(), Counter()
    for sentence, now, right in zip(words, tags, gold, strict=True):
        for t in range(len(sentence)):
            for context in contexts(sentence, now, t):
                if now[t] == right[t]:
                    spoiled[context, now[t]] += 1
                else:
                    mended[context, now[t], right[t]] += 1
    return {key: count - spoiled[key[:2]] for key, count in mended.items()}


def test_the_incremental_learner_equals_recounting():
    rng = random.Random(0)
    words = [rng.choices(["a", "A", "bed", "red", "c"], k=rng.randint(1, 8)) for _ in range(25)]
    gold, tags = ([rng.choices("XYZ", k=len(row)) for row in words] for _ in range(2))
    corpus = batch_of(Corpus.from_sentences(words, gold))
    labels = corpus.gold().vocabulary
    ids = batch_of(Corpus.from_sentences(words, tags)).gold().ids_in(labels)
    rules = list(islice(learn(corpus, ids, 2), 40))
    assert 10 < len(rules) < 40
    for rule, gain in rules:
        gains = recounted(words, tags, gold)
        places, values = zip(*rule.tests, strict=True)
        context = TEMPLATES.index(places), values
        assert gain == gains[context, rule.old, rule.new] == max(gains.values())
        assert context[0] == min(key[0][0] for key in gains if gains[key] == gain)
        tags = [
            [
                rule.new if now[t] == rule.old and context in contexts(row, now, t) else now[t]
                for t in range(len(row))
            ]
            for row, now in zip(words, tags, strict=True)
        ]
        ids = RuleList([rule], labels).apply(corpus, ids)
        assert np.array(list(labels))[ids].tolist() == [x for row in tags for x in row]
    assert max(recounted(words, tags, gold).values(), default=0) < 2


@pytest.mark.parametrize(
    ("lexicon", "rule", "text", "expected"),
    [
        (
            "expected/VBN to/TO race/NN the/DT for/IN go/VB",
            "NN -> VB if tag[-1] = TO",
            "expected to race the race for",
            "VBN TO VB DT NN IN",
        ),
        (
            "他/r 做/v 了/u 一/m 个/q 报告/v 书/n",
            "v -> n if tag[-2] = m and tag[-1] = q",
            "他 做 了 一 个 报告",
            "r v u m q n",
        ),
    ],
)
def test_the_worked_examples_through_edited_rules(
    cli, file, tmp_path, lexicon, rule, text, expected
):
    cli("train", file(lexicon), "-a", "brill", "-o", "model")
    cli("rules", "replace", "model", file(rule, "rules.txt"), "-o", "edited")
    assert fasttag.load(tmp_path / "edited").tag(text.split()) == expected.split()
    assert cli("rules", "show", "edited").stdout == f"{rule}\n"


@pytest.mark.parametrize("initial", [None, HMM(order=1), Baseline().fit(toy_corpus(2))])
def test_printed_rules_load_again(initial):
    brill, test = Brill(initial=initial).fit(toy_corpus()), toy_corpus(seed=1)
    assert fasttag.evaluate(brill, test).accuracy > 0.98
    assert brill.with_rules(brill.rules).tag_many(test) == brill.tag_many(test)
    assert all("# gain " in line for line in brill.rules.splitlines())


def test_awkward_labels_and_words_survive_printing():
    place = TEMPLATES[11][0]
    rule = Rule("#", ":", ((place, "EDGE"), (place, None), (place, '"a b|\n')))
    assert parse_rules(str(rule), "rules", {"#", ":"}) == [rule]
    with pytest.raises(FormatError, match=r"rules:1:11: found 'tag\[-4\]', but expected a place"):
        parse_rules("A -> A if tag[-4] = A", "rules", {"A"})
