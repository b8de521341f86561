import numpy as np
import pytest

from fasttag import CRF, MEMM, FormatError
from tests.support import templates as plain
from tests.support.data import toy_corpus

LINES = ["U%x[0,0]", "Ua%t[-1]", "Ub%t[-2]", "Uc%t[-2]%t[-1]", "Ud%t[-1]%x[0,0]"]


def plain_probability(memm, words, labels):
    m, extractor = len(memm.labels) + 1, memm._model.extractor
    rows = dict(zip(extractor.states, memm._model.weights, strict=True))
    entries = zip(memm._model.histories.item_of_entries(), memm._model.histories.ids, strict=True)
    rows |= {
        (extractor.history[f], code): memm._model.history_weights[k]
        for k, (f, code) in enumerate(entries)
    }
    ids, total = [m - 1, m - 1, *map(memm.labels.index, labels)], 1.0
    for t, word in enumerate(words):
        i, j, k = ids[t : t + 3]
        keys = [plain.expand(LINES[0], [(word,)], 0), (LINES[1], j), (LINES[2], m + i)]
        keys += [(LINES[3], (2 + i) * m + j), (f"Ud%t[-1]{word}", j)]
        weights = np.exp(sum((rows.get(key, 0) for key in keys), np.zeros(m - 1)))
        total *= weights[k] / weights.sum()
    return total


def test_each_step_is_a_softmax_given_the_two_labels_before(simd):
    memm, words = MEMM(template="\n".join(LINES)).fit(toy_corpus()), ["fish", "blorf", "runs", "."]
    for labels, probability in memm.nbest(words, 30):
        assert probability == pytest.approx(plain_probability(memm, words, labels), rel=1e-3)


@pytest.mark.parametrize("beam", [0, 1, 5])
@pytest.mark.parametrize("template", [None, "U%x[0,0]\nB"])
def test_earlier_labels_settle_ambiguous_words(beam, template):
    memm = MEMM(beam=beam, template=template).fit(toy_corpus(), dev=toy_corpus(20, seed=1))
    assert memm.tag(["the", "runs", "fish", "."]) == list("DNVP")


def test_only_a_memm_reads_earlier_labels():
    with pytest.raises(FormatError, match="line 2: only a MEMM reads %t"):
        CRF(template="U\nU%t[-1]").fit(toy_corpus())
    with pytest.raises(FormatError, match=r"expected %t\[-1\] or %t\[-2\]"):
        MEMM(template="U%t[1]").fit(toy_corpus())
