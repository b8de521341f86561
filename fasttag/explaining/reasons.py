"""Compares the best labelling with the best one that has a rival label at some token."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from fasttag.corpus import Batch
from fasttag.corpus.sentences import Sentence, one_sentence
from fasttag.corpus.spans import are_span_labels
from fasttag.errors import NoPathError
from fasttag.explaining.explanation import Choice, Explanation
from fasttag.features.extractor import Evidence
from fasttag.files.saved import model_of
from fasttag.helpers import Ids
from fasttag.helpers.limits import EXPLAINED_TOKENS, check_limit
from fasttag.taggers import Tagger
from fasttag.taggers.decoding import Decoding, Search
from fasttag.taggers.model import Model
from fasttag.taggers.scoring_model import ScoringModel

_SHOWN, _RAREST = 4, 0.0005
_MOVES = "the labels around it"


def explain(tagger: Tagger, words: Sentence) -> Explanation:
    """Say why each token of a sentence got its label.

    Args:
        tagger: A trained tagger.
        words: One sentence. A token is a str, or a tuple if the model reads several columns.

    Returns:
        For each token, the likeliest labels and the features that made the first win over the
        runner-up.

    Raises:
        FasttagError: If the model is not trained.

    Example:
        >>> import fasttag
        >>> hmm = fasttag.HMM.from_probabilities(
        ...     {(None, "N"): 1.0, ("N", "V"): 0.7, ("N", "N"): 0.3},
        ...     {("N", "fish"): 0.6, ("N", "sleep"): 0.4, ("V", "sleep"): 1.0},
        ... )
        >>> choice = fasttag.explain(hmm, ["fish", "sleep"]).choices[1]
        >>> choice.label, choice.rival
        ('V', 'N')
    """
    if not isinstance(tagger, Tagger):
        raise TypeError(f"found a {type(tagger).__name__}, but only a tagger is explained")
    model = model_of(tagger)
    (sentence,) = model.batches([one_sentence(words)])
    choices = choices_in(model, sentence)
    entities = model.entities(sentence)[0] if are_span_labels(tagger.labels) else []
    return Explanation(choices=choices, entities=entities)


def choices_in(model: Model, sentence: Batch) -> list[Choice]:
    tokens = sentence.token_count
    check_limit(tokens, EXPLAINED_TOKENS, "the sentence has {} tokens", "Explain a part of it.")
    if not tokens:
        return []
    if isinstance(model, ScoringModel):
        return list(_by_scores(model, sentence))
    labels = model.tagged(sentence).label_lists()[0]
    rows = zip(sentence.word_lists()[0], labels, model.steps(sentence), strict=True)
    return [Choice(word, label, {}, None, {}, steps) for word, label, steps in rows]


def _by_scores(model: ScoringModel, sentence: Batch) -> Iterator[Choice]:
    lattices, states, names = list(model.lattices(sentence)), model.states, model.schema.labels

    def decoding(search: Search) -> Decoding:
        return Decoding(lattices, search._replace(beam=model.default_beam), states, model.illegal)

    words, evidence = sentence.word_lists()[0], model.evidence(sentence)
    path, score = decoding(Search()).best_states()
    marginals = decoding(Search()).marginals()
    for t, label in enumerate(states.outputs[path] if states else path):
        likeliest = np.argsort(-marginals[t], kind="stable")[: _SHOWN + 1]
        order = [k for k in likeliest if marginals[t, k] > 0]
        rival, reasons = next((k for k in order if k != label), None), {}
        if rival is not None:
            allowed = np.ones(marginals.shape, bool)
            allowed[t] = np.arange(len(names)) == rival
            with suppress(NoPathError):  # a beam can lose the rival's last path
                other, lower = decoding(Search(allowed=allowed)).best_states()
                reasons = _differences(evidence, words, t, path, other)
                reasons[_MOVES] = float(score[0] - lower[0]) - sum(reasons.values())
        shown = [k for k in order[:_SHOWN] if k == rival or marginals[t, k] >= _RAREST]
        probabilities = {names[k]: float(marginals[t, k]) for k in [*shown, label]}
        rival_name = None if rival is None else names[rival]
        reasons = dict(sorted(reasons.items(), key=lambda reason: -abs(reason[1])))
        yield Choice(words[t], names[label], probabilities, rival_name, reasons, [])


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
