"""Rewrites files in another format or scheme."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from fasttag.corpus.file import CorpusFile
from fasttag.corpus.formats import FORMATS, writer_named
from fasttag.corpus.formats.base import Format, Request
from fasttag.corpus.formats.csv import Csv
from fasttag.corpus.formats.slash import GROUP_END, GROUPS, Slash
from fasttag.corpus.sources import labelled_files
from fasttag.corpus.spans import decode, encode
from fasttag.files.reading import FilePath


def converted(
    paths: Sequence[FilePath], request: Request, to: str | None, scheme: str | None
) -> Iterator[bytes]:
    """By default, in the first file's format."""
    paths = list(labelled_files(paths))
    files = (CorpusFile(path, request) for path in paths)
    first = next(files)
    writer = writer_named(
        to or (first.reader.name if first.reader.name in FORMATS else first.reader.written_as)
    )
    return writer.packaged(_parts(chain([first], files), request, writer, scheme, len(paths) == 1))


def _parts(
    files: Iterable[CorpusFile],
    request: Request,
    writer: type[Format],
    scheme: str | None,
    is_alone: bool,
) -> Iterator[bytes]:
    before = 0
    for file in files:
        wanted = request
        wants_spans = (scheme or writer.name in ("brackets", "doccano")) and request.label is None
        if wants_spans and file.reader is Slash and GROUP_END.search(file.head.data):
            wanted = request._replace(label=GROUPS)
        reader = file.open_reader(wanted)
        in_place = writer is file.reader and (is_alone or not issubclass(writer, Csv))
        for parsed in file.parsed(reader, file.blocks):
            batch = parsed.batch
            if scheme and batch.token_count:
                labels = encode(decode(batch.gold(), batch.offsets), batch.offsets, scheme)
                batch = batch.with_labels(labels, batch.label_name)
            if in_place:
                yield reader.relabel(parsed, batch)
            elif batch.token_count:
                yield writer.write(batch, before=before)
            before += len(batch.without_empty_sentences())
