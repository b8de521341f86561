"""What `fasttag tag` does with its options, and the same from Python."""

import os
import pickle
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, TypeAlias

from fasttag.corpus.spans import are_span_labels
from fasttag.errors import FasttagError, FormatError
from fasttag.files.inputs import guarding_inputs
from fasttag.files.reading import FilePath
from fasttag.files.saved import Kind, Saved, model_of
from fasttag.formats.base import Request
from fasttag.helpers.version import __version__
from fasttag.lattice import Beam
from fasttag.loading import as_model, bundled_models, files_of, load_as
from fasttag.pipeline import Pipeline
from fasttag.pipeline.annotations import ENTITIES, SPANS, TAGS, Layer
from fasttag.pipeline.model import field_names
from fasttag.pipeline.writers import WRITERS
from fasttag.reading.detect import is_parquet, output_format
from fasttag.streaming.marks import checksum
from fasttag.streaming.running import run_job
from fasttag.streaming.tagging import FileTagger
from fasttag.streaming.totals import Totals
from fasttag.taggers import CRF, Tagger
from fasttag.taggers.guided import Guide

GivenModel: TypeAlias = Saved | FilePath


class ClashingOptions(FasttagError):
    """The command line shows it as a mistake of usage."""


def _loaded(model: GivenModel, kind: type[Kind]) -> Kind:
    if isinstance(model, Saved) and not isinstance(model, kind):
        raise FasttagError(f"found a {type(model).__name__}, but expected a {kind.__name__}")
    return model if isinstance(model, kind) else load_as(model, kind)  # type: ignore[arg-type]


def _added(name: str, model: GivenModel) -> tuple[Layer, Tagger]:
    """Without a name, spans are entities unless they are phrases. Other layers take the file's."""
    tagger = _loaded(model, Tagger)
    kind = SPANS if are_span_labels(tagger.labels) else TAGS
    if not name and kind == SPANS and not any(x.endswith("-NP") for x in tagger.labels):
        return ENTITIES, tagger
    if isinstance(model, Saved) and not name:
        raise FasttagError("this tagger's layer needs a name, as in add={'chunks': tagger}")
    return Layer(name or Path(model).stem, kind), tagger  # type: ignore[arg-type]


def model_checksum(model: GivenModel | None) -> int:
    if isinstance(model, Saved):
        return zlib.crc32(pickle.dumps(model))
    return checksum(files_of(model))


@dataclass(frozen=True, kw_only=True)
class TagCommand:
    model: GivenModel | None
    add: Sequence[tuple[str, GivenModel]]  # each with its layer's name, or ""
    guide: GivenModel | None
    request: Request
    to: str | None
    fields: list[str] | None
    confidence: bool
    nbest: int | None
    beam: Beam | None
    exact: bool
    line_breaks: bool
    html: bool
    placeholder_heads: bool
    threads: int | None

    def run(self, paths: Sequence[str], output: str, totals: Totals) -> None:
        """What is wrong with a shard goes to the totals."""
        run_job(self._tagger(output), paths, output, self._settings, totals)

    def _main_model(self) -> Tagger | Pipeline | None:
        model = None if self.model is None else as_model(self.model)
        if self.exact and not isinstance(model, CRF):
            raise ClashingOptions("--exact applies only to a CRF")
        if not isinstance(model, Tagger | Pipeline | None):
            place = "" if isinstance(self.model, Saved) else f"{self.model}: "
            problem = f"found a {type(model).__name__}, but expected a tagger or a pipeline"
            raise FasttagError(place + problem)
        return model.exact() if self.exact and isinstance(model, CRF) else model

    def _tagger(self, output: str) -> FileTagger:
        if self.nbest and (self.add or self.fields):
            other = "--add" if self.add else "--fields"
            problem = f"--nbest ranks the labels of one model, so it cannot go with {other}"
            raise ClashingOptions(problem)
        if self.nbest and self.placeholder_heads:
            raise ClashingOptions(
                "--nbest repeats sentences, so it cannot go with --placeholder-heads"
            )
        if self.to and self.to not in WRITERS:
            raise FasttagError(f"no format is named {self.to!r}. Choose from {', '.join(WRITERS)}.")
        is_other = (self.to or output_format(output) or "conllu") != "conllu" or is_parquet(output)
        if self.placeholder_heads and is_other:
            raise ClashingOptions("--placeholder-heads applies only to CoNLL-U output")
        is_bundled = self.model in bundled_models() and not os.path.isfile(str(self.model))
        return FileTagger(
            model=self._main_model(),
            is_bundled=is_bundled,
            added=[_added(*x) for x in self.add],
            guide=model_of(_loaded(self.guide, Guide)) if self.guide else None,
            request=self.request,
            to="conllu" if self.placeholder_heads else self.to,
            fields=self.fields,
            confidence=self.confidence,
            nbest=self.nbest,
            beam=self.beam,
            line_breaks=self.line_breaks,
            html=self.html,
            placeholder_heads=self.placeholder_heads,
            threads=self.threads,
        )

    def _settings(self) -> dict[str, Any]:
        """All that bears on an output."""
        found = {field.name: repr(getattr(self, field.name)) for field in fields(self)}
        del found["threads"]
        return found | {
            "version": __version__,
            "model": model_checksum(self.model),
            "add": [[list(_added(*x)[0]), model_checksum(x[1])] for x in self.add],
            "guide": self.guide and model_checksum(self.guide),
            "request": repr(self.request._replace(tell=None)),
        }


def tag_files(
    inputs: FilePath | Iterable[FilePath],
    output: FilePath,
    model: GivenModel | None = None,
    *,
    fields: Iterable[str] | None = None,
    add: Iterable[GivenModel] | Mapping[str, GivenModel] = (),
    to: str | None = None,
    column: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    confidence: bool = False,
    nbest: int | None = None,
    beam: Beam | None = None,
    guide: GivenModel | None = None,
    line_breaks: bool = False,
    html: bool = False,
    placeholder_heads: bool = False,
    threads: int | None = None,
) -> dict[str, Any]:
    """Tag files, as the command `fasttag tag` does.

    Args:
        inputs: One file or folder, or several.
        output: A file, whose name gives the format and the compression. Or a folder, which gets
            an output for each shard that lacks one or whose input, model or options have changed.
            A name is a folder's if it ends in a slash or the folder exists, and also if it has no
            suffix and an input is a folder of shards.
        model: A tagger or a pipeline, its file, or its name. Default: the bundled or
            installed pipeline for each file's language.
        fields: What to add to each record, such as "tokens", "lemma" or "entities".
        add: More taggers to run, as a list or by the names of their layers.
        to: The output's format. By default the output's name or the input settles it.
        column: The column or key that holds the text. By default it is recognised.
        format: The input's format. By default it is recognised.
        encoding: The name of a codec. By default it is recognised.
        skip_bad: Whether to leave out the lines that break the format, with a warning.
        confidence: Whether to add each label's or entity's probability.
        nbest: How many labellings to write for each sentence.
        beam: A `Beam` to search with.
        guide: Rules that limit the labels to choose from.
        line_breaks: Whether every line break in raw text ends a sentence.
        html: Whether the texts are HTML. Files whose names say so always are.
        placeholder_heads: Whether to write CoNLL-U with flat trees.
        threads: How many threads to use. Default: one for each core.

    Returns:
        The totals: the `files` that were tagged, the shards that were `up_to_date`, the `bytes`
        that were read, the `tokens`, and the `seconds`.

    Raises:
        FormatError: If a file breaks its format. Damaged shards are named together, once the
            others are finished.
        FasttagError: If the model lacks a field, or the options do not go together.

    Example:
        >>> import fasttag
        >>> from pathlib import Path
        >>> _ = Path("news.jsonl").write_text('{"id": 7, "text": "Cats sleep"}')
        >>> fasttag.tag_files("news.jsonl", "tagged.jsonl", model="en", fields=["lemma"])["tokens"]
        2
        >>> print(Path("tagged.jsonl").read_text().strip())
        {"id": 7, "text": "Cats sleep", "lemma": ["cat", "sleep"]}
    """
    paths = [os.fspath(x) for x in ([inputs] if isinstance(inputs, str | os.PathLike) else inputs)]
    if not paths:
        raise FasttagError("there are no inputs to tag")
    add = [add] if isinstance(add, str | os.PathLike | Saved) else add
    command = TagCommand(
        model=model,
        add=list(add.items()) if isinstance(add, Mapping) else [("", each) for each in add],
        guide=guide,
        request=Request(words=column, format=format, encoding=encoding, skip_bad=skip_bad),
        to=to,
        fields=None if fields is None else field_names(fields),
        confidence=confidence,
        nbest=nbest,
        beam=beam,
        exact=False,
        line_breaks=line_breaks,
        html=html,
        placeholder_heads=placeholder_heads,
        threads=threads,
    )
    with guarding_inputs():
        command.run(paths, os.fspath(output), totals := Totals())
    if totals.failures:
        raise FormatError("\n".join(sorted(totals.failures)))
    return totals.as_dict()
