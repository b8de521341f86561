"""The JSON that doccano, Prodigy and Label Studio export: texts, with spans as offsets."""

from itertools import pairwise
from typing import Any

from fasttag.corpus.formats.offsets import Labelled, Span, in_code_points, trimmed

_SPAN_KEYS = ["label", "labels", "entities", "spans", "annotations", "completions"]
_EDGE_KEYS = [("start", "end"), ("start_offset", "end_offset")]
_LABEL_KEYS = ["label", "labels", "type", "entity", "entity_group", "tag"]


def _is_task(item: Any) -> bool:
    """One annotator's work in Label Studio."""
    return isinstance(item, dict) and isinstance(item.get("result"), list)


def _holds_spans(value: Any) -> bool:
    if not isinstance(value, list) or not value:
        return False
    item = value[0]
    if isinstance(item, list):
        return len(item) >= 3 and type(item[0]) is int and type(item[1]) is int
    if not isinstance(item, dict):
        return False
    has_edges = any(start in item and end in item for start, end in _EDGE_KEYS)
    return _is_task(item) or (has_edges and any(key in item for key in _LABEL_KEYS))


def only_classify(records: list[dict[str, Any]], key: str) -> bool:
    """Whether Label Studio's annotators chose a label for each whole text, and marked no span."""
    lists = (fields[key] for fields in records if isinstance(fields.get(key), list))
    results = [
        result for tasks in lists for task in filter(_is_task, tasks) for result in task["result"]
    ]
    values = [result.get("value") for result in results if isinstance(result, dict)]
    return bool(values) and not any(
        isinstance(value, dict) and "start" in value for value in values
    )


def span_key(records: list[dict[str, Any]], named: str | None) -> str | None:
    """The key under which these records hold spans, if they do."""
    filled = {key: None for fields in records for key, x in fields.items() if _holds_spans(x)}
    filled.pop("predictions", None)  # a model's suggestions, which nobody has checked
    filled.pop("tokens", None)
    empty = [
        key
        for key in _SPAN_KEYS
        if any(key in fields for fields in records)
        and all(fields.get(key, []) == [] for fields in records)
    ]
    keys = [*(key for key in _SPAN_KEYS if key in filled), *filled, *empty]
    return next((key for key in keys if named in (None, key)), None)


def _span(item: Any) -> Span:
    if isinstance(item, list) and len(item) >= 3:
        start, end, label, quote = *item[:3], None
    elif isinstance(item, dict):
        edges = ((item[first], item.get(last)) for first, last in _EDGE_KEYS if first in item)
        start, end = next(edges, (None, None))
        label = next((item[key] for key in _LABEL_KEYS if key in item), None)
        quote = item.get("text") if isinstance(item.get("text"), str) else None
    else:
        start = end = label = quote = None
    if isinstance(label, list) and label:
        label = label[0]
    has_edges = all(type(edge) is int and abs(edge) < 1 << 40 for edge in (start, end))
    if not has_edges or type(label) not in (str, int) or label == "":
        raise ValueError(f"found {item!r:.80}, but expected a span's start, end and label")
    return Span(start, end, str(label), quote)


def _checked_results(tasks: list[Any]) -> list[Any] | None:
    """Of the annotation that is marked as the truth, or else of the last one that was finished."""
    done = [x for x in tasks if _is_task(x) and not (x.get("was_cancelled") or x.get("skipped"))]
    if not done:
        return None
    chosen = next((task for task in done if task.get("ground_truth")), done[-1])
    values = (result.get("value") for result in chosen["result"] if isinstance(result, dict))
    return [x for x in values if isinstance(x, dict) and "start" in x and "labels" in x]


def _own_tokens(text: str, tokens: Any) -> list[Span] | None:
    """Prodigy's have offsets; plain strings are found in the text."""
    if not isinstance(tokens, list) or not tokens:
        return None
    if all(isinstance(token, dict) for token in tokens):
        return [_span({**token, "label": "token"}) for token in tokens]
    found = []
    at = 0
    for token in tokens:
        if not isinstance(token, str) or (at := text.find(token, at)) < 0:
            return None
        found.append(Span(at, at + len(token), "token"))
        at += len(token)
    return found


def labelled_text(fields: dict[str, Any], text: str, key: str) -> Labelled | None:
    """None if the answer was rejected, or there is none. Raises a ValueError for a bad span."""
    items = fields.get(key) or []
    if not isinstance(items, list):
        raise ValueError(f'expected a list of spans under "{key}"')
    if fields.get("answer") in ("reject", "ignore"):
        return None
    is_label_studio = isinstance(fields.get("data"), dict) and key in ("annotations", "completions")
    if is_label_studio and (items := _checked_results(items)) is None:
        return None
    accepted = [x for x in items if not (isinstance(x, dict) and x.get("answer") == "reject")]
    # doccano counts as its browser does. The others count as Python does.
    is_doccano = any(isinstance(x, dict) and "start_offset" in x for x in accepted) or (
        key in ("label", "labels") and any(isinstance(x, list) for x in accepted)
    )
    spans = in_code_points(text, list(map(_span, accepted)), utf16=is_doccano)
    tokens = _own_tokens(text, fields.get("tokens"))
    if tokens is not None:
        if isinstance(fields["tokens"][0], dict):
            tokens = in_code_points(text, tokens, utf16=False)
        tokens = sorted(trimmed(text, tokens), key=lambda token: token.start)
        if any(token.end > following.start for token, following in pairwise(tokens)):
            raise ValueError("its tokens overlap")
    return Labelled(text, spans, tokens)
