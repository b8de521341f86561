"""Corpora from and to files."""

import os
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, pairwise, repeat
from typing import NamedTuple

from fasttag.corpus._strings import Vocabulary
from fasttag.corpus.corpus import Corpus, concatenate
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import Format, Label, Request
from fasttag.corpus.formats.conllu import Conllu, field_for
from fasttag.corpus.formats.detect import detect, detect_words, format_of_name
from fasttag.errors import FormatError
from fasttag.files.reading import (
    Block,
    FilePath,
    count_lines,
    display_name,
    is_keyboard,
    read_blocks,
)
from fasttag.files.writing import text_output

# Work on each distinct word is done once a block, so larger blocks are faster, up to the cache.
BLOCK_BYTES = 1 << 21


class CorpusFile:
    """An open file: its format, and its blocks of whole sentences, which can be read once."""

    def __init__(
        self,
        path: FilePath,
        request: Request,
        format: str | type[Format] | partial[str] | None,
        encoding: str | None,
    ) -> None:
        lines = read_blocks(path, BLOCK_BYTES, encoding)
        head = next(lines, Block(b"", display_name(path), 1))
        reader = (
            format
            if isinstance(format, type)
            else format_named(format(head) if callable(format) else format or detect(head, request))
        )
        self.blocks = _whole_sentences(chain([head], lines), reader, is_keyboard(path))
        self.head, self.reader = head, reader

    def corpora(self, request: Request) -> Iterator[Corpus]:
        reader = self.reader(self.head, request)
        for block in self.blocks:
            yield reader.parse(block).corpus._without_empty_sentences()


def _whole_sentences(blocks: Iterator[Block], reader: type[Format], typed: bool) -> Iterator[Block]:
    """Unless the text is being `typed`, it looks ahead, so that the last block is not cut."""
    pending: list[Block] = []
    followed = zip(blocks, repeat(True)) if typed else pairwise(chain(blocks, [None]))
    for block, following in followed:
        assert block
        data = block.data
        end = reader.sentence_end.search(data, max(0, len(data) - 4096))
        end = end or reader.sentence_end.search(data)
        whole = (
            not following or reader.sentence_end.fullmatch(b"\n") or (typed and not data.strip())
        )
        cut = len(data) if whole else end.end() if end else 0
        if cut:
            yield _joined([*pending, block._replace(data=data[:cut])])
            line = block.first_line + count_lines(memoryview(data)[:cut]) if cut < len(data) else 0
            block, pending = Block(data[cut:], block.name, line), []
        if block.data or not cut:
            pending.append(block)
    if pending:
        yield _joined(pending)


def _joined(blocks: list[Block]) -> Block:
    return blocks[0]._replace(data=b"".join(block.data for block in blocks))


def read_corpora(
    paths: FilePath | Iterable[FilePath],
    request: Request,
    format: str | None = None,
    encoding: str | None = None,
) -> Iterator[Corpus]:
    layout = None
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        for corpus in CorpusFile(path, request, format, encoding).corpora(request):
            if not len(corpus):
                continue
            found = f"{len(corpus._columns)} and {'a' if corpus._labels else 'no'} label"
            if found != (layout := layout or found):
                raise FormatError(
                    f"{display_name(path)}: has columns: {found}; earlier files have {layout}"
                )
            yield corpus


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
        return request._replace(label=self.name if self.name and self.name.isdigit() else None)


def read_for_model(
    path: FilePath, request: Request, place: LabelPlace, format: str | None, encoding: str | None
) -> Corpus:
    file = CorpusFile(path, request, format, encoding)
    return join_corpora(file.corpora(place.request(request, file.reader)))


def read_sentences(
    paths: Iterable[FilePath], format: str | None, encoding: str | None
) -> Iterator[Corpus]:
    """Just the words, with any empty lines. Only a plainly labelled file is not taken as spaced words."""
    request = Request(labelled=False, columns=1)
    for path in paths:
        file = CorpusFile(path, request, format or partial(detect_words, request=request), encoding)
        reader = file.reader(file.head, request)
        yield from (reader.parse(block).corpus for block in file.blocks)


def is_unlabelled(path: FilePath, format: str | None, encoding: str | None) -> bool:
    """Standard input cannot be read twice, so there only `format` can say so."""
    if format is None and os.path.isfile(path):
        format = CorpusFile(path, Request(labelled=True), None, encoding).reader.name
    return format in ("tokens", "text")


def join_corpora(parts: Iterable[Corpus]) -> Corpus:
    return concatenate(list(parts) or [Corpus.from_sentences([], [])])


def read_batches(
    paths: FilePath | Iterable[FilePath],
    *,
    label: Label = None,
    format: str | None = None,
    encoding: str | None = None,
) -> Iterator[Corpus]:
    """Like `read`, but a few megabytes at a time, for files larger than memory."""
    return read_corpora(paths, Request(label, None if label is None else True), format, encoding)


def read(
    paths: FilePath | Iterable[FilePath],
    *,
    label: Label = None,
    format: str | None = None,
    encoding: str | None = None,
) -> Corpus:
    """Read one file or several ("-" is standard input).

    `label` is a CoNLL-U field (default "upos") or a column's number from 0 (default: the last).
    `format` is conllu, conll, slash or tokens, and is recognised if not given.
    """
    return join_corpora(read_batches(paths, label=label, format=format, encoding=encoding))


def write(corpus: Corpus | Iterable[Corpus], path: FilePath, *, format: str | None = None) -> None:
    """Write a corpus, or a stream of them, in UTF-8. The default format is the name's, or conll."""
    writer = format_named(format or format_of_name(os.fspath(path)) or "conll")
    with text_output(path) as output:
        for part in [corpus] if isinstance(corpus, Corpus) else corpus:
            output.write(writer.write(part))
