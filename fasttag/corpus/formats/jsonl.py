"""JSON Lines: an object a line, with a list of tokens or a text. Other keys are left alone."""

import warnings
from typing import Any, ClassVar

import numpy as np

from fasttag.corpus.batch import Batch, counted
from fasttag.corpus.formats.base import BadLines, Extras, Format, Parsed, Request, split_on_spaces
from fasttag.corpus.formats.exports import labelled_text, only_classify, span_key
from fasttag.corpus.formats.offsets import as_batch
from fasttag.corpus.formats.records import (
    FILLED_LINE,
    LABEL_KEYS,
    Record,
    extra_lists,
    fields_of,
    first_records,
    json_line,
    value_under,
    values_by_key,
)
from fasttag.corpus.formats.text_column import CLASSIFICATION, text_column
from fasttag.corpus.scripts import is_unspaced
from fasttag.corpus.sentences import from_sentences
from fasttag.corpus.strings import Strings
from fasttag.errors import FasttagError, FormatError
from fasttag.files.reading import Block

_TOKEN_KEYS = ["tokens", "words", "text"]


def _is_token_list(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(token, dict) for token in value[:1])


def _first_of(keys: list[str | None], fields: dict[str, Any]) -> str | None:
    lists = (key for key in keys if key is not None and isinstance(fields.get(key), list))
    return next(lists, None)


class JsonLines(Format):
    name = written_as = "jsonl"
    ranking: ClassVar[str | None] = '{{"rank": {}, "probability": {:.6g}, '
    prefers_text = True  # whether the key `text` is taken, even if others hold texts too

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        records = first_records(head)
        first = records[0] if records else {}
        values = values_by_key(records)
        self._tokens = self._word_key(head, first, values)
        self.has_texts = self._tokens in values and not any(
            map(_is_token_list, values[self._tokens][:1])
        )
        named = None if request.label is None else str(request.label)
        wanted: list[str | None] = [named] if named else [request.likely_label, *LABEL_KEYS]
        found = _first_of(["predicted", *wanted, "tags"] if request.predicted else wanted, first)
        required = (named or "tags") if request.labelled else None
        self._label = None if request.labelled is False else found or required

        self._spans = None
        self._notes: list[str] = []
        self._left_out: dict[str, tuple[int, str]] = {}  # the count, and the first one's place
        if request.labelled is not False:
            spans = span_key(records, found or named)
            if spans and only_classify(records, spans):
                raise FormatError(f"{head.name}: {CLASSIFICATION}")
            if spans and (self.has_texts or "text" in values):
                self._spans = spans
                self._tokens = self._tokens if self.has_texts else "text"
                texts = "".join(str(text)[:1000] for text in values[self._tokens])
                self._unit = "character" if is_unspaced(texts) else "word"
            elif spans and not self._label and any(fields.get(spans) for fields in records):
                note = f'{head.name}: the spans under "{spans}" are not read, as there is no text for offsets to count'
                self._notes.append(note)
            elif request.labelled and self.has_texts and self._have_one_label_each(records):
                raise FormatError(f"{head.name}: {CLASSIFICATION}")

    def _word_key(self, head: Block, first: dict[str, Any], values: dict[str, list[Any]]) -> str:
        if (named := self.request.words) is not None:
            if values and named not in values:
                raise FormatError(
                    f"{head.name}: no key {named!r}. Choose from {', '.join(values)}."
                )
            return named
        if lists := [key for key in _TOKEN_KEYS if _is_token_list(first.get(key))]:
            return lists[0]
        texts = {key: [x for x in own if isinstance(x, str)] for key, own in values.items()}
        texts = {key: own for key, own in texts.items() if own or not values[key]}
        is_export = self.request.labelled is not False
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

    def _have_one_label_each(self, records: list[dict[str, Any]]) -> bool:
        if self._label and any(isinstance(fields.get(self._label), list) for fields in records):
            sizes = ((split_on_spaces(self.text_of(x)), x.get(self._label)) for x in records)
            return all(isinstance(y, list) and len(y) < min(3, len(x) - 1) for x, y in sizes)
        return any(key not in (self._tokens, "id") for fields in records for key in fields)

    def description(self) -> str:
        words = f'{self.name}, with {"texts" if self.has_texts or self._spans else "words"} under "{self._tokens}"'
        if self._spans:
            return f'{words} and spans under "{self._spans}"'
        return f'{words} and labels under "{self._label}"' if self._label else words

    def text_of(self, fields: dict[str, Any]) -> str:
        """A null is an empty text, and a number is the text that spells it."""
        text = value_under(fields, self._tokens)
        return "" if text is None else str(text)

    def _problem(self, fields: dict[str, Any]) -> str | None:
        tokens: Any = value_under(fields, self._tokens)
        if self.has_texts or self._spans:
            if isinstance(tokens, list | dict):
                return f'expected a string under "{self._tokens}"'
            tokens = self.text_of(fields)
        elif not isinstance(tokens, list):
            return f'expected a list under "{self._tokens}"'
        if not self._label or self._spans:
            return None
        if not isinstance(labels := fields.get(self._label), list):
            return f'expected a list of labels under "{self._label}"; --label names another key'
        count = len(split_on_spaces(tokens) if isinstance(tokens, str) else tokens)
        return None if len(labels) == count else f"found {count} tokens, but {len(labels)} labels"

    def records(self, block: Block) -> list[Record]:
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
        if self._spans:
            return self._parse_spans(block, records, self._spans)
        if self.has_texts:
            sentences = [split_on_spaces(self.text_of(record.fields)) for record in records]
        else:
            sentences = [value_under(record.fields, self._tokens) for record in records]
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

    def _parse_spans(self, block: Block, records: list[Record], key: str) -> Parsed:
        items, positions, unused, bad = [], [], [], {}
        for record in records:
            try:
                item = labelled_text(record.fields, self.text_of(record.fields), key)
            except ValueError as error:
                bad[record.position] = str(error)
                continue
            if item is None:
                unused.append(record.position)
            else:
                items.append(item)
                positions.append(record.position)
        if bad:
            raise BadLines(block, list(bad), next(iter(bad.values())))
        self._require_columns(block, 1)
        batch, overlapped = as_batch(items, self._unit)
        self._note_left_out("overlapping span", block, np.repeat(positions, overlapped).tolist())
        self._note_left_out("rejected or unlabelled text", block, unused)
        places = np.array(positions, np.int32)[batch.document_numbers()]
        spans = np.repeat(places, 2 * np.diff(batch.offsets)).reshape(-1, 1, 2)
        return Parsed(batch, block, spans)

    def _note_left_out(self, what: str, block: Block, positions: list[int]) -> None:
        if positions:
            count, place = self._left_out.get(what) or (0, block.place(positions[0]))
            self._left_out[what] = count + len(positions), place

    def report(self) -> None:
        for note in self._notes:
            warnings.warn(note, stacklevel=2)
        for what, (count, place) in self._left_out.items():
            warnings.warn(f"left out {counted(count, what)}. The first is at {place}", stacklevel=2)

    def annotate(self, parsed: Parsed, tagged: Batch, extras: Extras = ()) -> bytes:
        return b"".join(map(Record.extended, parsed.more, _labelled(tagged, extras)))

    def relabel(self, parsed: Parsed, batch: Batch) -> bytes:
        if self._spans:
            return self.write(batch)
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
