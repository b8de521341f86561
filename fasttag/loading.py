"""Opens a model of any kind, by path or by its name."""

import errno
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from fasttag.corpus.spans import are_span_labels
from fasttag.errors import FasttagError, ModelError
from fasttag.files.inputs import note_input
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.files.saved import Kind, Saved, model_from, model_of, with_model
from fasttag.foreign.models import foreign_model
from fasttag.helpers import limits, ordered_map, require_memory, thread_count
from fasttag.helpers.limits import check_limit
from fasttag.languages import packages
from fasttag.languages.fit import language_of_words
from fasttag.lm.model import LanguageModel, names_arpa
from fasttag.morphology.analysis import Morphology
from fasttag.pipeline import Pipeline
from fasttag.pipeline.annotations import ENTITIES, SPANS, Layer
from fasttag.segmenting.segmenter import Segmenter
from fasttag.strings.scripts import is_chinese
from fasttag.taggers import CRF, Tagger
from fasttag.taggers.base import tagger_of
from fasttag.taggers.model import Schema
from fasttag.tokenizing.tokenizer import Splitter, Tokenizer

_BUNDLED = Path(__file__).parent / "models"


class _Parts(NamedTuple):
    """Of a bundled pipeline, by their names."""

    segmenter: str | None
    taggers: dict[str, str]
    entities: str
    morphology: str | None = None
    spans: Mapping[str, str] = {}


_ENGLISH = _Parts(None, {"upos": "en-upos", "xpos": "en-xpos"}, "en-ner", "en-morphology")
PIPELINES = {
    "en": _ENGLISH,
    "en-full": _ENGLISH._replace(entities="en-ner18", spans={"noun_chunks": "en-chunks"}),
    "zh": _Parts("zh-seg", {"xpos": "zh-pos"}, "zh-ner"),
    "zh-open": _Parts("zh-open-seg", {"upos": "zh-upos"}, "zh-ner"),
}


# The models for research use only, and what a build without them has in their place.
_RESEARCH_ONLY = {"zh": "zh-open", "zh-seg": "zh-open-seg", "zh-pos": "zh-upos", "zh-pinyin": None}


def _is_left_out(name: object) -> bool:
    return name in _RESEARCH_ONLY and not (_BUNDLED / "zh-seg.ftag").exists()


def default_chinese(name: str) -> str:
    """That model, or its open counterpart if this build lacks it."""
    return (_is_left_out(name) and _RESEARCH_ONLY[name]) or name


def research_note(name: str, remedy: str = "-m zh-open") -> str | None:
    """For a model that was chosen by default."""
    if name not in _RESEARCH_ONLY:
        return None
    if not _RESEARCH_ONLY[name]:
        return f"the model {name} is for research use only, and zh-open has nothing in its place"
    return f"the model {name} is for research use only; for other work, use {remedy}"


def _refuse_if_left_out(name: object) -> None:
    if _is_left_out(name):
        problem = "it is for research use only, and this build has only open models such as zh-open"
        raise FileNotFoundError(errno.ENOENT, problem, name)


def bundled_models() -> list[str]:
    names = [*PIPELINES, *(path.stem for path in _BUNDLED.glob("*.ftag"))]
    return sorted(name for name in names if not _is_left_out(name))


def model_path(model: FilePath) -> Path:
    """A file of that name wins over a bundled model, and that over an installed one."""
    if os.path.isfile(model):
        return Path(model)
    if model in bundled_models():
        return _BUNDLED / f"{model}.ftag"
    _refuse_if_left_out(model)
    installed = packages.installed_models()
    if isinstance(model, str) and model in installed:
        return installed[model]
    if isinstance(model, str) and model in packages.PACKAGED:
        problem = f"the {packages.name_of(model)} pipeline is not installed"
        raise FileNotFoundError(
            errno.ENOENT, f"{problem}. Run: {packages.install_command(model)}", model
        )
    if not os.path.exists(model):
        problem = f"no such file, nor one of the bundled models ({', '.join(bundled_models())})"
        problem += f" or the installed ones ({', '.join(installed)})" if installed else ""
        raise FileNotFoundError(errno.ENOENT, problem, os.fspath(model))
    return Path(model)


def files_of(model: FilePath | None) -> list[Path]:
    """Those that `load` reads. With no model, those of the pipelines for each language."""
    if model is None:
        bundled = [
            path
            for language in packages.BUNDLED
            for path in _bundled_files(default_chinese(language))
        ]
        return bundled + installed_files()
    is_bundled_pipeline = model in PIPELINES and not os.path.isfile(model)
    return _bundled_files(str(model)) if is_bundled_pipeline else [model_path(model)]


def installed_files() -> list[Path]:
    """Of the pipelines that a text's language may choose."""
    paths = packages.installed_models()
    return [paths[name] for name in packages.installed_languages().values()]


def _bundled_files(name: str) -> list[Path]:
    segmenter, taggers, entities, morphology, spans = PIPELINES[name]
    parts = [segmenter, *taggers.values(), entities, morphology, *spans.values()]
    return [_BUNDLED / f"{part}.ftag" for part in parts if part]


def load(model: FilePath, *, encoding: str | None = None) -> Any:
    """Open a model of any kind.

    Args:
        model: The name of a bundled or installed model, such as "en" or "de", or a file. Besides
            its own files, fasttag opens those of CRF++ and CRFsuite, and ARPA files.
        encoding: The encoding of another tool's file. By default it is guessed.

    Returns:
        A tagger, a segmenter, a pipeline, a language model or a pinyin converter.

    Raises:
        ModelError: If the file is damaged, too new, or not a model.
        OSError: If the file cannot be opened.

    Example:
        >>> import fasttag
        >>> fasttag.load("en-upos").tag(["She", "sings"])
        ['PRON', 'VERB']
        >>> fasttag.load("zh-seg").cut("我们去北京")
        ['我们', '去', '北京']
    """
    return load_scaled(model, encoding, None)


def load_as(model: FilePath, kind: type[Kind]) -> Kind:
    """A bundled pipeline serves as its segmenter."""
    if kind is Segmenter and model in PIPELINES and not os.path.isfile(model):
        model = PIPELINES[str(model)].segmenter or model
    if not isinstance(loaded := load(model), kind):
        raise ModelError(
            f"{os.fspath(model)}: found a {type(loaded).__name__}, but expected a {kind.__name__}"
        )
    return loaded


def bundled_pipeline(name: str, first_tagger_only: bool = False) -> Pipeline:
    _refuse_if_left_out(name)
    segmenter, taggers, entities, morphology, spans = PIPELINES[name]
    if first_tagger_only:
        taggers, entities, morphology, spans = dict(islice(taggers.items(), 1)), "", None, {}
    names = list(filter(None, [segmenter, entities, *taggers.values(), *spans.values()]))
    paths = (_BUNDLED / f"{part}.ftag" for part in names)
    parts = dict(zip(names, ordered_map(load, paths, thread_count(None)), strict=True))
    is_english = segmenter is None
    return Pipeline(
        tokenizer=parts[segmenter] if segmenter else Tokenizer(),
        taggers={layer: parts[part] for layer, part in taggers.items()},
        entities=parts.get(entities),
        spans={layer: parts[part] for layer, part in spans.items()},
        probabilities=not is_english,  # English is tagged for speed
        morphology=_unread_morphology(morphology) if morphology else None,
        whole_documents=is_english and bool(entities),
        language="en" if is_english else "zh",
    )


def _unread_morphology(name: str) -> Morphology:
    """Its file is read when a lemma or a feature is first asked for."""
    path = _BUNDLED / f"{name}.ftag"
    return Morphology(["upos", "xpos"], ["feats", "lemma"], lambda: load(path).analyser)


def as_pipeline(
    model: object, chinese: bool | None = None, added: Sequence[tuple[Layer, Tagger]] = ()
) -> Pipeline:
    """A new one, with the added taggers too. Their entities win over the model's.

    A tagger gets the tokenizer that suits the script: by default, that of its own words.
    """
    if isinstance(model, Tagger):
        schema = model_of(model).schema
        pipeline = Pipeline(tokenizer=_tokenizer_for(schema, chinese, bool(added)))
        if are_span_labels(schema.labels):
            pipeline.entities = model
        else:
            pipeline.taggers = {schema.label_name or "tags": model}
    elif isinstance(model, Pipeline | Splitter):
        pipeline = model if isinstance(model, Pipeline) else Pipeline(tokenizer=model)
    else:
        raise FasttagError(f"a {type(model).__name__} does not label or cut text")
    taggers, spans = dict(pipeline.taggers), dict(pipeline.spans)
    for layer, tagger in (x for x in added if x[0] != ENTITIES):
        if layer.name in [*taggers, *spans]:
            problem = f"there is a layer named {layer.name} already"
            raise FasttagError(f"{problem}. Give another name, as in --add NAME=MODEL.")
        (spans if layer.kind == SPANS else taggers)[layer.name] = tagger
    entities: Any = pipeline.entities
    if finders := [tagger for layer, tagger in added if layer == ENTITIES]:
        entities = [*finders, entities] if entities else finders
    return replace(pipeline, taggers=taggers, entities=entities, spans=spans)


def _tokenizer_for(schema: Schema, chinese: bool | None, needs_words: bool) -> Splitter:
    if chinese is None:
        chinese = is_chinese("".join(islice(schema.words, 1000)))
    if chinese and (needs_words or schema.unit == "word"):
        name = "zh-open-seg" if schema.label_name == "upos" else default_chinese("zh-seg")
        if note := research_note(name, "a pipeline with the segmenter of zh-open"):
            warnings.warn(f"the text is cut into words by default, and {note}", stacklevel=3)
        return _shared_segmenter(name)
    return Tokenizer()


@cache
def _shared_segmenter(name: str) -> Splitter:
    return load(_BUNDLED / f"{name}.ftag")


def language_of(model: Tagger | Pipeline) -> str | None:
    """What its file says, or else what its words show."""
    if isinstance(model, Tagger):
        return language_of_words(model_of(model).schema.words)
    parts = [*model.taggers.values(), model.entities]
    first = next((part for part in parts if isinstance(part, Tagger)), None)
    return model.language or (language_of(first) if first else None)


def as_model(model: Saved | FilePath) -> Any:
    return model if isinstance(model, Saved) else load(model)


def as_tagger(model: Saved | FilePath) -> Tagger:
    """Of a pipeline, its first."""
    found = as_model(model)
    if isinstance(found, Pipeline):
        found = next(iter(found.taggers.values()), found.entities)
        if not found:
            raise FasttagError("this pipeline has no tagger")
        if isinstance(found, list):
            raise FasttagError("this pipeline has a list of finders, where one tagger is needed")
    if not isinstance(found, Tagger):
        raise FasttagError(f"found a {type(found).__name__}, but expected a tagger or a pipeline")
    return found


def load_scaled(model: FilePath, encoding: str | None, factor: float | None) -> Saved:
    """With a CRF's weights multiplied by `factor`."""
    if model in PIPELINES and not os.path.isfile(model):
        return bundled_pipeline(str(model))
    if names_arpa(model):
        return LanguageModel.from_arpa(model, encoding=encoding)
    path = model_path(model)
    size = path.stat().st_size
    check_limit(size, limits.MODEL_BYTES, f"{path}: the file has {{}} bytes", "It is no model.")
    require_memory(3 * size, f"{path}: loading it", "Prune the model on a larger machine.")
    note_input(path)
    data = path.read_bytes()
    is_ours = data[8:12] == b'{"__'
    if not is_ours and b"\\data\\" in data[:4096]:
        return LanguageModel.from_arpa(model, encoding=encoding)
    try:
        if not is_ours and (foreign := foreign_model(data, encoding, factor)):
            return tagger_of(foreign)
        loaded = model_from(ModelFile.from_bytes(data))
        if factor is None:
            return loaded
        if not isinstance(loaded, CRF):
            raise ModelError("only a CRF takes a cost factor")
        return with_model(loaded, model_of(loaded).scaled(factor))
    except ModelError as error:
        raise ModelError(f"{os.fspath(model)}: {error}") from None
