"""CoNLL-U, the format of Universal Dependencies, and CoNLL-U Plus."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import ClassVar, NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column, Strings, Vocabulary
from fasttag.corpus.spans import are_span_labels
from fasttag.errors import FormatError
from fasttag.files.reading import Block
from fasttag.formats.base import (
    BLANK_LINE,
    Extras,
    Format,
    Label,
    Parsed,
    Request,
    document_numbers,
    refuse_unwritable,
    refuse_words,
)
from fasttag.formats.cell_heuristics import UNIVERSAL_TAGS, mark_spans
from fasttag.formats.conllu_rows import ConlluRows
from fasttag.formats.misc import (
    ENTITY_KEY,
    IN_MISC,
    joined_by_bar,
    misc_of,
    misc_values,
    value_of,
)
from fasttag.formats.native import Rows
from fasttag.formats.rendering import sentence_rows
from fasttag.helpers import Array, Ids, Mask, Offsets, numbered

FIELDS = ["id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc"]
_FORM, _MISC = FIELDS.index("form"), FIELDS.index("misc")
_BLANKS = {"_", "*"}
GLOBAL_COLUMNS = re.compile(rb"\s*#\s*global\.columns\s*=[ \t]*(\S[^\n]*)\n")
_STANDARD_COLUMNS = [name.upper().encode() for name in FIELDS]
_FIRST_ROW = re.compile(rb"(?m)^[^#\s].*\t.*\S")
_RANK_COMMENT = re.compile(rb"(?m)^# (rank|probability) = [^\n]*\n")


def field_for(label: Label, labels: Vocabulary) -> str:
    """The field that a model's labels go in, also if it was trained on another format."""
    if (
        isinstance(label, str)
        and _label_fields(label, FIELDS)
        and set(label.split("+")) <= set(FIELDS)
    ):
        return label
    return "upos" if set(labels) <= UNIVERSAL_TAGS else "xpos"


def fields_of(head: Block) -> list[str]:
    declared = GLOBAL_COLUMNS.match(head.data)
    return declared[1].decode().lower().split() if declared else FIELDS


def place_for(head: Block, name: str | None, labels: Vocabulary, is_tagging: bool) -> str:
    """Where this file has, or is to get, the labels of a model that was trained on `name`."""
    fields = fields_of(head)
    if name and (name.startswith(IN_MISC) or set(name.split("+")) <= set(fields)):
        return name
    if not are_span_labels(labels):
        return field_for(name, labels)
    if columns := [field for field in fields if re.fullmatch(r"(.*:)?(ner?|entity)", field)]:
        return columns[0]
    if is_tagging:
        return IN_MISC + ENTITY_KEY
    keys = [key for key, values in sorted(misc_values(head).items()) if are_span_labels(values)]
    return IN_MISC + (ENTITY_KEY if ENTITY_KEY in keys else keys[0]) if keys else "xpos"


def _label_fields(label: Label, fields: list[str]) -> list[int]:
    """Nothing, if the label names no field."""
    names = str(label).lower().split("+")
    numbers = {str(number): name for number, name in enumerate(fields)}
    names = [numbers.get(name, name) for name in names]
    found = [fields.index(name) for name in names if name in fields and name not in FIELDS[:2]]
    return found if len(found) == len(names) and found == sorted(set(found)) else []


def split_label(labels: Column, count: int) -> list[Column]:
    """Undo joined_by_bar: one column for each of `count` fields."""
    if count == 1:
        return [labels]
    parts = [[*label.split("|", count - 1), *"_" * count] for label in labels.vocabulary]
    return [Column.from_strings(Strings(p[k] for p in parts), labels.ids) for k in range(count)]


class Conllu(Format):
    name = written_as = "conllu"
    sentence_end = BLANK_LINE
    document_border: ClassVar[bytes] = b"# newdoc"
    ranking = "# rank = {}\n# probability = {:.6g}\n"

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        self._require_columns(head, 1)
        names = self.names = fields_of(head)
        words = (request.words or "form").lower()
        words = names[int(words)] if words in map(str, range(len(names))) else words
        if words not in names:
            raise FormatError(
                f"{head.name}: no word column {words!r}. Choose from {', '.join(names)}."
            )
        self._words = names.index(words)
        self._misc = names.index("misc") if "misc" in names else None
        label = request.label
        if label is None:
            own = [name for name in names if name not in FIELDS]
            label = "upos" if "upos" in names else (own or names)[-1]
        self._fields = _label_fields(label, names)
        self._label_name = "+".join(names[field] for field in self._fields)
        self._key = "" if self._fields else self._misc_key(head, str(label))
        if self._key:
            self._label_name = IN_MISC + self._key

    @classmethod
    def packaged(cls, parts: Iterator[bytes]) -> Iterator[bytes]:
        """Only a file's first line may name its columns."""
        columns = None
        for data in filter(None, parts):
            declared = GLOBAL_COLUMNS.match(data)
            if declared and columns:
                data = data[declared.end() :]
            row = _FIRST_ROW.search(data)
            found = declared[1].upper().split() if declared else columns or _STANDARD_COLUMNS
            columns = columns or found
            if found != columns or (row and row[0].count(b"\t") + 1 != len(columns)):
                raise FormatError("the files differ in their columns. Take them one at a time.")
            yield data

    def _misc_key(self, head: Block, label: str) -> str:
        values = misc_values(head) if self._misc is not None else {}
        wanted = label.removeprefix(IN_MISC)
        key = (
            wanted
            if wanted in values
            else next((x for x in values if x.lower() == wanted.lower()), "")
        )
        # A model's own key is there to be filled, and a file of predictions may hold no entity.
        may_be_new = self.request.labelled is False or self.request.predicted
        if not key and not (may_be_new and self._misc is not None and label.lower() not in FIELDS):
            fields = [name for name in self.names if name not in FIELDS[:2]]
            keys = f" Its MISC has the keys {', '.join(sorted(values)[:20])}." * bool(values)
            raise FormatError(
                f"{head.name}: CoNLL-U has no label column {wanted!r}. "
                f"Choose from {', '.join(fields)}, or join them as in upos+feats.{keys}"
            )
        self._missing = (
            "O" if not key or are_span_labels(values[key]) or mark_spans(list(values[key])) else "_"
        )
        return key or wanted

    def description(self) -> str:
        words = f"conllu, with words in {self.names[self._words].upper()}"
        place = f"{self._key}= in MISC" if self._key else self._label_name.upper()
        return f"{words} and labels in {place}"

    def parse(self, block: Block) -> Parsed:
        fields = [self._words, *self._fields, -1 if self._misc is None else self._misc]
        rows = ConlluRows(block, self.names, [self.names[field] for field in fields])
        spans, offsets = rows.spans, rows.offsets
        labels = None
        if self.request.labelled is not False:
            labels = reduce(joined_by_bar, map(rows.column, rows.names[1:-1] or ["misc"]))
            if self._key:
                labels = value_of(self._key, labels, self._missing)
            elif self._label_name not in FIELDS and are_span_labels(
                {"O", *labels.vocabulary} - _BLANKS
            ):
                names = Strings("O" if label in _BLANKS else label for label in labels.vocabulary)
                labels = Column.from_strings(names, labels.ids)
        words = rows.column(rows.names[0])
        documents = document_numbers(block, self.document_border, spans, offsets)
        batch = Batch((words,), offsets, labels, self._label_name, None, documents)
        return Parsed(batch, block, spans)

    def annotate(self, parsed: Parsed, tagged: Batch, extras: Extras = ()) -> bytes:
        rows = ConlluRows(parsed.block, self.names)
        parts = split_label(tagged.gold(), len(self._fields)) if self._fields else []
        fields = {self.names[field]: part for field, part in zip(self._fields, parts, strict=True)}
        if extras and self._misc is None:
            raise FormatError(
                f"{parsed.block.name}: the file has no MISC column for {extras[0][0]}"
            )
        return rows.with_fields(
            fields, keys={self._key: tagged.gold()} if self._key else {}, extras=extras
        )

    def repeated(self, parsed: Parsed, sentences: Array, heads: Sequence[str]) -> Parsed:
        """These sentences with their comments and all their fields, each after its head."""
        data = parsed.block.data
        declared = GLOBAL_COLUMNS.match(data)
        top = data[: declared.end()] if declared else b""
        ends = np.array([len(top), *(gap.end() for gap in BLANK_LINE.finditer(data)), len(data)])
        first_words = parsed.spans[parsed.batch.offsets[sentences], 0, 0]
        paragraphs = np.searchsorted(ends, first_words, "right").tolist()
        texts = [top] if len(sentences) and sentences[0] == 0 else []
        for head, k in zip(heads, paragraphs, strict=True):
            lines = _RANK_COMMENT.sub(b"", data[ends[k - 1] : ends[k]]).lstrip()
            texts.append(head.encode() + lines + b"\n")
        return self.parse(parsed.block._replace(data=b"".join(texts)))

    @classmethod
    def write(
        cls, batch: Batch, extras: Extras = (), heads: Strings | None = None, before: int = 0
    ) -> bytes:
        labels = batch.labels
        if labels and (batch.label_name or "").startswith(IN_MISC):
            key = str(batch.label_name).removeprefix(IN_MISC)
            return write_fields(batch, {}, {key: labels}, extras, heads).to_bytes()
        fields = {field_for(batch.label_name, labels.vocabulary): labels} if labels else {}
        return write_fields(batch, fields, {}, extras, heads).to_bytes()


class TokenRanges(NamedTuple):
    """Multiword tokens, as ranges [firsts, ends) of words."""

    firsts: Offsets
    ends: Offsets
    forms: Column
    touches_next: Mask

    def rows(self, positions: Array) -> list[tuple[bytes, Ids, Strings]]:
        """The three pieces of the row that goes before each word, which are mostly empty."""
        base = int(positions.max(initial=0)) + 2
        codes = (positions[self.firsts] + 1) * base + positions[self.ends - 1] + 1
        codes, numbers = numbered(codes)
        endings = ["\t_" * 8 + "\n", "\t_" * 7 + "\tSpaceAfter=No\n"]
        pieces: list[tuple[Array, Strings]] = [
            (numbers, Strings(f"{code // base}-{code % base}\t" for code in codes.tolist())),
            (self.forms.ids, Strings.of(self.forms.vocabulary)),
            (self.touches_next, Strings(endings)),
        ]
        fields = []
        for own_ids, texts in pieces:
            ids = np.full(len(positions), len(texts), np.int32)
            ids[self.firsts] = own_ids
            texts.extend(Strings([""]))
            fields.append((b"", ids, texts))
        return fields


def write_fields(
    batch: Batch,
    labels: dict[str, Column],
    keys: Mapping[str, Column],
    extras: Extras,
    heads: Strings | None,
    notes: Sequence[Column] = (),
    multiwords: TokenRanges | None = None,
) -> Rows:
    """`labels` by their fields' names. MISC gets the notes, the keys and the extras."""
    refuse_unwritable(batch.words, rb"[\t\r\n]", "conllu", "")
    if ord(" ") in batch.words.vocabulary.to_arrays()[0]:
        refuse_words(batch.words, " |.* $", "conllu", "Write jsonl instead.")
    cells = {_FORM: batch.words}
    for name, column in labels.items():
        refuse_unwritable(column, rb"[\t\r\n]", "conllu", "")
        places = _label_fields(name, FIELDS)
        cells |= zip(places, split_label(column, len(places)), strict=True)
    offsets = batch.offsets[np.append(True, np.diff(batch.offsets) > 0)]
    lengths = np.diff(offsets)
    positions = np.arange(batch.token_count) - np.repeat(offsets[:-1], lengths)
    numbers = Strings(map(str, range(1, lengths.max(initial=0) + 1)))
    fields = multiwords.rows(positions) if multiwords else []
    fields.append((b"", positions.astype(np.int32), numbers))
    literal = b""
    for field in range(_FORM, _MISC):
        literal += b"\t" if field in cells else b"\t_"
        if field in cells:
            fields.append((literal, *cells[field]))
            literal = b""
    nothing = Column(np.zeros(batch.token_count, np.int32), Vocabulary([""]))
    fields.append((literal + b"\t", *misc_of([cells.get(_MISC, nothing), *notes], keys, extras)))
    return sentence_rows(fields, offsets, b"\n", b"\n\n", heads)
