"""A tokenizer or segmenter, and the taggers that run on its tokens."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from fasttag.corpus import Vocabulary
from fasttag.corpus.codes import text_batches
from fasttag.corpus.formats.base import Request
from fasttag.corpus.spans import are_span_labels
from fasttag.corpus.stored import get_strings, put_strings
from fasttag.corpus.treebank import read_treebank
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile, as_damage
from fasttag.files.reading import FilePath
from fasttag.files.saved import Saved, file_of, get_inner, kind_of, model_of, snapshot
from fasttag.helpers import ordered_map, thread_count
from fasttag.helpers.options import check_choice
from fasttag.morphology.analysis import Morphology
from fasttag.morphology.field_tagger import FieldModel, field_of
from fasttag.taggers import Tagger
from fasttag.taggers.base import tagger_of
from fasttag.taggers.model import Model
from fasttag.text.document import Document
from fasttag.text.fixed_units import Characters
from fasttag.text.pipeline_model import PipelineModel
from fasttag.text.pipeline_training import trained_parts
from fasttag.text.short_document import ShortPipeline
from fasttag.text.tokenizer import Splits, Splitter, Tokenizer

_BATCH_CHARACTERS = 1 << 19


@dataclass(kw_only=True, eq=False)
class Pipeline(Saved):
    """A tokenizer and the taggers that run on its tokens. Call it on a text to get a `Document`.

    `fasttag.load` has "en", "zh" and "zh-open" ready. A pipeline keeps its parts as they were
    trained when they were given, so a later `fit` does not change it.

    Args:
        tokenizer: A `Tokenizer` or a `Segmenter`.
        taggers: The taggers by name. The first gives a token's `tag`.
        entities: A tagger of spans, or a mapping from some of the first tagger's labels to types of
            entity.
        probabilities: Whether each entity gets its probability, which takes longer.
        morphology: Gives tokens their `lemma` and `feats`. Take it from "en", or from a pipeline
            that `train` made. That of "en" works only with taggers that are named "upos" and
            "xpos".

    Raises:
        FasttagError: If a part is not trained, or a tagger reads more than the words.

    Example:
        >>> import fasttag
        >>> pipeline = fasttag.Pipeline(taggers={"pos": fasttag.load("en-xpos")})
        >>> pipeline("She sings.")
        <Document: She/PRP sings/VBZ ./.>
    """

    _kind = "pipeline"

    tokenizer: Splitter = field(default_factory=Tokenizer)
    taggers: Mapping[str, Tagger] = field(default_factory=dict)
    entities: Tagger | Mapping[str, str] | None = None
    probabilities: bool = False
    morphology: Morphology | None = None

    def __post_init__(self) -> None:
        frozen(self)  # checks the parts

    def __setattr__(self, name: str, value: Any) -> None:
        if isinstance(value, Mapping):
            value = {key: snapshot(part) for key, part in value.items()}
        super().__setattr__(name, snapshot(value))
        vars(self).pop("_short", None)

    @classmethod
    def train(
        cls,
        paths: FilePath | Iterable[FilePath],
        *,
        threads: int | None = None,
        encoding: str | None = None,
        skip_bad: bool = False,
    ) -> Pipeline:
        r"""Learn sentences, words, tags, features, lemmas and entities from a treebank.

        Args:
            paths: One CoNLL-U file or several. A warning names the fields that they leave empty.
            threads: How many parts to train at once. Default: one for each core.
            encoding: The name of a codec. By default it is recognised.
            skip_bad: Whether to leave out the lines that break the format, with a warning.

        Returns:
            The pipeline.

        Raises:
            FormatError: If a line breaks the format. The message names the line.
            FasttagError: If the treebank has neither UPOS nor XPOS.

        Example:
            >>> import fasttag
            >>> from pathlib import Path
            >>> rows = ["# text = gatos dormem", "1 gatos gato NOUN N Number=Plur _ _ _ _"]
            >>> rows += ["2 dormem dormir VERB V Number=Plur _ _ _ _"]
            >>> lines = [row if row[0] == "#" else row.replace(" ", "\t") for row in rows]
            >>> _ = Path("tiny.conllu").write_text("\n".join([*lines, "\n"]) * 10)
            >>> [token.lemma for token in fasttag.Pipeline.train("tiny.conllu")("gatos dormem")]
            ['gato', 'dormir']
        """
        treebank = read_treebank(paths, Request(encoding=encoding, skip_bad=skip_bad))
        return cls(**trained_parts(treebank, threads))

    def __call__(self, text: str) -> Document:
        """Process one text.

        Args:
            text: Raw text of any length.

        Returns:
            Its tokens, sentences and entities.

        Raises:
            TypeError: If the text is not a str.

        Example:
            >>> import fasttag
            >>> fasttag.load("en")("She sings.")
            <Document: She/PRON sings/VERB ./PUNCT>
        """
        # The parts can be changed in place, so the prepared ones are checked against them.
        parts = (*self.taggers.values(), self.entities)
        state = [
            *self.taggers,
            *(model_of(x) if isinstance(x, Tagger) else x and dict(x) for x in parts),
        ]
        known, short = vars(self).get("_short", (None, None))
        if known != state:
            short = ShortPipeline(frozen(self))
            vars(self)["_short"] = state, short
        return short.document(text)

    def pipe(self, texts: Iterable[str], *, threads: int | None = None) -> Iterator[Document]:
        """Process many texts. It reads only a little ahead, so they may be a stream.

        Args:
            texts: Any iterable of raw texts.
            threads: How many threads to use. Default: one for each core.

        Yields:
            A document for each text, in order.

        Raises:
            TypeError: If a text is not a str.

        Example:
            >>> import fasttag
            >>> [len(document) for document in fasttag.load("en").pipe(["Hello.", "She sings."])]
            [2, 3]
        """
        batches = text_batches(texts, _BATCH_CHARACTERS)
        for annotated in ordered_map(frozen(self).annotate, batches, thread_count(threads)):
            yield from annotated.documents()

    def info(self) -> dict[str, Any]:
        """Describe the pipeline.

        Returns:
            Its kind and its parts, as JSON values.

        Example:
            >>> import fasttag
            >>> fasttag.load("en").info()["taggers"]
            ['upos', 'xpos']
        """
        model = frozen(self)
        return {
            "kind": self._kind,
            "tokenizer": kind_of(self.tokenizer),
            "taggers": list(self.taggers),
            "entities": model.entities.schema.kind if model.entities else dict(model.entity_types),
        } | ({"morphology": list(self.morphology.fills)} if self.morphology else {})

    def _to_file(self) -> ModelFile:
        file = ModelFile(self.info())
        if self.probabilities:
            file.header["probabilities"] = True
        file.put_model("tokenizer", file_of(self.tokenizer))
        if self.morphology:
            file.put_model("morphology", file_of(self.morphology))
        for k, tagger in enumerate(self.taggers.values()):
            if own_field := field_of(model_of(tagger), self.morphology):
                file.header[f"tagger.{k}"] = own_field
                put_strings(file, "words", model_of(tagger).schema.words)
            else:
                file.put_model(f"tagger.{k}", file_of(tagger))
        if isinstance(self.entities, Tagger):
            file.put_model("entities", file_of(self.entities))
        return file

    @classmethod
    def _from_file(cls, file: ModelFile) -> Pipeline:
        names = map(str, file.value("taggers", list))
        morphology = (
            get_inner(file, "morphology", Morphology) if "morphology" in file.arrays else None
        )
        taggers = {
            name: _get_tagger(file, f"tagger.{k}", morphology) for k, name in enumerate(names)
        }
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
                morphology=morphology,
            )


def _get_tagger(file: ModelFile, key: str, morphology: Morphology | None) -> Tagger:
    """A tagger that only reads a field off the morphology is stored as the field's name."""
    if morphology and key in file.header:
        words = get_strings(file, "words", Vocabulary)
        return tagger_of(FieldModel.of(morphology, file.value(key, str), words))
    return get_inner(file, key, Tagger)


def frozen(pipeline: Pipeline) -> PipelineModel:
    tokenizer, entities = pipeline.tokenizer, pipeline.entities
    if not isinstance(tokenizer, Splitter):
        raise FasttagError("a pipeline's tokenizer must be a Tokenizer or a Segmenter")
    check_choice("probabilities", pipeline.probabilities, [False, True])
    taggers = {name: _word_model(name, tagger) for name, tagger in pipeline.taggers.items()}
    morphology = pipeline.morphology
    if not isinstance(morphology, Morphology | None):
        raise FasttagError("a pipeline's morphology must be that of another pipeline, or None")
    if morphology and not set(morphology.reads) <= taggers.keys():
        morphology = None
    if isinstance(entities, Tagger):
        model = _word_model("entities", entities)
        if not (model.schema.scheme or are_span_labels(model.schema.labels)):
            raise FasttagError("entities: this tagger's labels do not mark spans")
        splitter = _splitter(tokenizer, [*taggers.values(), model])
        return PipelineModel(splitter, taggers, model, {}, pipeline.probabilities, morphology)
    if entities and not (taggers and all(isinstance(x, str) for x in entities.values())):
        raise FasttagError("entities must map labels of the first tagger to types")
    splitter = _splitter(tokenizer, list(taggers.values()))
    return PipelineModel(splitter, taggers, None, entities or {}, morphology=morphology)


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
