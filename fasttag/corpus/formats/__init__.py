"""The corpus formats, by name."""

from fasttag.corpus.formats.base import Format
from fasttag.corpus.formats.brackets import Brackets
from fasttag.corpus.formats.conll import Conll
from fasttag.corpus.formats.conllu import Conllu
from fasttag.corpus.formats.containers import Brat, Json, Xlsx
from fasttag.corpus.formats.csv import Csv
from fasttag.corpus.formats.doccano import Doccano
from fasttag.corpus.formats.jsonl import JsonLines
from fasttag.corpus.formats.lines import Text, Tokens
from fasttag.corpus.formats.slash import Slash
from fasttag.errors import FasttagError

FORMATS: dict[str, type[Format]] = {
    each.name: each
    for each in (Conllu, Conll, Slash, Tokens, Text, Csv, JsonLines, Brackets, Json, Xlsx)
}
READERS = FORMATS | {Brat.name: Brat}
WRITERS = FORMATS | {Doccano.name: Doccano}


def _named(name: str, formats: dict[str, type[Format]], verb: str) -> type[Format]:
    if name not in formats:
        raise FasttagError(
            f"there is no format {name!r} to {verb}. Choose from {', '.join(formats)}."
        )
    return formats[name]


def reader_named(name: str) -> type[Format]:
    return _named(name, READERS, "read")


def writer_named(name: str) -> type[Format]:
    return _named(name, WRITERS, "write")
