"""The corpus formats, by name."""

from fasttag.errors import FasttagError
from fasttag.formats.base import Format
from fasttag.formats.brackets import Brackets
from fasttag.formats.conll import Conll
from fasttag.formats.conllu import Conllu
from fasttag.formats.containers import Brat, Json, PubTator, WebAnno, Xlsx
from fasttag.formats.csv import Csv
from fasttag.formats.doccano import Doccano
from fasttag.formats.jsonl import JsonLines
from fasttag.formats.lines import SpacedWords, Text
from fasttag.formats.slash import Slash

FORMATS: dict[str, type[Format]] = {
    each.name: each
    for each in (Conllu, Conll, Slash, SpacedWords, Text, Csv, JsonLines, Brackets, Json, Xlsx)
}
READERS = FORMATS | {each.name: each for each in (Brat, WebAnno, PubTator)}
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
