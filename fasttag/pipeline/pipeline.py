"""A tokenizer or segmenter, and the models that run on its tokens."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any

from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile, as_damage
from fasttag.files.reading import FilePath
from fasttag.files.saved import Saved, Trainable, kind_of, snapshot, trained_or_none
from fasttag.formats.base import Request
from fasttag.helpers import ordered_map, thread_count
from fasttag.languages.fit import foreign_note
from fasttag.pipeline.annotations import FIELD, Annotations
from fasttag.pipeline.arguments import (
    Arguments,
    check_language,
    frozen,
    read_arguments,
    write_arguments,
)
from fasttag.pipeline.document import Document, documents_of
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.single_text import SingleTextPipeline
from fasttag.pipeline.training import trained_parts
from fasttag.reading.treebanks import read_treebank
from fasttag.strings.codes import text_batches

_BATCH_CHARACTERS = 1 << 20
_SAMPLE_CHARACTERS, _FEWEST_TO_JUDGE = 2000, 200


@dataclass(kw_only=True, eq=False)
class Pipeline(Arguments, Saved):
    """A tokenizer and the taggers that run on its tokens. Call it on a text to get a `Document`.

    `fasttag.load` has "en", "en-full", "zh" and "zh-open" ready. A pipeline keeps its parts as they were
    trained when they were given, so a later `fit` does not change it.

    Args:
        tokenizer: A `Tokenizer` or a `Segmenter`.
        taggers: The taggers by name. The first gives a token's `tag`. One that was trained on
            several columns reads the labels of the others.
        entities: A tagger of spans, a mapping from some of the first tagger's labels to types of
            entity, or a list of those. Of two entities that overlap, the earlier finder's stays.
        spans: More layers of spans by name, each given as `entities` is. They may overlap the
            entities and each other.
        probabilities: Whether each span gets its probability, which takes longer.
        morphology: Gives tokens their `lemma` and `feats`. Take it from "en", or from a pipeline
            that `train` made. That of "en" needs taggers that are named "upos" and "xpos".
        whole_documents: Whether the mentions of a name in one text inform each other's types, as
            in "en". The entities need a tagger that gives probabilities.
        language: The code of its language, such as "de". `pipe` warns of text in another one.

    Raises:
        FasttagError: If a part is not trained, or reads labels that no other part gives.

    Example:
        >>> import fasttag
        >>> pipeline = fasttag.Pipeline(taggers={"pos": fasttag.load("en-xpos")})
        >>> pipeline("She sings.")
        <Document: She/PRP sings/VBZ ./.>
    """

    _kind = "pipeline"

    # Once a pipeline is made, it or a copy may lose the taggers that its other arguments need.
    _may_lack_parts: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        frozen(self, self._may_lack_parts)  # checks the parts
        self._may_lack_parts = True

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, _mapped(snapshot, value))
        vars(self).pop("_single", None)

    @classmethod
    def train(
        cls,
        paths: FilePath | Iterable[FilePath],
        *,
        pretrain: FilePath | Iterable[FilePath] | None = None,
        language: str | None = None,
        threads: int | None = None,
        encoding: str | None = None,
        skip_bad: bool = False,
    ) -> Pipeline:
        r"""Learn sentences, words, tags, features, lemmas and entities from a treebank.

        Args:
            paths: One CoNLL-U file or several. A warning names the fields that they leave empty.
            pretrain: CoNLL-U that a stronger model labelled. Its tags, features, lemmas and
                entities are learned too, and count for less.
            language: The code of the treebank's language, which the pipeline keeps.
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
            >>> rows = ["# text = gatos dormem.", "1 gatos gato NOUN N Number=Plur _ _ _ _"]
            >>> rows += ["2 dormem dormir VERB V Number=Plur _ _ _ SpaceAfter=No"]
            >>> rows += ["3 . . PUNCT P _ _ _ _ _"]
            >>> lines = [row if row[0] == "#" else row.replace(" ", "\t") for row in rows]
            >>> _ = Path("tiny.conllu").write_text("\n".join([*lines, "\n"]) * 10)
            >>> [token.lemma for token in fasttag.Pipeline.train("tiny.conllu")("gatos dormem")]
            ['gato', 'dormir']
        """
        check_language(language)
        treebank = read_treebank(paths, Request(encoding=encoding, skip_bad=skip_bad))
        by_model = None if pretrain is None else read_treebank(pretrain, Request(skip_bad=skip_bad))
        parts = trained_parts(treebank, threads, lambda part: lambda progress: None, by_model)
        return cls(**parts, language=language)

    def __call__(self, text: str, *, html: bool = False) -> Document:
        """Process one text.

        Args:
            text: Raw text of any length.
            html: Whether it is HTML. Its markup is then skipped, and offsets still count it.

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
        state = [*self.taggers, *self.spans]
        _list_models(
            [self.tokenizer, *self.taggers.values(), self.entities, *self.spans.values()], state
        )
        known, single = vars(self).get("_single", (None, None))
        if known != state:
            single = SingleTextPipeline(frozen(self))
            vars(self)["_single"] = state, single
        return single.document(text, html)

    def pipe(
        self,
        texts: Iterable[str],
        *,
        fields: Iterable[str] | None = None,
        html: bool = False,
        threads: int | None = None,
    ) -> Iterator[Document]:
        """Process many texts. It reads only a little ahead, so they may be a stream.

        Args:
            texts: Any iterable of raw texts.
            fields: The layers to work out, such as "lemma", "entities" or a tagger's name. Any
                other is still worked out when it is read. Default: the tags and the spans.
            html: Whether the texts are HTML. Their markup is then skipped.
            threads: How many threads to use. Default: one for each core.

        Yields:
            A document for each text, in order.

        Raises:
            FasttagError: If the pipeline lacks a field. The message lists those that it has.
            TypeError: If a text is not a str.

        Example:
            >>> import fasttag
            >>> [len(document) for document in fasttag.load("en").pipe(["Hello.", "She sings."])]
            [2, 3]
        """
        model = frozen(self).with_fields(fields)
        batches = text_batches(texts, _BATCH_CHARACTERS)
        if self.language and model.stages and not html:
            batches = _checked(batches, self.language, model)
        computed = ordered_map(partial(_computed, model, html), batches, thread_count(threads))
        return (document for batch in computed for document in documents_of(model, batch))

    def info(self) -> dict[str, Any]:
        """Describe the pipeline.

        Returns:
            Its kind, its parts, and its stages in the order in which they run, as JSON values.

        Example:
            >>> import fasttag
            >>> fasttag.load("en").info()["taggers"]
            ['upos', 'xpos']
        """
        stages = [
            {"writes": x.writes.name, "kind": x.kind, "reads": [layer.name for layer in x.reads]}
            for x in frozen(self).stages_in_order()
        ]
        facts = {
            "kind": self._kind,
            "tokenizer": kind_of(self.tokenizer),
            "taggers": list(self.taggers),
            "entities": _mapped(kind_of, self.entities or {}),
        }
        facts |= {"spans": _mapped(kind_of, self.spans)} if self.spans else {}
        facts |= {"morphology": list(self.morphology.fills)} if self.morphology else {}
        facts |= {"language": self.language} if self.language else {}
        return facts | {"stages": stages}

    def _to_file(self) -> ModelFile:
        file = ModelFile(self.info())
        del file.header["stages"]  # they follow from the parts
        write_arguments(file, self)
        return file

    @classmethod
    def _from_file(cls, file: ModelFile) -> Pipeline:
        arguments = read_arguments(file)
        with as_damage(FasttagError):
            return cls(**arguments, _may_lack_parts=True)


def _mapped(function: Any, value: Any) -> Any:
    """A copy of an argument, with the function's result in place of each trained part."""
    if isinstance(value, Trainable):
        return function(value)
    if isinstance(value, Mapping):
        return {name: _mapped(function, part) for name, part in value.items()}
    return [_mapped(function, x) for x in value] if isinstance(value, list | tuple) else value


def _list_models(parts: list[Any], found: list[Any]) -> None:
    """Quickly, since this is a good part of a short call's time."""
    for part in parts:
        if type(part) is list:
            _list_models(part, found)
        else:
            found.append(dict(part) if type(part) is dict else trained_or_none(part))


def _checked(
    batches: Iterator[list[str]], language: str, model: PipelineModel
) -> Iterator[list[str]]:
    """Warns if the first texts are in another language. A few words do not show that."""
    for batch in islice(batches, 1):
        sample = "\n".join(text[:_SAMPLE_CHARACTERS] for text in batch[:100] if type(text) is str)
        if len(sample) >= _FEWEST_TO_JUDGE and (
            note := foreign_note(sample[:_SAMPLE_CHARACTERS], language, model.main.schema.words)
        ):
            warnings.warn(note, stacklevel=2)
        yield batch
    yield from batches


def _computed(model: PipelineModel, is_html: bool, texts: list[str]) -> Annotations:
    """Unless they were named, lemmas and features wait until they are read."""
    annotations = model.annotate(texts, is_html)
    for layer in model.layers:
        if model.fields or layer.kind != FIELD:
            annotations[layer]
    return annotations
