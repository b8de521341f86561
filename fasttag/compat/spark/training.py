"""Trains on a DataFrame."""

from dataclasses import replace
from typing import Any, TypeVar

from fasttag.compat.spark.crf import check_options, train_on_cluster
from fasttag.compat.spark.parts import Survey, corpora_of, kept, merged
from fasttag.corpus import Vocabulary
from fasttag.errors import FasttagError
from fasttag.files.saved import with_model
from fasttag.lm.counting import NGrams
from fasttag.lm.model import LanguageModel, smoothed
from fasttag.lm.text import units_of
from fasttag.optim.supervise import Listener
from fasttag.taggers import CRF
from fasttag.taggers.hmm.counts import TagCounts
from fasttag.taggers.hmm.generative import GenerativeTagger, train_on_counts
from fasttag.taggers.training import schema_for

Model = TypeVar("Model", bound=LanguageModel | GenerativeTagger[Any] | CRF)


def fit(
    model: Model,
    frame: Any,
    tokens: str,
    labels: str | None = None,
    *,
    progress: Listener | None = None,
) -> Model:
    """Train a model on a Spark DataFrame that has a sentence in each row.

    Args:
        model: An HMM, a DecisionTree, a CRF with trainer="lbfgs", or a LanguageModel.
        frame: The DataFrame.
        tokens: The name of a column of lists of strings, or of spaced words.
        labels: The name of such a column of labels. A language model needs none.
        progress: A function that is called now and then with a `Progress`.

    Returns:
        The trained model.

    Raises:
        FasttagError: If this kind of model cannot be trained on Spark.

    Example:
        >>> import fasttag
        >>> from pyspark.sql import SparkSession
        >>> import fasttag
        >>> from fasttag.compat import spark
        >>> session = SparkSession.builder.getOrCreate()
        >>> frame = session.createDataFrame([["She sings", "PRON VERB"]], ["words", "tags"])
        >>> spark.fit(fasttag.HMM(), frame, "words", "tags").tag(["She", "sings"])
        ['PRON', 'VERB']
    """
    if not isinstance(model, LanguageModel | GenerativeTagger | CRF):
        raise FasttagError(f"Spark cannot train a {type(model).__name__}")
    if isinstance(model, LanguageModel) != (labels is None):
        raise FasttagError("a tagger needs a column of labels, and a language model takes none")
    checked: Any = replace(model)
    if labels is None:
        unit, order = checked.unit, checked.order
        counts = corpora_of(frame, [tokens]).map(lambda x: NGrams.of(*units_of(x, unit), order))
        return with_model(model, smoothed(checked, merged(counts, NGrams.merged)))
    if isinstance(checked, CRF):
        check_options(checked)
    with kept(corpora_of(frame, [tokens, labels])) as corpora:
        survey = Survey.of(corpora)
        schema = schema_for(checked, survey.labels, Vocabulary(), scheme=survey.scheme)
        schema = schema.reporting(sentences=survey.sentences, tokens=survey.tokens)
        if isinstance(checked, CRF):
            listener = progress or (lambda _: None)
            return with_model(model, train_on_cluster(checked, schema, corpora, survey, listener))
        found = merged(corpora.map(lambda x: TagCounts.of(survey.labelled(x))), TagCounts.merged)
        return with_model(model, train_on_counts(checked, schema, found))
