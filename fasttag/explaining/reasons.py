"""Compares the best labelling with the best one that has a rival label at some token."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from fasttag.corpus.corpus import Corpus, Sentence
from fasttag.corpus.spans import are_span_labels
from fasttag.errors import NoPathError
from fasttag.explaining.explanation import Choice, Explanation
from fasttag.features.extractor import Evidence
from fasttag.helpers.arrays import Ids
from fasttag.helpers.limits import EXPLAINED_TOKENS, check_limit
from fasttag.taggers import Brill, Tagger
from fasttag.taggers.base import one_sentence
from fasttag.taggers.decoding import Decoding, Search
from fasttag.taggers.scoring import ScoringTagger

_SHOWN, _RAREST = 4, 0.0005
_MOVES = "the labels around it"


def explain(tagger: Tagger, words: Sentence) -> Explanation:
    """For each token of one sentence: its rival labels, and what decided against the best of them."""
    if not isinstance(tagger, Tagger):
        raise TypeError(f"found a {type(tagger).__name__}, but only a tagger is explained")
    (corpus,) = tagger._batches([one_sentence(words)])
    check_limit(
        corpus.token_count, EXPLAINED_TOKENS, "the sentence has {} tokens", "Explain a part of it."
    )
    if not corpus.token_count:
        return Explanation(choices=[], entities=[])
    choices = (
        _by_scores(tagger, corpus)
        if isinstance(tagger, ScoringTagger)
        else _by_steps(tagger, corpus)
    )
    entities = tagger.entities_many(corpus)[0] if are_span_labels(tagger.labels) else []
    return Explanation(choices=list(choices), entities=entities)


def _by_steps(tagger: Tagger, corpus: Corpus) -> Iterator[Choice]:
    words, labels = corpus.words()[0], tagger._tagged(corpus).labels()[0]
    history = tagger._history(corpus) if isinstance(tagger, Brill) else None
    for t, (word, label) in enumerate(zip(words, labels, strict=True)):
        steps = history[t] if history else [f"the {tagger._kind} tagger says {label}"]
        yield Choice(word, label, {}, None, {}, steps)


def _by_scores(tagger: ScoringTagger, corpus: Corpus) -> Iterator[Choice]:
    lattices, states, names = list(tagger._lattices(corpus)), tagger._states(), tagger.labels

    def decoding(search: Search) -> Decoding:
        return Decoding(lattices, search._replace(beam=tagger._own_beam()), states, tagger._illegal)

    words, evidence = corpus.words()[0], tagger._evidence(corpus)
    (path, score), marginals = decoding(Search()).best_states(), decoding(Search()).marginals()
    for t, label in enumerate(states.outputs[path] if states else path):
        order = [
            k for k in np.argsort(-marginals[t], kind="stable")[: _SHOWN + 1] if marginals[t, k] > 0
        ]
        rival, reasons = next((k for k in order if k != label), None), {}
        if rival is not None:
            allowed = np.ones(marginals.shape, bool)
            allowed[t] = np.arange(len(names)) == rival
            with suppress(NoPathError):  # a beam can lose the rival's last path
                other, lower = decoding(Search(allowed=allowed)).best_states()
                reasons = _differences(evidence, words, t, path, other)
                reasons[_MOVES] = float(score[0] - lower[0]) - sum(reasons.values())
        shown = [k for k in order[:_SHOWN] if k == rival or marginals[t, k] >= _RAREST]
        yield Choice(
            words[t],
            names[label],
            {names[k]: float(marginals[t, k]) for k in [*shown, label]},
            None if rival is None else names[rival],
            dict(sorted(reasons.items(), key=lambda reason: -abs(reason[1]))),
            [],
        )


def _differences(
    evidence: Evidence, words: list[str], token: int, path: Ids, other: Ids
) -> dict[str, float]:
    """The rival may bring other labels for its neighbours with it."""
    found = {}
    for t in np.flatnonzero(path != other).tolist():
        place = "" if t == token else f" at {words[t]} ({t - token:+})"
        for name, row in evidence[t].items():
            ours, theirs = row[path[t]], row[other[t]]
            if name.startswith("P("):
                name = f"{name}, {np.exp(ours):.2g} against {np.exp(theirs):.2g}"
            if ours != theirs:
                found[name + place] = float(ours - theirs)
    return found
