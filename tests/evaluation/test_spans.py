import json
import random

import pytest
from seqeval.metrics import classification_report
from seqeval.metrics.sequence_labeling import get_entities
from seqeval.scheme import BILOU, IOB2, IOBES

import fasttag
from fasttag import Corpus, score_spans
from tests.support.data import as_columns


@pytest.mark.parametrize(
    ("prefixes", "scheme"),
    [("BI", None), ("BIES", None), ("BI", IOB2), ("BIES", IOBES), ("BILU", BILOU)],
)
def test_equals_seqeval(prefixes, scheme):
    rng, labels = (
        random.Random(0),
        ["O", "O", *(f"{x}-{y}" for x in prefixes for y in ("X", "WORK-OF-ART"))],
    )
    gold = [rng.choices(labels, k=rng.randint(1, 9)) for _ in range(400)]
    gold += [[f"{prefixes[0]}-X"]] * 200  # so that B and I are BIO, not IOB1
    predicted = [[rng.choice([x, x, rng.choice(labels)]) for x in row] for row in gold]
    theirs = classification_report(
        gold, predicted, output_dict=True, mode=scheme and "strict", scheme=scheme
    )
    ours = score_spans(gold, predicted, strict=bool(scheme))
    assert len(ours.by_type) == 2
    for name, x in {"micro avg": ours, **ours.by_type}.items():
        assert [x.precision, x.recall, x.f1, x.gold] == pytest.approx(list(theirs[name].values()))


@pytest.mark.parametrize(
    ("gold", "predicted", "lenient", "strict"),
    [
        ("B-LOC I-LOC", "I-LOC I-LOC", 1, 0),
        ("B-X E-X B-X E-X", "B-X I-X I-X E-X", 0, 0),
        ("B-PER I-PER", "B-PER O", 0, 0),
    ],
)
def test_the_two_modes(gold, predicted, lenient, strict):
    assert [
        score_spans([gold.split()], [predicted.split()], strict=x).f1 for x in (False, True)
    ] == [lenient, strict]


def test_kinds_of_error():
    gold = ["B-X", "B-X", "B-X", "I-X", "B-X", "I-X", "O", "B-Y"]
    scores = score_spans([gold], [["B-X", "B-Y", "B-X", "O", "O", "B-Y", "B-X", "O"]])
    assert scores.errors == {"type": 1, "boundary": 1, "both": 1, "spurious": 1, "missed": 1}
    assert scores.matrix == {
        ("X", "X"): 1,
        ("X", "Y"): 1,
        ("X", None): 2,
        ("Y", None): 1,
        (None, "X"): 2,
        (None, "Y"): 1,
    }


@pytest.mark.parametrize(("right", "wrong", "metric"), [("B-X", "O", "f1"), ("N", "V", "accuracy")])
def test_the_bootstrap_tells_a_real_difference_from_chance(right, wrong, metric):
    def with_errors(errors):
        return Corpus.from_sentences(
            [["w"]] * 400, [[wrong if k in errors else right] for k in range(400)]
        )

    gold, first = with_errors([]), with_errors(range(40))
    real, chance = (
        fasttag.bootstrap(gold, first, with_errors(x)) for x in (range(20), range(40, 77))
    )
    assert (real.metric, real.significant, chance.significant) == (metric, True, False)
    assert 0 < real.interval[0] < real.second - real.first < real.interval[1]
    assert fasttag.bootstrap(gold, first, first).p_value == 1


def test_the_command_names_its_mode_and_compares(cli, file):
    file(as_columns([["a", "b"]], [["B-LOC", "I-LOC"]]), "gold")
    file(as_columns([["a", "b"]], [["I-LOC", "I-LOC"]]), "guess")
    found = json.loads(cli("eval", "gold", "guess", "--json").stdout)
    assert [found[key] for key in ("precision", "recall", "f1", "mode")] == [1, 1, 1, "conlleval"]
    report = cli("eval", "gold", "guess", "--strict", "--matrix").stdout
    assert "strict mode" in report
    assert "(none)" in report
    assert "could be chance" in cli("eval", "gold", "gold", "guess").stdout


def test_kinds_of_error_equal_a_count_over_all_pairs_of_spans():
    rng, labels = random.Random(1), ["O", "O", "B-X", "I-X", "B-Y", "I-Y"]
    pair = [[rng.choices(labels, k=600)] for _ in range(2)]
    gold, guess = ({(x, range(a, b + 1)) for x, a, b in get_entities(each)} for each in pair)
    lost = [x for x in gold if x[1] not in {tokens for _, tokens in guess}]
    stray = [x for x in guess if x[1] not in {tokens for _, tokens in gold}]

    def types_over(tokens, others):
        return {kind for kind, own in others if set(own) & set(tokens)}

    over = [(kind, types_over(tokens, lost)) for kind, tokens in stray]
    assert fasttag.score_spans(*pair).errors == {
        "type": len(guess - gold) - len(stray),
        "boundary": sum(kind in kinds for kind, kinds in over),
        "both": sum(bool(kinds) and kind not in kinds for kind, kinds in over),
        "spurious": sum(not kinds for _, kinds in over),
        "missed": sum(not types_over(tokens, stray) for _, tokens in lost),
    }
