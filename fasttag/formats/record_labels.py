"""Where some JSON records have their labels: as spans, or as a list beside their tokens."""

from typing import Any

from fasttag.formats.base import Request, split_on_spaces
from fasttag.formats.cell_heuristics import mark_spans
from fasttag.formats.records import flat_tokens, value_under
from fasttag.formats.spans.exports import Export, kinds_without_spans
from fasttag.formats.spans.keys import (
    EVERY_TYPE,
    LABELS_NAME,
    chosen_key,
    empty_key,
    holders,
    unknown_shapes,
)
from fasttag.formats.text_column import CLASSIFICATION, lack_of_labels

_CLASSIFYING = {"choices", "taxonomy", "rating"}  # kinds of result in Label Studio
_RECORDS_TO_COUNT = 20


def labels_under(fields: dict[str, Any], key: str) -> Any:
    """A string holds them with spaces between them."""
    labels = fields.get(key)
    return split_on_spaces(labels) if isinstance(labels, str) else labels


class RecordLabels:
    """It is made from a file's first records. A ValueError says why they cannot be read."""

    def __init__(
        self, records: list[dict[str, Any]], words_key: str, has_texts: bool, request: Request
    ) -> None:
        self._records, self._words_key, self._request = records, words_key, request
        has_text_too = any(isinstance(fields.get("text"), str) for fields in records[:1])
        self.text_key = words_key if has_texts else "text" if has_text_too else None  # for offsets
        self.export: Export | None = None
        self.list_key: str | None = None
        self.unread: list[str] = []  # the other keys that seem to hold labels
        self._seen = {key for fields in records for key, value in fields.items() if value}

    def text_of(self, fields: dict[str, Any]) -> str:
        text = value_under(fields, self.text_key or self._words_key)
        if isinstance(text, list):
            return " ".join(map(str, flat_tokens(text)))
        return "" if text is None else str(text)

    def find(self, listed: str | None) -> None:
        """`listed` is the named key or a usual one, if it holds a list."""
        named = None if self._request.label is None else str(self._request.label)
        found = holders(self._records, self.text_of)
        if self._words_key in found and not (
            self._request.labelled or found[self._words_key].has_capitals
        ):
            del found[self._words_key]  # a text may well hold some XML
        wrappers = {key.partition(".")[0] for key in found}
        unknown = [x for x in unknown_shapes(self._records) if x not in wrappers]
        empty = empty_key(self._records) if self.text_key else None
        if named:
            key = named if named in [*found, *unknown, empty] else None
        elif listed and listed not in [*wrappers, *unknown, empty]:
            key = None
        else:
            key = chosen_key(found, self._request.predicted) or empty
        if not named:
            self.unread = [x for x in [*found, *unknown] if x not in (key, self._words_key)]
        if key:
            self._take_spans(key)
        else:
            self._take_list(None if listed in unknown else listed, named, bool(unknown))

    def _take_spans(self, key: str) -> None:
        if kinds := kinds_without_spans(self._records, key):
            unread = f"Label Studio's results of the kind {', '.join(sorted(kinds))} are not read"
            raise ValueError(CLASSIFICATION if kinds <= _CLASSIFYING else unread)
        tokens_key = "tokens" if self.text_key == self._words_key else self._words_key
        self.export = Export(self._records, key, self.text_key, tokens_key)

    def _take_list(self, listed: str | None, named: str | None, has_unknown: bool) -> None:
        first = self._records[0] if self._records else {}
        lists = [key for key in first if key != self._words_key and self._has_one_a_token(key)]
        likely = [
            x
            for x in lists
            if LABELS_NAME.search(x) or mark_spans(list(map(str, labels_under(first, x) or ())))
        ]
        is_required, has_texts = self._request.labelled, self.text_key == self._words_key
        self.list_key = listed or (named if is_required else None)
        if not (self.list_key or named):
            self.list_key = likely[0] if len(likely) == 1 else None
            self.unread += [key for key in likely if key != self.list_key]
        if self.list_key:
            if is_required and has_texts and self._have_one_label_each(self.list_key):
                raise ValueError(CLASSIFICATION)
        elif (is_required or has_unknown) and (unread := dict.fromkeys([*self.unread, *lists])):
            keys = " and ".join(f'"{key}"' for key in unread)
            raise ValueError(
                f"found no labels that can be read, unless under {keys}. --label names a key. It needs "
                "a label for each token, or spans with a type and either offsets or a string of the text."
            )
        elif is_required and has_texts:
            others = (key for fields in self._records for key in fields if key != self._words_key)
            raise ValueError(lack_of_labels(list(dict.fromkeys(others))))
        elif is_required:
            self.list_key = "tags"  # each line then says what it lacks
        elif has_texts:
            named_so = (x for x, value in first.items() if value and LABELS_NAME.search(x))
            self.unread += [key for key in named_so if key not in self.unread]

    def _has_one_a_token(self, key: str) -> bool:
        def fits(fields: dict[str, Any]) -> bool:
            labels, tokens = labels_under(fields, key), value_under(fields, self._words_key)
            if not (isinstance(labels, list) and labels and type(labels[0]) in (str, int)):
                return False
            tokens = split_on_spaces(tokens) if isinstance(tokens, str) else tokens
            return isinstance(tokens, list) and len(tokens) == len(labels)

        records = self._records[:_RECORDS_TO_COUNT]
        first = records[0][key]
        is_spaced = isinstance(first, str) and mark_spans(split_on_spaces(first))
        return (is_spaced or isinstance(first, list)) and 2 * sum(map(fits, records)) > len(records)

    def _have_one_label_each(self, key: str) -> bool:
        pairs = ((split_on_spaces(self.text_of(x)), labels_under(x, key)) for x in self._records)
        return all(
            len(y) < min(3, len(x) - 1) if isinstance(y, list) else y is not None for x, y in pairs
        )

    def look_at_new_keys(self, fields: dict[str, Any]) -> None:
        """Of a later record, in a file with spans."""
        if self._seen.issuperset(fields):
            return
        new = {key: value for key, value in fields.items() if value and key not in self._seen}
        if new and self._request.label is None and self.export and self.export.key != EVERY_TYPE:
            self._seen |= new.keys()
            found = [*holders([new], lambda _: self.text_of(fields)), *unknown_shapes([new])]
            self.unread += [key for key in dict.fromkeys(found) if key != self.export.key]
