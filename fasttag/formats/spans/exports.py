"""Records with spans, as texts with spans in code points. Some tools need a little more."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from fasttag.files.summary import Summary
from fasttag.formats.records import flat_tokens
from fasttag.formats.spans.counting import TOKENS, UTF16, Counting, Evidence, Text
from fasttag.formats.spans.keys import is_task, spans_under
from fasttag.formats.spans.offsets import Labelled, trimmed
from fasttag.formats.spans.placing import has_prefixes, in_order, joined_pieces, occurrences
from fasttag.formats.spans.shapes import UNPLACED, Span, inline_spans, spans_in

_ADDRESS = re.compile(r"((https?|s3|gs|azure-blob)://|/data/)\S+")
_DOCCANO_KEYS = {"Comments", "relations", "annotation_approver"}
_TOKEN_COUNTINGS = [Counting(), Counting(UTF16), Counting(line_end=1), Counting(UTF16, line_end=1)]
_KEPT_SIZE, _SPAN_SIZE = 1 << 24, 200  # in bytes, roughly
Records = Callable[[], Iterable[tuple[Hashable, dict[str, Any], str]]]  # with places and texts
LeaveOut = Callable[[str], None]  # is told the kind of each thing that is not read


def _results(tasks: Any) -> list[dict[str, Any]]:
    found = (x for task in tasks if is_task(task) for x in task["result"])
    return [x for x in found if isinstance(x, dict) and isinstance(x.get("value"), dict)]


def kinds_without_spans(records: list[dict[str, Any]], key: str) -> set[str]:
    """The kinds of Label Studio's results, if none of them is a span of a text."""
    results = [x for y in records if isinstance(y.get(key), list) for x in _results(y[key])]
    return set() if any(map(_is_span_result, results)) else set(map(_kind_of, results))


def _is_span_result(result: dict[str, Any]) -> bool:
    return type(result["value"].get("start")) is int and "labels" in result["value"]


def _kind_of(result: dict[str, Any]) -> str:
    return str(result.get("type") or min(result["value"], default="choices"))[:40]


def _is_on_other_text(result: dict[str, Any], data: Any, text: str) -> bool:
    others = {x: y for x, y in data.items() if isinstance(y, str) and y != text}
    quote, field = result["value"].get("text"), str(result.get("to_name"))
    if isinstance(quote, str) and quote not in text:
        return any(quote in other for other in others.values())
    return field in others


def _label_studio(fields: dict[str, Any], tasks: list[Any], text: str, leave_out: LeaveOut) -> Any:
    """The spans of the annotation that is marked as the truth, or else of the last finished one."""
    done = [x for x in tasks if is_task(x) and not (x.get("was_cancelled") or x.get("skipped"))]
    if not done or _ADDRESS.fullmatch(text):
        leave_out(
            "task with a link in place of its text" if done else "rejected or unlabelled text"
        )
        return None
    spans = []
    for result in _results([next((task for task in done if task.get("ground_truth")), done[-1])]):
        if not _is_span_result(result):
            leave_out(f"{_kind_of(result)} result")
        elif isinstance(data := fields.get("data"), dict) and _is_on_other_text(result, data, text):
            leave_out("span on another text field")
        else:
            spans.append(result["value"])
    return spans


def _own_tokens(text: str, tokens: Any) -> list[Span] | None:
    """Prodigy's have offsets; plain strings are found in the text."""
    if not isinstance(tokens, list) or not tokens:
        return None
    if all(isinstance(token, dict) for token in tokens):
        return _placed_tokens(Text(text), spans_in([x | {"label": "token"} for x in tokens], text))
    found = []
    at = 0
    for token in flat_tokens(tokens):
        if not isinstance(token, str) or (at := text.find(token, at)) < 0:
            return None
        found.append(Span(at, at + len(token), "token"))
        at += len(token)
    return trimmed(text, found)


def _placed_tokens(text: Text, given: list[Span]) -> list[Span] | None:
    if any(token.start == UNPLACED for token in given):
        return _own_tokens(text.text, [token.quote for token in given])
    readings = (list(zip(given, text.edges(given, x), strict=True)) for x in _TOKEN_COUNTINGS)
    best = max(readings, key=lambda pairs: sum(text.bears_out(*x) + bool(x[1]) for x in pairs))
    tokens = sorted(trimmed(text.text, [text.placed(*pair)[0] for pair in best]))
    if any(token.end > following.start for token, following in pairwise(tokens)):
        raise ValueError("its tokens overlap")
    return tokens


def _usual_counting(records: list[dict[str, Any]], key: str) -> tuple[Counting, bool]:
    """And whether the records show their tool. doccano counts as its browser does."""
    for fields in records:
        items = spans_under(fields, key)
        if isinstance(items, list) and items:
            if isinstance(items[0], dict):
                is_doccano = "start_offset" in items[0]
                return Counting(UTF16) if is_doccano else Counting(), is_doccano or key == "spans"
            is_doccano = key in ("label", "labels") or bool(_DOCCANO_KEYS & fields.keys())
            may_be_doccano = is_doccano or (key == "entities" and type(fields.get("id")) is int)
            return Counting(UTF16) if may_be_doccano else Counting(), is_doccano
    return Counting(), False


class _Given(NamedTuple):
    """A record's spans: with the tool's offsets, in code points already, and as strings alone."""

    text: Text
    tokens: list[Span] | None
    counted: list[Span]
    placed: list[Span]
    quoted: list[Span]
    is_flawless: bool = False  # whether the tool's offsets need no second look


class Export:
    """Is shown all of a file's records once, and can then read each."""

    def __init__(
        self, records: list[dict[str, Any]], key: str, text_key: str | None, tokens_key: str
    ) -> None:
        """With no `text_key`, a text is its tokens with spaces between them."""
        self.key, self._tokens_key, self._is_inline = key, tokens_key, key == text_key
        self._usual = _usual_counting(records, key) if text_key else (Counting(TOKENS), False)
        self.counting = self._usual[0]
        self._later: dict[
            Hashable, list[dict[str, Any]]
        ] = {}  # by the place of a text's first record
        self._repeats: set[Hashable] = set()
        self._kept: dict[Hashable, _Given] = {}  # so that a small file is worked out only once
        self._room = _KEPT_SIZE

    def _given(self, fields: dict[str, Any], text: str, leave_out: LeaveOut) -> _Given | None:
        if self._is_inline:
            plain, spans = inline_spans(text)
            return _Given(Text(plain), None, [], spans, [])
        if fields.get("answer") in ("reject", "ignore"):
            leave_out("rejected or unlabelled text")
            return None
        items = spans_under(fields, self.key)
        first = items[0] if isinstance(items, list) and items else None
        has_tasks = self.key in ("annotations", "completions") and "data" in fields and not items
        if is_task(first) or (has_tasks and isinstance(fields["data"], dict)):
            items = _label_studio(fields, items or [], text, leave_out)
            if items is None:
                return None
        tokens = _own_tokens(text, fields.get(self._tokens_key))
        known, spans = Text(text, tokens), spans_in(items, text)
        is_hugging_face = isinstance(first, dict) and {"word", "score"} <= first.keys()
        if is_hugging_face or has_prefixes(spans):
            spans = joined_pieces(known, in_order(text, spans), grows=is_hugging_face)
        spans = [span for span in spans if span.label != "O"]
        if self._usual[0].unit != TOKENS and known.are_flawless(spans):
            return _Given(known, tokens, spans, [], [], True)
        quoted = [span for span in spans if span.start == UNPLACED]
        spans = [span for span in spans if span.start != UNPLACED]
        return _Given(known, tokens, spans, [], quoted)

    def _all_given(self, records: Records) -> Iterator[tuple[Hashable, dict[str, Any], _Given]]:
        left_out: list[str] = []
        for place, fields, text in records():
            try:
                given = self._given(fields, text, left_out.append)
            except ValueError:  # the second pass reports or skips it
                given = None
            if given:
                self._room -= len(text) + _SPAN_SIZE * (
                    1 + len(given.counted) + len(given.tokens or ())
                )
                if self._room > 0 and not left_out:
                    self._kept[place] = given
                yield place, fields, given
            left_out.clear()

    def survey(self, records: Records, summary: Summary, name: str) -> None:
        """Raises a ValueError if no counting fits."""
        evidence = Evidence(*self._usual)
        firsts: dict[tuple[int, int], Hashable] = {}
        for place, fields, given in self._all_given(records):
            if given.is_flawless:
                evidence.put_off(given.counted)
            else:
                evidence.look_at(given.text, given.counted)
            # Prodigy writes a record for each question about a text.
            if "answer" in fields and ("_input_hash" in fields or self.key == "spans"):
                text = given.text.text
                first = firsts.setdefault((hash(text), len(text)), place)
                if first != place:
                    self._later.setdefault(first, []).append(fields)
                    self._repeats.add(place)
        evidence.catch_up(
            (x.text, x.counted) for *_, x in self._all_given(records) if x.is_flawless
        )
        self.counting = evidence.counting()
        if self.counting.is_inclusive or self.counting.unit not in (
            self._usual[0].unit,
            UTF16,
            Counting().unit,
        ):
            summary.note(f"its offsets count {self.counting.description()}", name)
        if other := evidence.doubt(self.counting):
            note = f"its offsets are read as {self.counting.unit}, but {other.unit} fit as well"
            summary.note(f'{note}. To be sure, give each span its "text".', name)

    def labelled(
        self, place: Hashable, fields: dict[str, Any], text: str, count: Callable[[str, str], None]
    ) -> Labelled | None:
        """None if it is left out. Raises a ValueError for a bad span."""
        given = self._kept.pop(place, None)
        given = given or self._given(fields, text, lambda kind: count("left out {}", kind))
        if given is None:
            return None
        if given.is_flawless and self.counting == self._usual[0] and not self._repeats:
            return Labelled(text, given.counted, given.tokens)
        spans = list(given.placed)
        for pair in zip(given.counted, given.text.edges(given.counted, self.counting), strict=True):
            span, is_moved = given.text.placed(*pair)
            spans.append(span)
            if is_moved:
                count("moved {} to the quoted string nearby", "span")
        if given.quoted:
            found, missing = occurrences(text, given.quoted)
            spans += found
            for _ in range(missing):
                count("left out {} that the text does not have", "quoted string")
        if place in self._repeats:  # it is checked and counted here, and read with the first
            count("merged {} into an earlier one of the same text", "record")
            return None
        for later in self._later.get(place, []):
            with suppress(ValueError):
                spans += getattr(self.labelled(None, later, text, lambda *_: None), "spans", [])
        return Labelled(given.text.text, spans, given.tokens)
