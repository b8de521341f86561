"""Corpora from and to files."""

import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fasttag.corpus.batch import Batch, concatenate
from fasttag.corpus.corpus import Corpus, batch_of
from fasttag.corpus.file import CorpusFile
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import Format, Label, Request
from fasttag.corpus.formats.conllu import Conllu, field_for
from fasttag.corpus.formats.detect import detect_words, format_of_name
from fasttag.corpus.formats.jsonl import JsonLines
from fasttag.corpus.formats.slash import GROUPS, Slash
from fasttag.corpus.sentences import from_sentences
from fasttag.corpus.strings import Vocabulary
from fasttag.errors import FormatError
from fasttag.files.reading import FilePath, display_name
from fasttag.files.writing import text_output


def _batches(
    paths: FilePath | Iterable[FilePath], request: Request, whole: bool
) -> Iterator[Batch]:
    layout = None
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        file = CorpusFile(path, request)
        for batch in [file.read(request)] if whole else file.batches(request):
            if not len(batch):
                continue
            found = f"{len(batch.columns)} and {'a' if batch.labels else 'no'} label"
            if found != (layout := layout or found):
                raise FormatError(
                    f"{display_name(path)}: has columns: {found}; earlier files have {layout}"
                )
            yield batch


def read_files(paths: FilePath | Iterable[FilePath], request: Request) -> Batch:
    return joined(_batches(paths, request, whole=True))


class LabelPlace(NamedTuple):
    """Where a model's labels stood in its training file, and what they are."""

    name: str | None
    labels: Vocabulary

    def request(self, request: Request, format: type[Format]) -> Request:
        """The request with that place as its label, as far as this format has such a place."""
        if request.label is not None:
            return request
        if format is Conllu:
            return request._replace(label=field_for(self.name, self.labels))
        if format is JsonLines:
            return request._replace(likely_label=self.name)
        if format is Slash and self.name == GROUPS:
            return request._replace(label=GROUPS)
        return request._replace(label=self.name if self.name and self.name.isdigit() else None)


def read_for_model(path: FilePath, request: Request, place: LabelPlace) -> Batch:
    file = CorpusFile(path, request)
    return file.read(place.request(request, file.reader))


def sentence_batches(paths: Iterable[FilePath], request: Request) -> Iterator[Batch]:
    """Just the words, with any empty lines. Only a plainly labelled file is not taken as spaced words."""
    request = request._replace(label=None, labelled=False, columns=1)
    for path in paths:
        file = CorpusFile(path, request, detect_words)
        reader = file.reader(file.head, request)
        yield from (reader.parse(block).batch for block in file.blocks)


def is_unlabelled(path: FilePath, request: Request) -> bool:
    """Standard input cannot be read twice, so there only the named format can say so."""
    format = request.format
    if format is None and os.path.isfile(path):
        format = CorpusFile(path, request).reader.name
    return format in ("tokens", "text")


def joined(parts: Iterable[Batch]) -> Batch:
    return concatenate(list(parts) or [from_sentences([], [])])


def read_batches(
    paths: FilePath | Iterable[FilePath],
    *,
    label: Label = None,
    format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
) -> Iterator[Corpus]:
    """Like `read`, but a few megabytes at a time, for files larger than memory."""
    request = Request(label, None if label is None else True, None, skip_bad, format, encoding)
    return map(Corpus, _batches(paths, request, whole=False))


def read(
    paths: FilePath | Iterable[FilePath],
    *,
    label: Label = None,
    format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
) -> Corpus:
    """Read one file or several ("-" is standard input).

    `label` is a CoNLL-U field (default "upos"), a JSON key, or a column (default: the last).
    `format` is recognised if not given. `skip_bad` leaves out lines that break it, with a warning.
    """
    request = Request(label, None if label is None else True, None, skip_bad, format, encoding)
    return Corpus(read_files(paths, request))


def write(corpus: Corpus | Iterable[Corpus], path: FilePath, *, format: str | None = None) -> None:
    """Write a corpus, or a stream of them, in UTF-8. The default format is the name's, or conll."""
    writer = format_named(format or format_of_name(os.fspath(path)) or "conll")
    with text_output(path) as output:
        before = 0
        for part in map(batch_of, [corpus] if isinstance(corpus, Corpus) else corpus):
            output.write(writer.write(part, before=before))
            before += len(part.without_empty_sentences())
