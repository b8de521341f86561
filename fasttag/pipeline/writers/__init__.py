"""The output formats, by name. To add one, write its file and list it here."""

from fasttag.pipeline.writers.base import Writer
from fasttag.pipeline.writers.conllu import ConlluWriter
from fasttag.pipeline.writers.csv import CsvWriter, XlsxWriter
from fasttag.pipeline.writers.json import DoccanoWriter, JsonLinesWriter, JsonWriter
from fasttag.pipeline.writers.parquet import ParquetWriter
from fasttag.pipeline.writers.plain import (
    BracketsWriter,
    ConllWriter,
    SlashWriter,
    TextWriter,
    TokensWriter,
)

WRITERS: dict[str, type[Writer]] = {
    "conllu": ConlluWriter,
    "conll": ConllWriter,
    "slash": SlashWriter,
    "tokens": TokensWriter,
    "text": TextWriter,
    "csv": CsvWriter,
    "jsonl": JsonLinesWriter,
    "brackets": BracketsWriter,
    "json": JsonWriter,
    "xlsx": XlsxWriter,
    "doccano": DoccanoWriter,
    "parquet": ParquetWriter,
}
