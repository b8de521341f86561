"""JSON Lines: an object a line, with a list of `tokens` or a `text`. Other keys are left alone."""

import json
import re
from typing import Any, NamedTuple

import numpy as np

from fasttag.corpus._lists import to_lists
from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.formats.base import BadLines, Extras, Format, Parsed, Request, split_on_spaces
from fasttag.corpus.strings import Strings
from fasttag.errors import FasttagError, FormatError
from fasttag.files.reading import Block
from fasttag.helpers.arrays import Offsets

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
    return next(
        (key for key in keys if key is not None and isinstance(fields.get(key), list)), None
    )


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
        self._label = (
            None
            if request.labelled is False
            else found or (named or "tags" if request.labelled else None)
        )

    def _problem(self, fields: dict[str, Any]) -> str | None:
        tokens: Any = fields.get(self._tokens)
        if not isinstance(tokens, str if self.has_texts else list):
            return f'expected a {"string" if self.has_texts else "list"} under "{self._tokens}"'
        if not self._label:
            return None
        if not isinstance(labels := fields.get(self._label), list):
            return f'expected a list of labels under "{self._label}"; --label names another key'
        count = len(
            split_on_spaces(fields[self._tokens]) if self.has_texts else fields[self._tokens]
        )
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
        corpus = _corpus(
            block, records, list(map(split_on_spaces, tokens)) if self.has_texts else tokens
        )
        if corpus.token_count:
            self._require_columns(block, len(corpus._columns))
        labels = None
        if self._label:
            rows = [_as_names(record.fields[self._label]) for record in records]
            labels, *others = _corpus(block, records, rows)._columns
            if others:
                raise FormatError(f"{block.place(0)}: a label must be a string or a whole number")
        name = None if self._label in ("tags", "predicted") else self._label
        spans = np.repeat([x.position for x in records], 2 * np.diff(corpus._offsets)).reshape(
            -1, 1, 2
        )
        columns = corpus._columns[: self.request.columns]
        return Parsed(Corpus(columns, corpus._offsets, labels, name), block, spans, records)

    def annotate(self, parsed: Parsed, tagged: Corpus, extras: Extras = ()) -> bytes:
        return b"".join(
            x.extended(more) for x, more in zip(parsed.more, _labelled(tagged, extras), strict=True)
        )

    def relabel(self, parsed: Parsed, corpus: Corpus) -> bytes:
        if corpus._labels is parsed.corpus._labels:
            return b"".join(record.line + b"\n" for record in parsed.more)
        pairs = zip(parsed.more, corpus.labels(), strict=True)
        return b"".join(
            json_line(record.fields | {self._label: labels}) for record, labels in pairs
        )

    @classmethod
    def write(
        cls, corpus: Corpus, extras: Extras = (), heads: Strings | None = None, before: int = 0
    ) -> bytes:
        columns: Any = zip(*(x.to_lists(corpus._offsets) for x in corpus._columns), strict=True)
        tokens = (own[0] if len(own) == 1 else list(zip(*own, strict=True)) for own in columns)
        lines = (
            json_line({"tokens": x} | more)
            for x, more in zip(tokens, _labelled(corpus, extras), strict=True)
        )
        if heads is None:
            return b"".join(lines)
        return b"".join(head.encode() + line[1:] for head, line in zip(heads, lines, strict=True))


def _labelled(corpus: Corpus, extras: Extras) -> list[dict[str, Any]]:
    lists = {"tags": corpus._labels.to_lists(corpus._offsets)} if corpus._labels else {}
    lists |= {name: extra_lists(column, corpus._offsets) for name, column in extras}
    return [{name: rows[s] for name, rows in lists.items()} for s in range(len(corpus))]


def _as_names(labels: list[Any]) -> list[Any]:
    """Hugging Face's data sets number their labels."""
    return list(map(str, labels)) if set(map(type, labels)) == {int} else labels


def _corpus(block: Block, records: list[Record], sentences: list[Any]) -> Corpus:
    try:
        return Corpus.from_sentences(sentences)
    except (TypeError, FasttagError):
        pass
    model, bad = next(filter(None, sentences))[:1], {}
    for record, sentence in zip(records, sentences, strict=True):
        try:
            Corpus.from_sentences(
                [model, sentence] if isinstance(model[0], str | list) else [sentence]
            )
        except (TypeError, FasttagError) as error:
            bad[record.position] = str(error).partition(", ")[2]
    raise BadLines(block, list(bad), next(iter(bad.values())))
