"""CoNLL-U, the format of Universal Dependencies."""

from typing import ClassVar

import numpy as np

from fasttag.corpus.batch import Batch, counted
from fasttag.corpus.column import Column
from fasttag.corpus.formats.base import (
    BLANK_LINE,
    BadLines,
    Extras,
    Format,
    Label,
    Parsed,
    Request,
    document_numbers,
    refuse_unwritable,
    refuse_words,
)
from fasttag.corpus.formats.render import render, splice
from fasttag.corpus.formats.scan import ScanError, scan_rows
from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.errors import FormatError
from fasttag.files.reading import Block
from fasttag.helpers import Ids

FIELDS = ["id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc"]
_FORM, _MISC = FIELDS.index("form"), FIELDS.index("misc")
_UNIVERSAL_TAGS = {
    *("ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM"),
    *("PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"),
}


def field_for(label: Label, labels: Vocabulary) -> str:
    """The field that a model's labels go in, also if it was trained on another format."""
    if isinstance(label, str) and set(label.split("+")) <= set(FIELDS):
        return label
    return "upos" if set(labels) <= _UNIVERSAL_TAGS else "xpos"


def _label_fields(label: Label, place: str) -> list[int]:
    names = str("upos" if label is None else label).lower().split("+")
    names = [FIELDS[int(name)] if name in set("23456789") else name for name in names]
    fields = [FIELDS.index(name) for name in names if name in FIELDS[2:]]
    if len(fields) != len(names) or fields != sorted(set(fields)):
        raise FormatError(
            f"{place}: CoNLL-U has no label column {label!r}. "
            f"Choose from {', '.join(FIELDS[2:])}, or join them as in upos+feats."
        )
    return fields


def _join(left: Column, right: Column) -> Column:
    """NOUN and Case=Acc become NOUN|Case=Acc; NOUN and _ stay NOUN."""
    width = len(right.vocabulary)
    pairs, ids = np.unique(left.ids.astype(np.int64) * width + right.ids, return_inverse=True)
    names = (f"{left.vocabulary[p // width]}|{right.vocabulary[p % width]}" for p in pairs.tolist())
    return Column.from_strings(Strings(name.removesuffix("|_") for name in names), ids)


def split_label(labels: Column, count: int) -> list[Column]:
    """Undo _join: one column for each of `count` fields."""
    parts = [[*label.split("|", count - 1), *"_" * count] for label in labels.vocabulary]
    return [Column.from_strings(Strings(p[k] for p in parts), labels.ids) for k in range(count)]


def _cells(tagged: Batch, label: Label) -> dict[int, Column]:
    refuse_unwritable(tagged.gold(), rb"[\t\r\n]", "conllu", "")
    fields = _label_fields(label, "the output")
    return dict(zip(fields, split_label(tagged.gold(), len(fields)), strict=True))


def _misc_fields(extras: Extras, occupied: Ids) -> list[tuple[bytes, Ids, Strings]]:
    """Name=value pairs, with a bar before the first where MISC already holds something."""
    fields = [(b"", occupied, Strings(["", "|"]))]
    for k, (name, column) in enumerate(extras):
        fields.append((f"{'|' if k else ''}{name.capitalize()}=".encode(), *column))
    return fields


class Conllu(Format):
    name = written_as = "conllu"
    sentence_end = BLANK_LINE
    document_border: ClassVar[bytes] = b"# newdoc"
    ranking = "# rank = {}\n# probability = {:.6g}\n"

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        self._require_columns(head, 1)
        self._fields = _label_fields(request.label, head.name)
        self._label_name = "+".join(FIELDS[field] for field in self._fields)

    def parse(self, block: Block) -> Parsed:
        try:
            wanted = [_FORM, *self._fields, _MISC]
            spans, offsets = scan_rows(block.data, 0, len(FIELDS), wanted, True, True, False)
        except ScanError as error:
            problem = f"found {counted(error.found, 'column')}, but CoNLL-U has 10, parted by tabs"
            if error.found == len(FIELDS):
                problem = "the first column is not an id such as 1, 1-2 or 2.1"
            raise BadLines(block, error.positions, problem) from None
        labels = None
        if self.request.labelled is not False:
            labels = Column.from_spans(block.data, spans[:, 1])
            for k in range(2, len(self._fields) + 1):
                labels = _join(labels, Column.from_spans(block.data, spans[:, k]))
        words = Column.from_spans(block.data, spans[:, 0])
        documents = document_numbers(block, self.document_border, spans, offsets)
        batch = Batch((words,), offsets, labels, self._label_name, None, documents)
        return Parsed(batch, block, spans)

    def annotate(self, parsed: Parsed, tagged: Batch, extras: Extras = ()) -> bytes:
        fields: list[tuple[bytes, Ids, Strings]]
        fields = [(b"", *column) for column in _cells(tagged, self._label_name).values()]
        spans = parsed.spans[:, 1:-1]
        if extras:
            start, end = parsed.spans[:, -1].T
            empty = (end - start == 1) & (np.frombuffer(parsed.block.data, "S1")[start] == b"_")
            empty &= _MISC not in self._fields
            fields += _misc_fields(extras, (~empty).astype(np.int32))
            added = np.repeat(end, 2 * (len(extras) + 1)).reshape(len(end), len(extras) + 1, 2)
            added[empty, 0, 0] -= 1
            spans = np.concatenate([spans, added], axis=1)
        return splice(parsed.block.data, spans, fields)

    @classmethod
    def write(
        cls, batch: Batch, extras: Extras = (), heads: Strings | None = None, before: int = 0
    ) -> bytes:
        labels = batch.labels
        fields = {field_for(batch.label_name, labels.vocabulary): labels} if labels else {}
        return write_fields(batch, fields, [], extras, heads)


def write_fields(
    batch: Batch,
    labels: dict[str, Column],
    misc: list[Column],
    extras: Extras,
    heads: Strings | None,
) -> bytes:
    """`labels` by their fields' names. MISC gets whatever `misc` holds, and then the extras."""
    refuse_unwritable(batch.words, rb"[\t\r\n]", "conllu", "")
    refuse_words(batch.words, " |.* $", "conllu", "Write jsonl instead.")
    cells = {_FORM: batch.words}
    for name, column in labels.items():
        cells |= _cells(batch.with_labels(column, None), name)
    offsets = np.unique(batch.offsets)
    lengths = np.diff(offsets)
    positions = np.arange(batch.token_count) - np.repeat(offsets[:-1], lengths)
    numbers = Strings(map(str, range(1, lengths.max(initial=0) + 1)))
    fields, literal = [(b"", positions.astype(np.int32), numbers)], b""
    for field in range(_FORM, _MISC):
        literal += b"\t" if field in cells else b"\t_"
        if field in cells:
            fields.append((literal, *cells[field]))
            literal = b""
    notes = Column(np.zeros(batch.token_count, np.int32), Vocabulary([""]))
    for column in [*filter(None, [cells.get(_MISC)]), *misc]:
        notes = _join(notes, column)
    texts = [text.strip("|") for text in notes.vocabulary]
    blank = "" if extras else "_"
    fields.append((literal + b"\t", notes.ids, Strings(text or blank for text in texts)))
    if extras:
        fields += _misc_fields(extras, np.array(list(map(bool, texts)), np.int32)[notes.ids])
    return render(fields, offsets, b"\n", b"\n\n", heads)
