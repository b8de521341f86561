"""The corpus formats, by name."""

from fasttag.corpus.formats.base import Format
from fasttag.corpus.formats.brackets import Brackets
from fasttag.corpus.formats.conll import Conll
from fasttag.corpus.formats.conllu import Conllu
from fasttag.corpus.formats.csv import Csv
from fasttag.corpus.formats.jsonl import JsonLines
from fasttag.corpus.formats.lines import Text, Tokens
from fasttag.corpus.formats.slash import Slash
from fasttag.errors import FasttagError

FORMATS: dict[str, type[Format]] = {
    each.name: each for each in (Conllu, Conll, Slash, Tokens, Text, Csv, JsonLines, Brackets)
}


def format_named(name: str) -> type[Format]:
    if name not in FORMATS:
        raise FasttagError(f"there is no format {name!r}. Choose from {', '.join(FORMATS)}.")
    return FORMATS[name]
