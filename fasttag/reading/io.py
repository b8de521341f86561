"""Corpora from and to files."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fasttag.corpus import Batch, Corpus, Vocabulary, batch_of, from_sentences
from fasttag.corpus.batch import concatenate
from fasttag.errors import FormatError
from fasttag.files.reading import FilePath, display_name
from fasttag.files.summary import Summary, summarised
from fasttag.files.writing import text_output
from fasttag.formats import writer_named
from fasttag.formats.base import Label, Request
from fasttag.formats.conllu import FIELDS, Conllu, place_for, split_label
from fasttag.formats.jsonl import JsonLines
from fasttag.formats.slash import GROUPS, Slash
from fasttag.reading.detect import detect_words, format_of_name
from fasttag.reading.file import CorpusFile
from fasttag.reading.sources import labelled_files


def _batches(
    paths: FilePath | Iterable[FilePath], request: Request, whole: bool
) -> Iterator[Batch]:
    layout = None
    with summarised() as summary:
        request = request._replace(summary=summary)
        files = list(labelled_files(paths))
        parts = (
            (x, batch) for x in files for batch in _batches_of(x, request, whole) if len(batch)
        )
        for path, batch in _without_unlabelled(list(parts), summary) if whole else parts:
            found = f"{len(batch.columns)} and {'a' if batch.labels else 'no'} label"
            if found != (layout := layout or found):
                raise FormatError(
                    f"{display_name(path)}: has columns: {found}; earlier files have {layout}"
                )
            yield batch


def _batches_of(path: FilePath, request: Request, whole: bool) -> Iterable[Batch]:
    file = CorpusFile(path, request)
    return [file.read(request)] if whole else file.batches(request)


def _without_unlabelled(
    parts: list[tuple[FilePath, Batch]], summary: Summary
) -> list[tuple[FilePath, Batch]]:
    """A CoNLL-U file that lacks a field which the others have says nothing about it."""

    def filled(batch: Batch) -> set[str]:
        names = [x for x in (batch.label_name or "").split("+") if x in FIELDS]
        columns = split_label(batch.labels, len(names)) if batch.labels and names else []
        return {x for x, own in zip(names, columns, strict=False) if set(own.vocabulary) - {"_"}}

    fields = [filled(batch) for _, batch in parts] if len(parts) > 1 else [set()] * len(parts)
    every = set().union(*fields)
    if every not in fields:
        return parts
    kept = []
    for (path, batch), own in zip(parts, fields, strict=True):
        if lacking := (every - own) & set((batch.label_name or "").split("+")):
            note = f"left out, since it has no {' and no '.join(sorted(lacking)).upper()}"
            summary.note(note, display_name(path))
        else:
            kept.append((path, batch))
    return kept


def read_files(paths: FilePath | Iterable[FilePath], request: Request) -> Batch:
    return joined(_batches(paths, request, whole=True))


class LabelPlace(NamedTuple):
    """Where a model's labels stood in its training file, and what they are."""

    name: str | None
    labels: Vocabulary

    def request(self, request: Request, file: CorpusFile) -> Request:
        """The request with that place as its label, as far as this format has such a place."""
        if request.label is not None:
            return request
        format = file.reader
        if format is Conllu:
            is_tagging = request.labelled is False
            return request._replace(label=place_for(file.head, self.name, self.labels, is_tagging))
        if issubclass(format, JsonLines):
            return request._replace(likely_label=self.name)
        if format is Slash and self.name == GROUPS:
            return request._replace(label=GROUPS)
        return request._replace(label=self.name if self.name and self.name.isdigit() else None)


def read_for_model(path: FilePath, request: Request, place: LabelPlace) -> Batch:
    with summarised() as summary:
        request = request._replace(summary=summary)
        files = (CorpusFile(each, request) for each in labelled_files(path))
        return joined(file.read(place.request(request, file)) for file in files)


class FileToStream(NamedTuple):
    path: FilePath
    request: Request = Request()


def stream_for_model(source: FileToStream, place: LabelPlace) -> Iterator[Batch]:
    with summarised() as summary:
        request = source.request._replace(labelled=True, summary=summary)
        for file in (CorpusFile(each, request) for each in labelled_files(source.path)):
            yield from file.batches(place.request(request, file))


def sentence_batches(paths: Iterable[FilePath], request: Request) -> Iterator[Batch]:
    """Just the words, with any empty lines. Only a plainly labelled file is not taken as spaced words."""
    request = request._replace(label=None, labelled=False, columns=1)
    for path in paths:
        file = CorpusFile(path, request, detect_words)
        reader = file.open_reader(request)
        yield from (reader.parse(block).batch for block in file.blocks)


def is_unlabelled(path: FilePath, request: Request) -> bool:
    """Standard input cannot be read twice, so there only the named format can say so."""
    format = request.format
    if format is None and os.path.isfile(path):
        format = CorpusFile(path, request).reader.name
    return format in ("tokens", "text")


def joined(parts: Iterable[Batch]) -> Batch:
    return concatenate(list(parts) or [from_sentences([], [])])


def _request(
    label: Label,
    words: Label,
    format: str | None,
    encoding: str | None,
    skip_bad: bool,
    label_names: Sequence[str],
) -> Request:
    if isinstance(label_names, str):
        label_names = label_names.split(",")
    request = Request(label, None if label is None else True, None, skip_bad, format, encoding)
    return request._replace(
        words=None if words is None else str(words), label_names=tuple(label_names)
    )


def read_batches(
    paths: FilePath | Iterable[FilePath],
    *,
    label: Label = None,
    words: str | int | None = None,
    format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    label_names: Sequence[str] = (),
) -> Iterator[Corpus]:
    r"""Read a corpus a few megabytes at a time, for files that are larger than memory.

    Args:
        paths: One file or several. "-" is standard input.
        label: Where the labels are: a CoNLL-U field (default: "upos") or a key in MISC, a JSON key,
            or a column (default: the last).
        words: The column or key that holds the words, if the guess is wrong.
        format: The name of a format, such as "conll". By default it is recognised.
        encoding: The name of a codec. By default it is recognised.
        skip_bad: Whether to leave out the lines that break the format, with a warning.
        label_names: The names of labels that are numbers, from 0 up.

    Yields:
        One corpus after another.

    Raises:
        FormatError: If a line breaks the format. The message names the line.
        OSError: If a file cannot be opened.

    Example:
        >>> import fasttag
        >>> from pathlib import Path
        >>> _ = Path("tiny.tsv").write_text("Ada\tB-PER\nsings\tO\n\n")
        >>> sum(batch.token_count for batch in fasttag.read_batches("tiny.tsv"))
        2
    """
    request = _request(label, words, format, encoding, skip_bad, label_names)
    return map(Corpus, _batches(paths, request, whole=False))


def read(
    paths: FilePath | Iterable[FilePath],
    *,
    label: Label = None,
    words: str | int | None = None,
    format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    label_names: Sequence[str] = (),
) -> Corpus:
    r"""Read a corpus.

    Args:
        paths: One file or several. "-" is standard input.
        label: Where the labels are: a CoNLL-U field (default: "upos") or a key in MISC, a JSON key,
            or a column (default: the last).
        words: The column or key that holds the words, if the guess is wrong.
        format: The name of a format, such as "conll". By default it is recognised.
        encoding: The name of a codec. By default it is recognised.
        skip_bad: Whether to leave out the lines that break the format, with a warning.
        label_names: The names of labels that are numbers, from 0 up.

    Returns:
        The corpus.

    Raises:
        FormatError: If a line breaks the format. The message names the line.
        OSError: If a file cannot be opened.

    Example:
        >>> import fasttag
        >>> from pathlib import Path
        >>> _ = Path("tiny.tsv").write_text("Ada\tB-PER\nsings\tO\n\n")
        >>> corpus = fasttag.read("tiny.tsv")
        >>> corpus.words(), corpus.labels()
        ([['Ada', 'sings']], [['B-PER', 'O']])
    """
    request = _request(label, words, format, encoding, skip_bad, label_names)
    return Corpus(read_files(paths, request))


def write(corpus: Corpus | Iterable[Corpus], path: FilePath, *, format: str | None = None) -> None:
    r"""Write a corpus in UTF-8.

    Args:
        corpus: One corpus, or an iterable of them.
        path: The file. It is compressed if its name ends in .gz, .zst, .bz2 or .xz.
        format: The name of a format. The default follows from the file's name, or else is "conll".

    Raises:
        FasttagError: If the format cannot hold a token.
        OSError: If the file cannot be written.

    Example:
        >>> import fasttag
        >>> from pathlib import Path
        >>> corpus = fasttag.Corpus.from_sentences([["Dogs", "bark"]], [["NOUN", "VERB"]])
        >>> fasttag.write(corpus, "tiny.txt", format="slash")
        >>> Path("tiny.txt").read_text()
        'Dogs/NOUN bark/VERB\n'
    """
    writer = writer_named(format or format_of_name(os.fspath(path)) or "conll")

    def parts() -> Iterator[bytes]:
        before = 0
        for part in map(batch_of, [corpus] if isinstance(corpus, Corpus) else corpus):
            yield writer.write(part, before=before)
            before += len(part.without_empty_sentences())

    with text_output(path) as output:
        output.writelines(writer.packaged(parts()))
