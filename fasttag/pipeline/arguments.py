"""A pipeline's arguments: how they are checked, frozen and stored."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from fasttag.corpus import Vocabulary
from fasttag.corpus.spans import are_span_labels
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile, require
from fasttag.files.saved import file_of, get_inner, model_of
from fasttag.files.stored import get_strings, put_strings
from fasttag.helpers.options import check_choice
from fasttag.morphology.analysis import Morphology
from fasttag.morphology.field_tagger import FieldModel, field_of
from fasttag.pipeline.annotations import ENTITIES, SPANS, Layer
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.stages.base import Parts
from fasttag.taggers import Tagger
from fasttag.taggers.base import tagger_of
from fasttag.tokenizing.tokenizer import Splitter, Tokenizer, splits_of

Finder: TypeAlias = Tagger | Mapping[str, str]
_CODE = re.compile(r"[a-z]{2,3}(-[A-Za-z0-9]+)*")


@dataclass(kw_only=True, eq=False)
class Arguments:
    tokenizer: Splitter = field(default_factory=Tokenizer)
    taggers: Mapping[str, Tagger] = field(default_factory=dict)
    entities: Finder | Sequence[Finder] | None = None
    spans: Mapping[str, Finder | Sequence[Finder]] = field(default_factory=dict)
    probabilities: bool = False
    morphology: Morphology | None = None
    whole_documents: bool = False
    language: str | None = None


def check_language(language: object) -> None:
    if language is not None and not (isinstance(language, str) and _CODE.fullmatch(language)):
        raise FasttagError(f"the language must be a code such as de or pt-BR, not {language!r:.40}")


def frozen(pipeline: Arguments, may_lack_parts: bool = True) -> PipelineModel:
    if not isinstance(pipeline.tokenizer, Splitter):
        raise FasttagError("a pipeline's tokenizer must be a Tokenizer or a Segmenter")
    if not isinstance(morphology := pipeline.morphology, Morphology | None):
        raise FasttagError("a pipeline's morphology must be that of another pipeline, or None")
    if not (isinstance(pipeline.taggers, Mapping) and isinstance(pipeline.spans, Mapping)):
        raise FasttagError("a pipeline's taggers and spans must be mappings from names to models")
    check_choice("probabilities", pipeline.probabilities, [False, True])
    check_choice("whole_documents", pipeline.whole_documents, [False, True])
    check_language(pipeline.language)
    if may_lack_parts and morphology and not set(morphology.reads) <= set(pipeline.taggers):
        morphology = None

    parts = Parts({}, {}, {}, morphology, pipeline.probabilities, pipeline.whole_documents)
    for name, tagger in pipeline.taggers.items():
        if not isinstance(tagger, Tagger):
            raise FasttagError(f"{name}: found a {type(tagger).__name__}, but expected a tagger")
        parts.models[Layer(name)] = model_of(tagger)
    span_layers = {ENTITIES: pipeline.entities} if pipeline.entities else {}
    taken = ["entities", "tokens", *pipeline.taggers, *(morphology.fills if morphology else ())]
    for name, finders in pipeline.spans.items():
        if not isinstance(name, str) or not name or name in taken:
            raise FasttagError(f"spans cannot be named {name!r}. Give them a name of their own.")
        span_layers[Layer(name, SPANS)] = finders
    named = [*parts.models, *span_layers]
    for layer, finders in span_layers.items():
        _add_finders(parts, layer, finders)
    model = PipelineModel.of(splits_of(pipeline.tokenizer), parts, named)
    if pipeline.whole_documents and not (may_lack_parts or model.compares_mentions):
        raise FasttagError(
            "whole_documents needs entities from a tagger that gives probabilities, such as a CRF, "
            "and whose labels mark where each span of the pipeline's own tokens begins"
        )
    return model


def _add_finders(parts: Parts, layer: Layer, finders: object) -> None:
    if isinstance(finders, Tagger):
        model = parts.models[layer] = model_of(finders)
        if not (model.schema.scheme or are_span_labels(model.schema.labels)):
            raise FasttagError(f"{layer.name}: this tagger's labels do not mark spans")
    elif isinstance(finders, Mapping):
        parts.tag_types[layer] = finders
    elif not (isinstance(finders, list) and finders):
        raise FasttagError(f"{layer.name}: found {finders!r:.40}, but expected a tagger of spans")
    elif len(finders) == 1:
        _add_finders(parts, layer, finders[0])
    else:
        parts.finders[layer] = [Layer(f"{layer.name}[{k}]", SPANS) for k in range(len(finders))]
        for finder_layer, finder in zip(parts.finders[layer], finders, strict=True):
            _add_finders(parts, finder_layer, finder)


def write_arguments(file: ModelFile, pipeline: Arguments) -> None:
    """The header must have the pipeline's `info`, which gives each tagger of spans as its kind."""
    if pipeline.probabilities:
        file.header["probabilities"] = True
    if pipeline.whole_documents:
        file.header["whole_documents"] = True
    file.put_model("tokenizer", file_of(pipeline.tokenizer))
    if pipeline.morphology:
        file.put_model("morphology", file_of(pipeline.morphology))
    for k, tagger in enumerate(pipeline.taggers.values()):
        # A tagger that only reads a field off the morphology is stored as the field's name.
        if field_name := field_of(model_of(tagger), pipeline.morphology):
            file.header[f"tagger.{k}"] = field_name
            put_strings(file, "words", model_of(tagger).schema.words)
        else:
            file.put_model(f"tagger.{k}", file_of(tagger))
    _write_finders(file, "entities", pipeline.entities)
    _write_finders(file, "spans", list(pipeline.spans.values()))


def _write_finders(file: ModelFile, key: str, finders: object) -> None:
    if isinstance(finders, Tagger):
        file.put_model(key, file_of(finders))
    for k, finder in enumerate(finders if isinstance(finders, list) else []):
        _write_finders(file, f"{key}.{k}", finder)


def _read_finders(file: ModelFile, key: str, outline: object) -> Any:
    if isinstance(outline, list):
        return [_read_finders(file, f"{key}.{k}", each) for k, each in enumerate(outline)]
    require(isinstance(outline, str | dict), f"{key} is missing")
    return outline if isinstance(outline, dict) else get_inner(file, key, Tagger)


def read_arguments(file: ModelFile) -> dict[str, Any]:
    morphology = get_inner(file, "morphology", Morphology) if "morphology" in file.arrays else None
    taggers = {}
    for k, name in enumerate(map(str, file.value("taggers", list))):
        key = f"tagger.{k}"
        if morphology and key in file.header:
            words = get_strings(file, "words", Vocabulary)
            taggers[name] = tagger_of(FieldModel.of(morphology, file.value(key, str), words))
        else:
            taggers[name] = get_inner(file, key, Tagger)
    outlines = file.value("spans", dict) if "spans" in file.header else {}
    spans = _read_finders(file, "spans", list(outlines.values()))
    return {
        "tokenizer": get_inner(file, "tokenizer", Splitter),
        "taggers": taggers,
        "entities": _read_finders(file, "entities", file.header.get("entities")) or None,
        "spans": dict(zip(outlines, spans, strict=True)),
        "probabilities": file.header.get("probabilities", False),
        "morphology": morphology,
        "whole_documents": file.header.get("whole_documents", False),
        "language": file.header.get("language"),
    }
