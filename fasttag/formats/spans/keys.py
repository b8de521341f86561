"""Which key of some records holds their spans, and what else in them looks like labels."""

import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from fasttag.formats.records import value_under
from fasttag.formats.spans.shapes import UNPLACED, Span, spans_in

EVERY_TYPE = "*"  # stands for the keys that are types themselves, as in {"text": …, "LOC": […]}
LABELS_NAME = re.compile(
    r"(?i)label|entit|spans?$|annotat|(?<![a-z])(ner|tags?|mentions?)(?![a-z])"
)
_USUAL = ["label", "labels", "entities", "spans", "annotations", "completions"]
_NO_LABELS = {"tokens", "offsets", "sentences", "relations", "drafts"}
_A_MODELS = re.compile(
    r"(?i)predict|(?<![a-z])(preds?|model|auto|suggest\w*|silver|llm|gpt|weak)(?![a-z])"
)
_A_PERSONS = re.compile(r"(?i)annotat|gold|human|manual|truth|correct|completions|verified")
_AN_ANSWER = re.compile(r"(?i)output|response|answer|extract|result|completion|target")
_DEEPEST_KEY = 4
_SPANS_AS_PROOF = 3


def is_task(item: Any) -> bool:
    """One annotator's work in Label Studio."""
    return isinstance(item, dict) and isinstance(item.get("result"), list)


def spans_under(fields: dict[str, Any], key: str) -> Any:
    if key == EVERY_TYPE:
        return {x: own for x, own in fields.items() if x.isupper() and isinstance(own, list)}
    return value_under(fields, key)


class Holder(NamedTuple):
    """What a key holds in some records."""

    spans: list[Span]
    found: int  # how many of those without offsets are in their texts
    has_scores: bool

    @property
    def has_offsets(self) -> bool:
        return any(span.start != UNPLACED for span in self.spans)

    @property
    def has_capitals(self) -> bool:
        return all(span.label.isupper() for span in self.spans)

    def is_proven(self, key: str) -> bool:
        return len(self.spans) >= _SPANS_AS_PROOF and self.is_convincing(key)

    def is_convincing(self, key: str) -> bool:
        """Any object of strings has the shape of a mapping from types to strings."""
        is_named = bool(LABELS_NAME.search(key))
        if self.has_offsets:
            return is_named or not all(span.label.isdigit() for span in self.spans)
        is_named |= any(x.search(key) for x in (_AN_ANSWER, _A_MODELS, _A_PERSONS))
        return self.found > 0 and (is_named or self.has_capitals)


def _spans_or_none(value: Any, text: str) -> list[Span]:
    """One bad item does not make a list something else."""
    tries = [value, value[:1]] if isinstance(value, list) else [value]
    for each in tries:
        try:
            return spans_in(each, text)
        except ValueError:
            continue
    return []


def _values(fields: dict[str, Any], text: str, depth: int = 1) -> Iterator[tuple[str, Any]]:
    """An object that wraps lists of spans stands for those, each under a key such as a.b."""
    for key, value in fields.items():
        if isinstance(value, dict) and depth < _DEEPEST_KEY:
            inner = list(_values(value, text, depth + 1))
            is_wrapper = any(_is_typed(x, own, text) for x, own in inner)
            if is_wrapper or text in value.values():
                yield from ((f"{key}.{x}", own) for x, own in inner)
                continue
        if key not in _NO_LABELS:
            yield key, value


def _is_typed(key: str, value: Any, text: str) -> bool:
    if key.isupper() or isinstance(value, str):
        return False
    spans = _spans_or_none(value, text)
    if isinstance(value, dict):  # under a type, this would map strings to their offsets
        return bool(spans) and not any(span.label in text for span in spans)
    return any(text[x.start : x.end] != x.label for x in spans) or (not value and key in _USUAL)


def _may_hold_spans(value: Any) -> bool:
    if isinstance(value, str):
        return "</" in value or value.lstrip()[:1] in ("[", "{", "`")
    return bool(value) and type(value[0] if isinstance(value, list) else value) in (list, dict)


def _may_show_more(fields: dict[str, Any], settled: set[str]) -> bool:
    for key, value in fields.items():
        if (
            key not in settled
            and key not in _NO_LABELS
            and (key.isupper() or _may_hold_spans(value))
        ):
            return True
    return False


def holders(
    records: list[dict[str, Any]], text_of: Callable[[dict[str, Any]], str]
) -> dict[str, Holder]:
    found: dict[str, Holder] = {}
    settled: set[str] = set()  # a key that has no rival so far, and needs no further proof
    for fields in records:
        if not _may_show_more(fields, settled):
            continue
        text = text_of(fields)
        for key, value in [*_values(fields, text), (EVERY_TYPE, spans_under(fields, EVERY_TYPE))]:
            if not _may_hold_spans(value):
                continue
            first = value[0] if isinstance(value, list) else None
            spans = _spans_or_none(value, text)
            if is_task(first):
                spans = [Span(0, 0, "task")]
            if spans:
                old = found.get(key) or Holder([], 0, False)
                old.spans.extend(spans)
                count = sum(x.start == UNPLACED and str(x.quote) in text for x in spans)
                has_scores = isinstance(first, dict) and bool({"score", "probability"} & set(first))
                found[key] = Holder(old.spans, old.found + count, old.has_scores or has_scores)
        settled = {x for x, own in found.items() if len(found) == 1 and own.is_proven(x)}
    if any(key.isupper() for key in found):
        found.pop(EVERY_TYPE, None)
    return {key: holder for key, holder in found.items() if holder.is_convincing(key)}


def chosen_key(found: dict[str, Holder], is_predicted: bool) -> str | None:
    """The one that is plainly a person's, or a model's if that is wanted. Else a ValueError."""
    keys = [
        key for key in found if key != "predictions" or is_predicted
    ]  # nobody has checked those
    tests: list[Callable[[str], object]] = [
        lambda key: bool(_A_MODELS.search(key)) == is_predicted,
        lambda key: found[key].has_offsets,
        lambda key: found[key].has_scores == is_predicted,
        _A_PERSONS.search,
    ]
    for test in tests:
        keys = list(filter(test, keys)) or keys
    if (
        len({tuple(x if x.start == UNPLACED else x[:3] for x in found[key].spans) for key in keys})
        > 1
    ):
        names = " and ".join(f'"{key}"' for key in keys)
        raise ValueError(f"{names} each hold spans. Name the one to read with --label.")
    return keys[0] if keys else None


def empty_key(records: list[dict[str, Any]]) -> str | None:
    """One that would hold spans, if these records had any."""
    present = (key for key in _USUAL if any(key in fields for fields in records))
    return next((key for key in present if all(x.get(key, []) in ([], {}) for x in records)), None)


def unknown_shapes(records: list[dict[str, Any]]) -> list[str]:
    """The keys that are named for labels, and hold more than one label for the whole text."""

    def is_nested(value: Any) -> bool:
        items = list(value.values()) if isinstance(value, dict) else value
        if not isinstance(items, list) or {list, dict}.isdisjoint(map(type, items)):
            return False
        return any(x and isinstance(x, list | dict) for x in items)

    keys = filter(LABELS_NAME.search, dict.fromkeys(chain.from_iterable(records)))
    return [key for key in keys if any(is_nested(fields.get(key)) for fields in records)]
