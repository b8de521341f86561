"""A tokenizer or segmenter, and the taggers that run on its tokens."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from fasttag.corpus.codes import text_batches
from fasttag.corpus.spans import are_span_labels
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile, as_damage
from fasttag.files.saved import Saved, file_of, get_inner, kind_of, model_of, snapshot
from fasttag.helpers import ordered_map, thread_count
from fasttag.helpers.options import check_choice
from fasttag.taggers import Tagger
from fasttag.taggers.model import Model
from fasttag.text.document import Document
from fasttag.text.fixed_units import Characters
from fasttag.text.pipeline_model import PipelineModel
from fasttag.text.tokenizer import Splits, Splitter, Tokenizer

_BATCH_CHARACTERS = 1 << 19


@dataclass(kw_only=True, eq=False)
class Pipeline(Saved):
    """Call it on a text to get a Document. `fasttag.load` has "en", "zh" and "zh-open" ready.

    tokenizer: a Tokenizer or a Segmenter.
    taggers: by name. The first gives a token's `tag`.
    entities: a tagger of spans, or the types of entity that some of the first tagger's labels mark.
    probabilities: give each entity its probability, which takes longer. "zh" and "zh-open" do.

    It keeps its parts as they were trained when they were given: a later `fit` does not change it.
    """

    _kind = "pipeline"

    tokenizer: Splitter = field(default_factory=Tokenizer)
    taggers: Mapping[str, Tagger] = field(default_factory=dict)
    entities: Tagger | Mapping[str, str] | None = None
    probabilities: bool = False

    def __post_init__(self) -> None:
        frozen(self)  # checks the parts

    def __setattr__(self, name: str, value: Any) -> None:
        if isinstance(value, Mapping):
            value = {key: snapshot(part) for key, part in value.items()}
        super().__setattr__(name, snapshot(value))

    def __call__(self, text: str) -> Document:
        return next(frozen(self).annotate([text]).documents())

    def pipe(self, texts: Iterable[str], *, threads: int | None = None) -> Iterator[Document]:
        """A Document for each text, in order. It reads only a little ahead."""
        batches = text_batches(texts, _BATCH_CHARACTERS)
        for annotated in ordered_map(frozen(self).annotate, batches, thread_count(threads)):
            yield from annotated.documents()

    def info(self) -> dict[str, Any]:
        model = frozen(self)
        return {
            "kind": self._kind,
            "tokenizer": kind_of(self.tokenizer),
            "taggers": list(self.taggers),
            "entities": model.entities.schema.kind if model.entities else dict(model.entity_types),
        }

    def _to_file(self) -> ModelFile:
        file = ModelFile(self.info())
        if self.probabilities:
            file.header["probabilities"] = True
        file.put_model("tokenizer", file_of(self.tokenizer))
        for k, tagger in enumerate(self.taggers.values()):
            file.put_model(f"tagger.{k}", file_of(tagger))
        if isinstance(self.entities, Tagger):
            file.put_model("entities", file_of(self.entities))
        return file

    @classmethod
    def _from_file(cls, file: ModelFile) -> Pipeline:
        names = map(str, file.value("taggers", list))
        taggers = {name: get_inner(file, f"tagger.{k}", Tagger) for k, name in enumerate(names)}
        has_model = "entities" in file.arrays
        entities = (
            get_inner(file, "entities", Tagger) if has_model else file.value("entities", dict)
        )
        tokenizer = get_inner(file, "tokenizer", Splitter)
        probabilities = file.header.get("probabilities", False)
        with as_damage(FasttagError):
            return cls(
                tokenizer=tokenizer,
                taggers=taggers,
                entities=entities or None,
                probabilities=probabilities,
            )


def frozen(pipeline: Pipeline) -> PipelineModel:
    tokenizer, entities = pipeline.tokenizer, pipeline.entities
    if not isinstance(tokenizer, Splitter):
        raise FasttagError("a pipeline's tokenizer must be a Tokenizer or a Segmenter")
    check_choice("probabilities", pipeline.probabilities, [False, True])
    taggers = {name: _word_model(name, tagger) for name, tagger in pipeline.taggers.items()}
    if isinstance(entities, Tagger):
        model = _word_model("entities", entities)
        if not (model.schema.scheme or are_span_labels(model.schema.labels)):
            raise FasttagError("entities: this tagger's labels do not mark spans")
        splitter = _splitter(tokenizer, [*taggers.values(), model])
        return PipelineModel(splitter, taggers, model, probabilities=pipeline.probabilities)
    if entities and not (taggers and all(isinstance(x, str) for x in entities.values())):
        raise FasttagError("entities must map labels of the first tagger to types")
    return PipelineModel(
        _splitter(tokenizer, list(taggers.values())), taggers, None, entities or {}
    )


def _splitter(tokenizer: Splitter, models: list[Model]) -> Splits:
    """Models that were trained on characters get characters."""
    units = {model.schema.unit for model in models}
    if units and "word" not in units:
        return Characters(keeps_latin_whole=units == {"ideograph"})
    return tokenizer


def _word_model(name: str, tagger: Tagger) -> Model:
    if not isinstance(tagger, Tagger) or model_of(tagger).schema.columns > 1:
        problem = "to run on raw text, a model must be a tagger that reads only words"
        raise FasttagError(f"{name}: {problem}")
    return model_of(tagger)
