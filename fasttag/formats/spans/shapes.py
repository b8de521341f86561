"""Finds spans in any JSON value by their shape: a type, with offsets, a quoted string or both."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from fasttag.files.json_text import literal_in
from fasttag.helpers import limits

UNPLACED = -1 << 50  # the offsets of a span that is only quoted
_FARTHEST = 1 << 40
_TYPE_KEYS = ["label", "labels", "type", "entitytype", "entitygroup", "category", "class", "kind"]
_TYPE_KEYS += ["ner", "labelname", "entitylabel", "entity", "tag"]
_QUOTE_KEYS = ["text", "word", "mention", "surface", "span", "phrase", "quote", "entitytext"]
_QUOTE_KEYS += ["extractiontext", "entityname", "entity", "name", "value", "string"]
_PAIR_KEYS = ["offsets", "offset", "span", "position", "positions", "location", "locations", "pos"]
_ANNOTATOR_KEYS = {"user", "user_id", "annotator", "annotator_id", "worker"}
_EDGE = r"(?:char|span|entity)?{0}(?:offset|char|idx|index|pos|position)?"
_TOKEN_EDGE = r"(?:token|word){0}|{0}(?:token|word)(?:idx|index)?"
_EDGES = [
    (re.compile(edge.format("(?:start|begin|from)")), re.compile(edge.format("(?:end|stop|to)")))
    for edge in (_EDGE, _TOKEN_EDGE)
]
_ELEMENT = re.compile(
    r"""<(/?)([^\W\d][\w.:-]{0,60})(?:\s+(?i:type|label)=["']([^"'<>]{1,60})["'])?>"""
)
_HTML = re.compile(
    r"(?i)[abipqsu]|br|em|h[1-6r]|[oud]l|li|d[dt]|t[dhr]|div|span|strong|code|pre|su[bp]|small|del"
    r"|table|t(body|head)|html|head|body|title|script|style|blockquote|font|center|ref|math|nowiki"
)


class Span(NamedTuple):
    start: int
    end: int
    label: str
    quote: str | None = None  # the text that it is said to cover


class _Keys(NamedTuple):
    """Which of an object's keys hold the parts of a span."""

    types: list[str]
    quotes: list[str]
    pairs: list[str]
    start: str | None
    end: str | None
    length: str | None


@lru_cache(256)
def _keys_among(keys: tuple[str, ...]) -> _Keys:
    plain = {re.sub(r"[\W_]", "", key).lower(): key for key in reversed(keys)}
    types, quotes, pairs = (
        [plain[x] for x in names if x in plain] for names in (_TYPE_KEYS, _QUOTE_KEYS, _PAIR_KEYS)
    )
    for opening, closing in _EDGES:
        start = next((key for name, key in plain.items() if opening.fullmatch(name)), None)
        end = next((key for name, key in plain.items() if closing.fullmatch(name)), None)
        if start or end:
            break
    return _Keys(types, quotes, pairs, start or plain.get("offset"), end, plain.get("length"))


def _is_offset(value: Any) -> bool:
    return type(value) is int and abs(value) < _FARTHEST


def _as_number(value: Any) -> Any:
    """A data frame or an XML file may have made 4.0 or "4" of it."""
    is_whole = isinstance(value, str | float) and re.fullmatch(r"[0-9]{1,12}(\.0)?", str(value))
    return int(float(value)) if is_whole else value


def _edges_in(value: Any) -> list[tuple[int, int]]:
    """Of [start, end], of an object with those, or of a list of either."""
    if isinstance(value, dict):
        keys = _keys_among(tuple(value))
        given = (value.get(key or "") for key in (keys.start, keys.end, keys.length))
        start, end, length = map(_as_number, given)
        if _is_offset(start) and _is_offset(length) and end is None:
            end = start + length
        value = [start, end]
    if not isinstance(value, list):
        return []
    if len(value) == 2 and all(map(_is_offset, value)):
        return [(value[0], value[1])]
    is_flat = all(isinstance(x, dict) or (isinstance(x, list) and len(x) == 2) for x in value)
    pairs = (x for x in value if is_flat and (isinstance(x, dict) or _is_offset(x[0])))
    return [edges for pair in pairs for edges in _edges_in(pair)]


def _only(value: Any) -> Any:
    return value[0] if isinstance(value, list) and value else value


def _bad(item: Any) -> ValueError:
    return ValueError(f"found {item!r:.80}, but expected a span's start, end and label")


def _of_object(item: dict[str, Any], label: str | None) -> list[Span] | None:
    """None if the object is no span itself."""
    keys = _keys_among(tuple(item))
    type_key = next((x for x in keys.types if type(_only(item[x])) in (str, int)), None)
    if label is not None and type_key == "entity":
        type_key = None
    quotes = (_only(item[key]) for key in keys.quotes if key != type_key)
    quote = next((x for x in quotes if isinstance(x, str)), None)
    label = label if type_key is None else str(_only(item[type_key]))
    edges = _edges_in(item) or [x for key in keys.pairs for x in _edges_in(item[key])]
    if label is None or not (edges or quote):
        return None
    if not label or (not edges and keys.end and item[keys.end] is not None):
        raise _bad(item)
    if len(edges) > 1:  # a span in several parts
        return [Span(*pair, label) for pair in edges]
    return [Span(*(edges[0] if edges else (UNPLACED, UNPLACED)), label, quote)]


def _quote_and_label(one: str, other: str, text: str) -> tuple[str, str]:
    if (one in text) != (other in text):
        return (one, other) if one in text else (other, one)
    return (other, one) if one.isupper() and not other.isupper() else (one, other)


def _of_tuple(item: list[Any], label: str | None, text: str) -> list[Span] | None:
    if len(item) > 6 or any(isinstance(x, dict) for x in item):
        return None
    flat = [y for x in item for y in (x if isinstance(x, list) else [x])]
    offsets = list(filter(_is_offset, flat))
    strings = [x for x in flat if isinstance(x, str)]
    if label is not None:
        if len(offsets) != 2 or len(strings) > 1 or any(isinstance(x, list) for x in item):
            return None
        return [Span(offsets[0], offsets[1], label, *strings)]
    if len(offsets) == 3 == len(item) and not strings:
        return [Span(offsets[0], offsets[1], str(offsets[2]))]
    if len(offsets) == 2 and strings and all(strings):
        if len(strings) == 1 or not (strings[0] in text or strings[1] in text):
            return [Span(offsets[0], offsets[1], strings[0])]
        quote, label = _quote_and_label(strings[0], strings[1], text)
        return [Span(offsets[0], offsets[1], label, quote)]
    if len(strings) == 2 and not offsets and all(strings) and len(flat) == len(item):
        quote, label = _quote_and_label(strings[0], strings[1], text)
        return [Span(UNPLACED, UNPLACED, label, quote)]
    return None


def inline_spans(marked: str) -> tuple[str, list[Span]]:
    """The text without its marks, such as <LOC>Oslo</LOC>, and their spans."""
    opened: dict[str, list[re.Match[str]]] = {}
    pairs = []
    for mark in _ELEMENT.finditer(marked):
        if not mark[1] and (mark[3] or not _HTML.fullmatch(mark[2])):
            opened.setdefault(mark[2], []).append(mark)
        elif mark[1] and opened.get(mark[2]):
            pairs.append((opened[mark[2]].pop(), mark))
    parts, places = [], {}
    done = size = 0
    for start, end in sorted(mark.span() for pair in pairs for mark in pair):
        parts.append(marked[done:start])
        size += start - done
        places[start] = size
        done = end
    spans = [Span(places[a.start()], places[b.start()], a[3] or a[2]) for a, b in pairs]
    return "".join([*parts, marked[done:]]), spans


def _of_string(value: str, text: str, depth: int) -> Iterator[Span]:
    """JSON or Python in a string, or a copy of the text with marks."""
    if (inner := literal_in(value)) is not None:
        yield from _spans(inner, None, text, depth + 1)
        return
    plain, spans = inline_spans(value)
    if plain == text:
        yield from (x._replace(quote=plain[x.start : x.end]) for x in spans)
    else:
        yield from (Span(UNPLACED, UNPLACED, x.label, plain[x.start : x.end]) for x in spans)


def _within(spans: list[Span], part: str, text: str) -> list[Span]:
    """A sentence's offsets count from its own start, if they all fit it."""
    if (shift := text.find(part)) < 0:
        raise ValueError(f"its spans belong to {part!r:.60}, which is not in its text")
    if any(span.end > len(part) for span in spans):
        return spans
    return [
        x._replace(start=x.start + shift, end=x.end + shift) if x.start >= 0 else x for x in spans
    ]


def _of_mapping(value: dict[str, Any], label: str | None, text: str, depth: int) -> list[Span]:
    """A wrapper around spans, or a mapping from types, or from a type's strings to their offsets."""
    if label is not None:
        spans = [Span(*x, label, quote) for quote, own in value.items() for x in _edges_in(own)]
        if value and not spans:
            raise _bad(value)
        return spans
    own_text = value.get("text") if isinstance(value.get("text"), str) else None
    if typed := [x for own in value.values() for x in _typed_spans(own, own_text or text, depth)]:
        return _within(typed, own_text, text) if own_text and own_text != text else typed
    kinds = [_only(value[key]) for key in _keys_among(tuple(value)).types]
    if kinds and isinstance(kinds[0], str) and kinds[0] not in text:  # a type with its mentions
        lists = (x for x in value.values() if isinstance(x, list) and x and x != kinds[:1])
        return [span for own in lists for span in _spans(own, kinds[0], text, depth + 1)]
    spans = []
    for key, own in value.items():
        if isinstance(own, str) and own and key in text and own not in text:
            spans.append(Span(UNPLACED, UNPLACED, own, key))  # from a string to its type
        else:
            spans += _spans(own, key, text, depth + 1)
    return spans


def _typed_spans(value: Any, text: str, depth: int) -> list[Span]:
    """Of a wrapper's value, if it is spans that have types of their own."""
    if isinstance(value, dict):
        inner = (x for own in value.values() for x in _typed_spans(own, text, _deeper(depth)))
        return _of_object(value, None) or list(inner)
    if not (isinstance(value, list) and value and isinstance(value[0], dict | list)):
        return []
    if isinstance(value[0], dict) and not _typed_spans(value[0], text, _deeper(depth)):
        return []
    if isinstance(value[0], list) and not _is_typed_tuple(value[0], text):
        return []
    return list(_spans(value, None, text, depth + 1))


def _is_typed_tuple(item: list[Any], text: str) -> bool:
    """Under a type, ["Oslo", 0, 4] has a quotation and no type."""
    spans = _of_tuple(item, None, text) or []
    return any(text[x.start : x.end] != x.label for x in spans)


def _refuse_several_annotators(items: list[Any]) -> None:
    objects = (x for x in items if isinstance(x, dict) and not _edges_in(x))
    names = {str(x[key]) for x in objects for key in _ANNOTATOR_KEYS & x.keys()}
    if len(names) > 1:
        listed = " and ".join(sorted(names))
        raise ValueError(
            f"it has the spans of several annotators, {listed:.80}. Keep those of one."
        )


def _deeper(depth: int) -> int:
    if depth > limits.SPAN_DEPTH:
        raise ValueError(f"its spans are nested more than {limits.SPAN_DEPTH} levels deep")
    return depth + 1


def _spans(value: Any, label: str | None, text: str, depth: int) -> Iterator[Span]:
    """`label` is the type under which the value stands, if any."""
    depth = _deeper(depth)
    if isinstance(value, dict):
        if value.get("answer") != "reject":  # as Prodigy marks one
            yield from _of_object(value, label) or _of_mapping(value, label, text, depth - 1)
    elif isinstance(value, list):
        if spans := _of_tuple(value, label, text) if depth > 1 else None:
            yield from spans
            return
        _refuse_several_annotators(value)
        for item in value:
            if label is None and not isinstance(item, dict | list):
                raise _bad(value)
            yield from _spans(item, label, text, depth)
    elif isinstance(value, str):
        if label is None:
            yield from _of_string(value, text, depth - 1)
        elif value.strip():
            yield Span(UNPLACED, UNPLACED, label, value)
    elif value is not None:
        raise _bad(value)


def _plain_span(item: Any) -> Span | None:
    """The two commonest shapes, which need no search."""
    quote = None
    if type(item) is list and len(item) == 3:
        start, end, label = item
    elif type(item) is dict and "answer" not in item and (keys := _keys_among(tuple(item))).types:
        start, end, label = item.get(keys.start), item.get(keys.end), item[keys.types[0]]
        if keys.quotes:
            quote = item[keys.quotes[0]]
            if type(quote) is not str or keys.quotes[0] == keys.types[0]:
                return None
    else:
        return None
    if type(start) is int and type(end) is int and type(label) is str:
        return Span(start, end, label, quote) if label and 0 <= start <= end < _FARTHEST else None
    return None


def spans_in(value: Any, text: str) -> list[Span]:
    """Raises a ValueError for anything in it that is no span."""
    if type(value) is list:
        plain: list[Any] = list(map(_plain_span, value))
        if all(plain):
            return plain
    if isinstance(value, str) and (inner := literal_in(value)) is not None:
        value = inner
    return list(_spans(value, None, text, 0))
