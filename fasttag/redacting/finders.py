"""Turns a redactor's options into a pipeline that finds what is to be replaced."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from fasttag.corpus.spans import are_span_labels, types_of
from fasttag.errors import FasttagError
from fasttag.files.saved import model_of
from fasttag.loading import as_pipeline, language_of, load
from fasttag.pipeline import Pipeline
from fasttag.pipeline.annotations import SPANS, Layer
from fasttag.pipeline.arguments import frozen
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.stages.likely import LikelyStage
from fasttag.pipeline.stages.tagging import TaggerStage
from fasttag.segmenting.segmenter import Segmenter
from fasttag.taggers import Recognizer, Tagger
from fasttag.taggers.model import Model
from fasttag.taggers.rules.identifiers import IDENTIFIERS
from fasttag.taggers.rules.ready_patterns import READY_PATTERNS
from fasttag.taggers.scoring_model import ScoringModel

_PERSONS = ["PER", "PERSON"]


class Finders(NamedTuple):
    pipeline: PipelineModel  # asked for the layers that have any of the types
    types: list[str]
    language: str | None  # of the main model, if that is needed and known
    main: Model | None


def _types_of(finder: Any) -> list[str]:
    if not isinstance(finder, Tagger):
        return list(finder.values())
    if not are_span_labels(finder.labels):
        raise FasttagError(
            "redaction needs a model of entities, but this one's labels mark no spans"
        )
    return list(filter(None, types_of(model_of(finder).schema.labels)))


def _flattened(finders: Any) -> Iterator[Any]:
    for finder in finders if isinstance(finders, list) else filter(None, [finders]):
        yield from _flattened(finder) if isinstance(finder, list) else [finder]


def _chosen_types(wanted: Sequence[str] | None, known: list[str]) -> list[str]:
    """`known` are those of the models. PER and PERSON stand for each other."""
    persons = [kind for kind in _PERSONS if kind in known]
    choices = list(dict.fromkeys([*known, *IDENTIFIERS, *READY_PATTERNS]))
    types = []
    for kind in ["PER", *IDENTIFIERS] if wanted is None else wanted:
        kind = kind if kind in choices else kind.upper()
        if kind not in choices and not (kind in _PERSONS and persons):
            raise FasttagError(
                f"the model has no type {kind!r}. Choose the types from {', '.join(choices)}."
            )
        types += persons if kind in _PERSONS else [kind]
    return types


def finders_for(
    model: Tagger | Pipeline,
    added: Sequence[Tagger],
    wanted: Sequence[str] | None,
    threshold: float,
) -> Finders:
    """Whatever the added taggers find is replaced, whichever types are wanted."""
    own = list(_flattened(model.entities if isinstance(model, Pipeline) else model))
    if not own:
        raise FasttagError("redaction needs a model of entities, but this pipeline has none")
    known = [kind for finder in [*own, *added] for kind in _types_of(finder)]
    types = _chosen_types(wanted, known) + [kind for x in added for kind in _types_of(x)]
    if not (types := list(dict.fromkeys(types))):
        raise FasttagError("no type is named, so nothing would be replaced")
    main = next((model_of(x) for x in reversed(own) if isinstance(x, Tagger)), None)
    language = language_of(model)
    finders = [x for x in own if not set(_types_of(x)).isdisjoint(types)]
    is_main_needed = any(isinstance(x, Tagger) and model_of(x) is main for x in finders)
    finders += added
    if ready := [kind for kind in types if kind in READY_PATTERNS and kind not in known]:
        finders.append(Recognizer.from_rules(ready=ready, mentions=False))

    layers = [Layer(f"finder {k}", SPANS) for k in range(len(finders))]
    # A model of characters needs no segmenter, unless another finder needs words.
    reads_characters = (
        main and main.schema.unit != "word" and all(isinstance(x, Tagger) for x in own)
    )
    base = as_pipeline(own[-1] if reads_characters else model)
    if reads_characters and len(finders) > is_main_needed:
        if isinstance(getattr(model, "tokenizer", None), Segmenter):
            base = as_pipeline(model)
        elif language == "zh":
            base = Pipeline(tokenizer=load("zh-open-seg"))
    spans = {layer.name: finder for layer, finder in zip(layers, finders, strict=True)}
    pipeline = frozen(replace(base, entities=None, spans=spans, probabilities=False))
    for layer, finder in zip(layers, finders, strict=True):
        stage = pipeline.stages[layer]
        if isinstance(stage, TaggerStage) and isinstance(stage.model, ScoringModel):
            likely = LikelyStage(
                kind=stage.kind,
                writes=layer,
                reads=stage.reads,
                model=stage.model,
                cuts_words=stage.cuts_words,
                types=[kind for kind in _types_of(finder) if kind in types],
                threshold=threshold,
            )
            pipeline = pipeline.with_stage(likely)
    return Finders(pipeline.asked_for(layers), types, language if is_main_needed else None, main)
