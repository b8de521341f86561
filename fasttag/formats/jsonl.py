"""JSON Lines: an object a line, with a list of tokens or a text. Other keys are left alone."""

import os
import pickle
import re
import tempfile
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any, ClassVar

import numpy as np

from fasttag.corpus import Batch, Strings, from_sentences
from fasttag.errors import FasttagError, FormatError
from fasttag.files.json_text import literal_in
from fasttag.files.reading import Block
from fasttag.formats.base import (
    CONFIDENCE,
    BadLines,
    Extras,
    Format,
    Parsed,
    Request,
    split_on_spaces,
)
from fasttag.formats.record_labels import RecordLabels, labels_under
from fasttag.formats.records import (
    FILLED_LINE,
    LABEL_KEYS,
    Record,
    extended,
    fields_of,
    first_records,
    json_line,
    value_under,
    values_by_key,
)
from fasttag.formats.spans.exports import Export
from fasttag.formats.spans.keys import (
    LABELS_NAME,
)
from fasttag.formats.spans.offsets import as_batch
from fasttag.formats.text_column import text_column
from fasttag.strings.native import to_lists
from fasttag.strings.scripts import is_unspaced

_TOKEN_KEYS = ["tokens", "words", "text"]
_TOKENS_NAME = re.compile(r"(?i)token|word|text|sentence")
_SPOOLED_BYTES = 1 << 24


def _is_token_list(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(token, dict) for token in value[:1])


def _first_of(keys: list[str | None], fields: dict[str, Any]) -> str | None:
    lists = (key for key in keys if key is not None and isinstance(fields.get(key), list))
    return next(lists, None)


@contextmanager
def _naming(file_name: str) -> Iterator[None]:
    try:
        yield
    except FasttagError:
        raise
    except ValueError as error:
        raise FormatError(f"{file_name}: {error}") from None


class JsonLines(Format):
    name = written_as = "jsonl"
    ranking: ClassVar[str | None] = '{{"rank": {}, "probability": {:.6g}, '
    prefers_text = True  # whether the key `text` is taken, even if others hold texts too

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        records = first_records(head)
        first = records[0] if records else {}
        values = values_by_key(records)
        self.text_key = self._word_key(head, first, values)
        self.has_texts = self.text_key in values and not any(
            map(_is_token_list, values[self.text_key][:1])
        )
        named = None if request.label is None else str(request.label)
        wanted: list[str | None] = [named] if named else [request.likely_label, *LABEL_KEYS]
        if request.predicted:  # each run of `tag` adds a longer key
            latest = sorted(filter(re.compile("(predicted_)*predicted").fullmatch, first))
            wanted = [*reversed(latest), *wanted, "tags"]
        self._name = head.name
        self._first_block: tuple[bytes, list[Record]] | None = None  # which a survey has parsed
        self._labels = RecordLabels(records, self.text_key, self.has_texts, request)
        if request.labelled is not False:
            with _naming(head.name):
                self._labels.find(_first_of(wanted, first))
        self._label, self._export = self._labels.list_key, self._labels.export
        if self._export:
            texts = "".join(self._labels.text_of(fields)[:1000] for fields in records)
            self._unit = "character" if is_unspaced(texts) else "word"

    def _word_key(self, head: Block, first: dict[str, Any], values: dict[str, list[Any]]) -> str:
        if (named := self.request.words) is not None:
            if values and named not in values:
                raise FormatError(
                    f"{head.name}: no key {named!r}. Choose from {', '.join(values)}."
                )
            return named
        if lists := [key for key in _TOKEN_KEYS if _is_token_list(first.get(key))]:
            return lists[0]
        if self.request.labelled is not False and "text" not in first:
            is_named = (key for key in first if _TOKENS_NAME.search(key))
            if lists := [
                x for x in is_named if _is_token_list(first[x]) and not LABELS_NAME.search(x)
            ]:
                return lists[0]
        texts = {key: [x for x in own if isinstance(x, str)] for key, own in values.items()}
        texts = {key: own for key, own in texts.items() if own or not values[key]}
        is_export = self.request.labelled is not False
        if is_export and len(texts) > 1:  # an answer in a string is no text
            texts = {key: own for key, own in texts.items() if not any(map(literal_in, own[:5]))}
        if usual := [
            key
            for key in ("text", "data.text")
            if key in texts and (self.prefers_text or is_export)
        ]:
            return usual[0]
        option = "--words" if is_export else "--column"
        if values and not texts and not values.keys() & set(_TOKEN_KEYS):
            raise FormatError(
                f"{head.name}: expected records with a text or a list of tokens, but found the keys "
                f"{', '.join(values):.200}. {option} names the one to read."
            )
        return text_column(texts, head.name, option) if texts else "tokens"

    def description(self) -> str:
        key = (self._labels.text_key if self._export else None) or self.text_key
        words = f'{self.name}, with {"texts" if self.has_texts or key != self.text_key else "words"} under "{key}"'
        if self._export:
            return f'{words} and spans under "{self._export.key}"'
        return f'{words} and labels under "{self._label}"' if self._label else words

    def text_of(self, fields: dict[str, Any]) -> str:
        """A null is an empty text, and a number is the text that spells it."""
        text = value_under(fields, self.text_key)
        return "" if text is None else str(text)

    def _problem(self, fields: dict[str, Any]) -> str | None:
        tokens: Any = value_under(fields, self.text_key)
        if self.has_texts:
            if isinstance(tokens, list | dict):
                return f'expected a string under "{self.text_key}"'
            tokens = self.text_of(fields)
        elif not isinstance(tokens, list) and not (self._export and self._labels.text_key):
            return f'expected a list under "{self.text_key}"'
        if not self._label:
            return None
        if not isinstance(labels := labels_under(fields, self._label), list):
            return f'expected a list of labels under "{self._label}"; --label names another key'
        count = len(split_on_spaces(tokens) if isinstance(tokens, str) else tokens)
        return None if len(labels) == count else f"found {count} tokens, but {len(labels)} labels"

    def records(self, block: Block) -> list[Record]:
        if self._first_block and self._first_block[0] == block.data:
            return self._first_block[1]
        records, bad = [], {}
        for match in FILLED_LINE.finditer(block.data):
            try:
                records.append(Record(match[0], match.start(), fields_of(match[0])))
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
        if self._export:
            return self._parse_spans(block, records, self._export)
        if self.has_texts:
            sentences = [split_on_spaces(self.text_of(record.fields)) for record in records]
        else:
            sentences = [value_under(record.fields, self.text_key) for record in records]
        batch = _batch_of(block, records, sentences)
        if batch.token_count:
            self._require_columns(block, len(batch.columns))
        labels = None
        if self._label:
            rows = [_as_names(labels_under(record.fields, self._label)) for record in records]
            labels, *others = _batch_of(block, records, rows).columns
            if others:
                raise FormatError(f"{block.place(0)}: a label must be a string or a whole number")
        name = None if self._label in ("tags", "predicted") else self._label
        positions = [record.position for record in records]
        spans = np.repeat(positions, 2 * np.diff(batch.offsets)).reshape(-1, 1, 2)
        columns = batch.columns[: self.request.columns]
        return Parsed(Batch(columns, batch.offsets, labels, name), block, spans, records)

    def check(self, block: Block) -> None:
        """A record with a bad span is skipped later, once the file's counting is known."""
        self.records(block) if self._export else self.parse(block)

    def surveyed(self, blocks: Iterator[Block]) -> Iterator[Block]:
        if self._export:
            with tempfile.SpooledTemporaryFile(_SPOOLED_BYTES) as spool:
                for block in blocks:  # a pipe cannot be read twice
                    pickle.dump(block, spool)
                with _naming(self._name):
                    records = partial(self._spooled_records, spool)
                    self._export.survey(records, self.request.summary, self._name)
                yield from _replayed(spool)
        else:
            yield from blocks
        for key in self._labels.unread:
            note = f'"{key}" seems to hold labels, which were not read. --label names it.'
            self.request.summary.note(note, self._name)

    def _spooled_records(self, spool: IO[bytes]) -> Iterator[tuple[Hashable, dict[str, Any], str]]:
        for block in _replayed(spool):
            records = self.records(block)
            self._first_block = self._first_block or (block.data, records)
            for _, position, fields in records:
                self._labels.look_at_new_keys(fields)
                yield (block.first_line, position), fields, self._labels.text_of(fields)

    def _parse_spans(self, block: Block, records: list[Record], export: Export) -> Parsed:
        items, positions, bad = [], [], {}
        noted: dict[tuple[str, str], list[int]] = {}
        for _, position, fields in records:

            def count(sentence: str, noun: str, position: int = position) -> None:
                noted.setdefault((sentence, noun), []).append(position)

            try:
                text = self._labels.text_of(fields)
                if item := export.labelled((block.first_line, position), fields, text, count):
                    items.append(item)
                    positions.append(position)
            except ValueError as error:
                bad[position] = str(error)
        summary = self.request.summary
        if bad:
            problem = BadLines(block, list(bad), next(iter(bad.values())))
            if not self.request.skip_bad:
                raise problem
            summary.count("skipped {}", "bad line", len(bad), str(problem))
        self._require_columns(block, 1)
        batch, overlapped = as_batch(items, self._unit)
        noted["left out {}", "overlapping span"] = np.repeat(positions, overlapped).tolist()
        for (sentence, noun), found in noted.items():
            if found:
                summary.count(sentence, noun, len(found), block.place(found[0]))
        places = np.array(positions, np.int32)[batch.document_numbers()]
        spans = np.repeat(places, 2 * np.diff(batch.offsets)).reshape(-1, 1, 2)
        return Parsed(batch, block, spans)

    def annotate(self, parsed: Parsed, tagged: Batch, extras: Extras = ()) -> bytes:
        return b"".join(map(extended, parsed.more, _labelled(tagged, extras)))

    def relabel(self, parsed: Parsed, batch: Batch) -> bytes:
        if self._export:
            return self.write(batch)
        if batch.labels is parsed.batch.labels and not (self._label and self.request.label_names):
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


def _replayed(spool: IO[bytes]) -> Iterator[Block]:
    size = spool.seek(0, os.SEEK_END)
    spool.seek(0)
    while spool.tell() < size:
        yield pickle.load(spool)


def _labelled(batch: Batch, extras: Extras) -> list[dict[str, Any]]:
    lists = {"tags": batch.labels.to_lists(batch.offsets)} if batch.labels else {}
    for name, column in extras:
        values: Any = tuple(map(float if name == CONFIDENCE else str, column.vocabulary))
        lists[name] = to_lists(column.ids, batch.offsets, values)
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
