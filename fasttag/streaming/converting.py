"""Rewrites files in another format or scheme."""

from collections.abc import Iterator, Sequence

from fasttag.corpus.file import CorpusFile
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import Request
from fasttag.corpus.formats.slash import GROUP_END, GROUPS, Slash
from fasttag.corpus.spans import recoded
from fasttag.files.reading import FilePath


def converted(
    paths: Sequence[FilePath],
    request: Request,
    to: str | None,
    scheme: str | None,
    format: str | None,
    encoding: str | None,
) -> Iterator[bytes]:
    before = 0
    for path in paths:
        file, own = CorpusFile(path, request, format, encoding), request
        writer = format_named(to := to or file.reader.name)
        wants_spans = (scheme or to == "brackets") and request.label is None
        if wants_spans and file.reader is Slash and GROUP_END.search(file.head.data):
            own = request._replace(label=GROUPS)
        reader, in_place = (
            file.reader(file.head, own),
            writer is file.reader and (to != "csv" or len(paths) == 1),
        )
        for block in file.blocks:
            corpus = (parsed := reader.parse(block)).corpus
            if scheme and corpus.token_count:
                labels = recoded(corpus._gold(), corpus._offsets, scheme)
                corpus = corpus._with_labels(labels, corpus._label_name)
            if in_place:
                yield reader.relabel(parsed, corpus)
            elif corpus.token_count:
                yield writer.write(corpus, before=before)
            before += len(corpus._without_empty_sentences())
