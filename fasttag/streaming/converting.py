"""Rewrites files in another format or scheme."""

from collections.abc import Iterator, Sequence

from fasttag.corpus.file import CorpusFile
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import Request
from fasttag.corpus.formats.slash import GROUP_END, GROUPS, Slash
from fasttag.corpus.spans import recoded
from fasttag.files.reading import FilePath


def converted(
    paths: Sequence[FilePath], request: Request, to: str | None, scheme: str | None
) -> Iterator[bytes]:
    before = 0
    for path in paths:
        file, wanted = CorpusFile(path, request), request
        writer = format_named(to := to or file.reader.name)
        wants_spans = (scheme or to == "brackets") and request.label is None
        if wants_spans and file.reader is Slash and GROUP_END.search(file.head.data):
            wanted = request._replace(label=GROUPS)
        reader = file.reader(file.head, wanted)
        in_place = writer is file.reader and (to != "csv" or len(paths) == 1)
        for block in file.blocks:
            batch = (parsed := reader.parse(block)).batch
            if scheme and batch.token_count:
                labels = recoded(batch.gold(), batch.offsets, scheme)
                batch = batch.with_labels(labels, batch.label_name)
            if in_place:
                yield reader.relabel(parsed, batch)
            elif batch.token_count:
                yield writer.write(batch, before=before)
            before += len(batch.without_empty_sentences())
