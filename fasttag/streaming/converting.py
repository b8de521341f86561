"""Rewrites files in another format or scheme."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from fasttag.corpus import Column, Strings
from fasttag.corpus.spans import decode, encode, is_span_label, letter_first
from fasttag.files.reading import FilePath
from fasttag.files.summary import summarised
from fasttag.formats import FORMATS, writer_named
from fasttag.formats.base import Format, Request
from fasttag.formats.csv import Csv
from fasttag.formats.slash import GROUP_END, GROUPS, Slash
from fasttag.reading.file import CorpusFile
from fasttag.reading.sources import labelled_files


def converted(
    paths: Sequence[FilePath], request: Request, to: str | None, scheme: str | None
) -> Iterator[bytes]:
    """By default, in the first file's format."""
    paths = list(labelled_files(paths))
    with summarised() as summary:
        request = request._replace(summary=summary, takes_bare_types=bool(scheme))
        files = (CorpusFile(path, request) for path in paths)
        first = next(files)
        own = first.reader.name if first.reader.name in FORMATS else first.reader.written_as
        writer = writer_named(to or own)
        parts = _parts(chain([first], files), request, writer, scheme, len(paths) == 1)
        yield from writer.packaged(parts)


def _as_spans(labels: Column) -> Column:
    """Bare types, as in `Oslo LOC`, are spans in the scheme IO."""
    names = list(labels.vocabulary)
    if "O" not in names or any(is_span_label(x) and x != "O" for x in letter_first(names)):
        return labels
    return Column.from_strings(Strings(x if x == "O" else f"I-{x}" for x in names), labels.ids)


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
                labels = encode(
                    decode(_as_spans(batch.gold()), batch.offsets), batch.offsets, scheme
                )
                batch = batch.with_labels(labels, batch.label_name)
            if in_place:
                yield reader.relabel(parsed, batch)
            elif batch.token_count:
                yield writer.write(batch, before=before)
            before += len(batch.without_empty_sentences())
