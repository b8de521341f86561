"""JSON Lines: an object a line, with a list of `tokens` or a `text`. Other keys are left alone."""

import json
import re
from typing import Any, NamedTuple

import numpy as np

from fasttag.corpus._lists import to_lists
from fasttag.corpus.batch import Batch
from fasttag.corpus.column import Column
from fasttag.corpus.formats.base import BadLines, Extras, Format, Parsed, Request, split_on_spaces
from fasttag.corpus.sentences import from_sentences
from fasttag.corpus.strings import Strings
from fasttag.errors import FasttagError, FormatError
from fasttag.files.reading import Block
from fasttag.helpers import Offsets

_TOKEN_KEYS = ["tokens", "words", "text"]
_LABEL_KEYS = ["tags", "ner_tags", "labels", "pos_tags", "upos", "predicted"]
_LINE = re.compile(rb"[^\n]*[^ \t\n][^\n]*")


def json_line(fields: dict[str, Any]) -> bytes:
    text = json.dumps(fields, ensure_ascii=False)
    if not text.isascii():  # some readers end a line at these
        text = re.sub("[\x85\u2028\u2029]", lambda found: f"\\u{ord(found[0]):04x}", text)
    return text.encode(errors="backslashreplace") + b"\n"


def extra_lists(column: Column, offsets: Offsets) -> list[list[Any]]:
    """Probabilities are numbers in JSON."""
    return to_lists(column.ids, offsets, tuple(map(float, column.vocabulary)))


class Record(NamedTuple):
    line: bytes
    position: int
    fields: dict[str, Any]

    def extended(self, more: dict[str, Any]) -> bytes:
        """The line as it was, with more keys. One that it has already is added as predicted_KEY."""
        if any(key in self.fields for key in _LABEL_KEYS) and "tags" in more:
            more = {"predicted" if key == "tags" else key: value for key, value in more.items()}
        more = {
            f"predicted_{key}" if key in self.fields and key != "predicted" else key: x
            for key, x in more.items()
        }
        if more.keys() & self.fields.keys():
            return json_line(self.fields | more)
        return self.line.rstrip()[:-1] + b", " + json_line(more)[1:]


def _fields(line: bytes) -> dict[str, Any]:
    try:
        fields = json.loads(line.decode())
    except (ValueError, RecursionError) as error:
        raise FormatError(
            f"this is no JSON: {getattr(error, 'msg', error)}. jsonl has one object a line."
        ) from None
    if not isinstance(fields, dict):
        raise FormatError("expected an object, in { }. jsonl has one object a line.")
    return fields


def _first_of(keys: list[str | None], fields: dict[str, Any]) -> str | None:
    lists = (key for key in keys if key is not None and isinstance(fields.get(key), list))
    return next(lists, None)


class JsonLines(Format):
    name = written_as = "jsonl"
    ranking = '{{"rank": {}, "probability": {:.6g}, '

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        first: dict[str, Any] = {}
        for match in _LINE.finditer(head.data):
            try:
                first = _fields(match[0])
                break
            except FormatError:
                continue
        self._tokens = _first_of([*_TOKEN_KEYS], first) or "text"
        self.has_texts = isinstance(first.get(self._tokens), str)
        self._tokens = self._tokens if self._tokens in first else "tokens"
        named = None if request.label is None else str(request.label)
        wanted: list[str | None] = [named] if named else [request.likely_label, *_LABEL_KEYS]
        found = _first_of(["predicted", *wanted, "tags"] if request.predicted else wanted, first)
        required = (named or "tags") if request.labelled else None
        self._label = None if request.labelled is False else found or required

    def _problem(self, fields: dict[str, Any]) -> str | None:
        tokens: Any = fields.get(self._tokens)
        if not isinstance(tokens, str if self.has_texts else list):
            return f'expected a {"string" if self.has_texts else "list"} under "{self._tokens}"'
        if not self._label:
            return None
        if not isinstance(labels := fields.get(self._label), list):
            return f'expected a list of labels under "{self._label}"; --label names another key'
        count = len(split_on_spaces(tokens) if isinstance(tokens, str) else tokens)
        return None if len(labels) == count else f"found {count} tokens, but {len(labels)} labels"

    def records(self, block: Block) -> list[Record]:
        records, bad = [], {}
        for match in _LINE.finditer(block.data):
            try:
                records.append(Record(match[0], match.start(), _fields(match[0])))
                problem = self._problem(records[-1].fields)
            except FormatError as error:
                problem = str(error)
            if problem:
                bad[match.start()] = problem
        if bad:
            raise BadLines(block, list(bad), next(iter(bad.values())))
        return records

    def parse(self, block: Block) -> Parsed:
        records = self.records(block)
        tokens = [record.fields[self._tokens] for record in records]
        sentences = list(map(split_on_spaces, tokens)) if self.has_texts else tokens
        batch = _batch_of(block, records, sentences)
        if batch.token_count:
            self._require_columns(block, len(batch.columns))
        labels = None
        if self._label:
            rows = [_as_names(record.fields[self._label]) for record in records]
            labels, *others = _batch_of(block, records, rows).columns
            if others:
                raise FormatError(f"{block.place(0)}: a label must be a string or a whole number")
        name = None if self._label in ("tags", "predicted") else self._label
        positions = [record.position for record in records]
        spans = np.repeat(positions, 2 * np.diff(batch.offsets)).reshape(-1, 1, 2)
        columns = batch.columns[: self.request.columns]
        return Parsed(Batch(columns, batch.offsets, labels, name), block, spans, records)

    def annotate(self, parsed: Parsed, tagged: Batch, extras: Extras = ()) -> bytes:
        return b"".join(map(Record.extended, parsed.more, _labelled(tagged, extras)))

    def relabel(self, parsed: Parsed, batch: Batch) -> bytes:
        if batch.labels is parsed.batch.labels:
            return b"".join(record.line + b"\n" for record in parsed.more)
        pairs = zip(parsed.more, batch.label_lists(), strict=True)
        return b"".join(json_line(x.fields | {self._label: labels}) for x, labels in pairs)

    @classmethod
    def write(
        cls, batch: Batch, extras: Extras = (), heads: Strings | None = None, before: int = 0
    ) -> bytes:
        columns: Any = zip(*(x.to_lists(batch.offsets) for x in batch.columns), strict=True)
        tokens = (own[0] if len(own) == 1 else list(zip(*own, strict=True)) for own in columns)
        rows = zip(tokens, _labelled(batch, extras), strict=True)
        lines = (json_line({"tokens": words} | more) for words, more in rows)
        if heads is None:
            return b"".join(lines)
        return b"".join(head.encode() + line[1:] for head, line in zip(heads, lines, strict=True))


def _labelled(batch: Batch, extras: Extras) -> list[dict[str, Any]]:
    lists = {"tags": batch.labels.to_lists(batch.offsets)} if batch.labels else {}
    lists |= {name: extra_lists(column, batch.offsets) for name, column in extras}
    return [{name: rows[s] for name, rows in lists.items()} for s in range(len(batch))]


def _as_names(labels: list[Any]) -> list[Any]:
    """Hugging Face's data sets number their labels."""
    return list(map(str, labels)) if set(map(type, labels)) == {int} else labels


def _batch_of(block: Block, records: list[Record], sentences: list[Any]) -> Batch:
    try:
        return from_sentences(sentences)
    except (TypeError, FasttagError):
        pass
    model, bad = next(filter(None, sentences))[:1], {}
    for record, sentence in zip(records, sentences, strict=True):
        try:
            from_sentences([model, sentence] if isinstance(model[0], str | list) else [sentence])
        except (TypeError, FasttagError) as error:
            bad[record.position] = str(error).partition(", ")[2]
    raise BadLines(block, list(bad), next(iter(bad.values())))
