"""Trains on a DataFrame."""

from typing import Any, TypeVar

from fasttag.compat.spark.crf import check_options, train_crf
from fasttag.compat.spark.parts import Survey, corpora_of, kept, merged
from fasttag.corpus.strings import Vocabulary
from fasttag.errors import FasttagError
from fasttag.lm import LanguageModel
from fasttag.lm.counting import NGrams
from fasttag.lm.text import units_of
from fasttag.optim.supervise import Listener
from fasttag.taggers import CRF
from fasttag.taggers.hmm.counts import TagCounts
from fasttag.taggers.hmm.generative import GenerativeTagger
from fasttag.taggers.training import Schema

Model = TypeVar("Model", bound=LanguageModel | GenerativeTagger | CRF)


def fit(
    model: Model,
    frame: Any,
    tokens: str,
    labels: str | None = None,
    *,
    progress: Listener | None = None,
) -> Model:
    """Train an HMM, a DecisionTree, a CRF with trainer="lbfgs" or, without labels, a LanguageModel.

    The columns hold a sentence a row, as a list of strings or as spaced words.
    """
    if not isinstance(model, LanguageModel | GenerativeTagger | CRF):
        raise FasttagError(f"Spark cannot train a {type(model).__name__}")
    if isinstance(model, LanguageModel) != (labels is None):
        raise FasttagError("a tagger needs a column of labels, and a language model takes none")
    if isinstance(model, LanguageModel):
        unit, order = model.unit, model.order
        counts = corpora_of(frame, [tokens]).map(lambda x: NGrams.of(*units_of(x, unit), order))
        model._learn(merged(counts, NGrams.merged), None)
        return model
    assert labels is not None
    if isinstance(model, CRF):
        check_options(model)
    with kept(corpora_of(frame, [tokens, labels])) as corpora:
        survey, new = Survey.of(corpora), type(model)(**model._options())
        new._trained = Schema(survey.labels, Vocabulary(), 1, None, survey.scheme)
        if isinstance(new, CRF):
            report = train_crf(new, corpora, survey, progress or (lambda _: None))
        else:
            found = merged(
                corpora.map(lambda x: TagCounts.of(survey.labelled(x))), TagCounts.merged
            )
            new._trained = new._schema._replace(words=found.words)
            report = new._learn(found)
    new._report = {"sentences": survey.sentences, "tokens": survey.tokens, **report}
    model.__dict__ = new.__dict__
    return model
