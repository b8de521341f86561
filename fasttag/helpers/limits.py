"""The largest input of each kind. docs/files.md lists them; all lie far above real use."""

from fasttag.errors import LimitError

LINE_BYTES = 64 << 20
SENTENCE_BYTES = 256 << 20
SENTENCE_TOKENS = 10_000_000
SECTION_BYTES = 1 << 20  # of a text file, within which the mentions of a name inform each other
DOCUMENT_BYTES = 4 << 20  # in a file; a longer document is read as several
LABELS = 10_000
TEMPLATE_CHARACTERS = 100_000
VECTOR_DIMENSIONS = 4096
MODEL_BYTES = 16 << 30
EXPLAINED_TOKENS = 2000
SPAN_DEPTH = 16  # levels of JSON within the key that holds spans
LITERAL_CHARACTERS = 1 << 20  # of a Python list in a cell
JSON_DEPTH = 500
WORKBOOK_BYTES = 512 << 20  # unpacked
WORKBOOK_CELLS = 20_000_000


def check_limit(found: int, limit: int, what: str, remedy: str) -> None:
    """`what` has a place, {}, for the limit."""
    if found > limit:
        over = f"more than {limit:,}".join(what.rsplit("{}", 1))
        raise LimitError(f"{over}. {remedy}")
