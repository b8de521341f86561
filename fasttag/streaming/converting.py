"""Rewrites files in another format or scheme."""

from collections.abc import Iterator

from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import Label, Request
from fasttag.corpus.io import CorpusFile
from fasttag.corpus.spans import recoded
from fasttag.files.reading import FilePath


def converted(
    path: FilePath,
    to: str | None,
    scheme: str | None,
    label: Label,
    format: str | None,
    encoding: str | None,
) -> Iterator[bytes]:
    request = Request(label, True if scheme or label else None)
    file = CorpusFile(path, request, format, encoding)
    reader, writer = file.reader(file.head, request), format_named(to or file.reader.name)
    for block in file.blocks:
        corpus = (parsed := reader.parse(block)).corpus
        if scheme:
            corpus = corpus._with_labels(
                recoded(corpus._gold(), corpus._offsets, scheme), corpus._label_name
            )
        yield reader.relabel(parsed, corpus) if writer is file.reader else writer.write(corpus)
