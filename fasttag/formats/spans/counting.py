"""The ways in which tools count offsets, and which of them a file uses."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fasttag.formats.spans.shapes import Span
from fasttag.helpers import cached_property, offsets_of
from fasttag.strings.codes import codes_of

CODE_POINTS, UTF16, BYTES, TOKENS = "code points", "UTF-16 units", "bytes", "tokens"
Edges: TypeAlias = tuple[int, int] | None  # in code points; None if they do not fit the text
_NEARBY = 30  # characters; how far a span may lie from its quotation
_FIRST_UNSPACED = "\u0e00"  # from here on, a span may well end inside a run of letters
_PAIRED = ["()", "[]", "（）", "《》", "「」", "『』", "【】", "“”", "«»"]
_BRACKET = re.compile(f"[{re.escape(''.join(_PAIRED))}]")
_ASTRAL = re.compile("[\U00010000-\U0010ffff]")
_NO_START = " \t\r\n,.;:!?，。；：！？、"
_NO_END = " \t\r\n,;:，。；：、"


class Counting(NamedTuple):
    unit: str = CODE_POINTS
    is_inclusive: bool = False
    line_end: int = (
        0  # 1 if CRLF counts as one, 2 if LF counts as two, and 0 if they count as they are
    )
    skips_marks: bool = False  # whether a byte-order mark counts as nothing

    def description(self) -> str:
        parts = [self.unit, *["inclusive ends"] * self.is_inclusive]
        parts += [["a CRLF as one", "an LF as two"][self.line_end - 1]] * bool(self.line_end)
        return ", with ".join([parts[0], " and ".join(parts[1:])] if parts[1:] else parts)


# The likeliest come first.
_COUNTINGS = [
    Counting(unit, is_inclusive, line_end, skips_marks)
    for skips_marks, line_end, is_inclusive, unit in product(
        (False, True), (0, 1, 2), (False, True), (CODE_POINTS, UTF16, BYTES, TOKENS)
    )
    if unit != TOKENS or not (line_end or skips_marks)
]


class Text:
    """A text, with the tool's tokens if it gives any."""

    def __init__(self, text: str, tokens: Sequence[Span] | None = None) -> None:
        self.text, self._tokens = text, tokens
        self._has_astral = not text.isascii() and bool(_ASTRAL.search(text))
        self._token_edges = {edge for token in tokens for edge in token[:2]} if tokens else None

    @cached_property
    def _line_ends(self) -> list[int]:
        return [0, int("\r\n" in self.text), 2 * ("\n" in self.text)]

    @cached_property
    def _has_marks(self) -> bool:
        return "\ufeff" in self.text

    def are_flawless(self, spans: Sequence[Span]) -> bool:
        """Whether they fit perfectly as they stand, in code points and in UTF-16 units alike."""
        for start, end, _, quote in spans:
            if self._has_astral or not 0 <= start < end <= len(self.text):
                return False
            if quote is not None:
                is_odd = self.text[start:end] != quote
            else:
                is_odd = self.is_inside_word(start) or self.is_inside_word(end)
                is_odd = is_odd or self.oddities(start, end) > 0
                if self._token_edges:
                    is_odd = is_odd or self.is_inside_token(start) or self.is_inside_token(end)
            if is_odd:
                return False
        return True

    def simplest(self, counting: Counting) -> Counting:
        """The first counting that comes to the same in this text."""
        unit, is_inclusive, line_end, skips_marks = counting
        if (unit == UTF16 and not self._has_astral) or (unit == BYTES and self.text.isascii()):
            unit = CODE_POINTS
        skips_marks &= self._has_marks
        return Counting(unit, is_inclusive, self._line_ends[line_end], skips_marks)

    def edges(self, spans: Sequence[Span], counting: Counting) -> list[Edges]:
        counting = self.simplest(counting)
        pairs = [(span.start, span.end + counting.is_inclusive) for span in spans]
        if counting.unit == TOKENS:
            words: Sequence[Any] = self._tokens or [
                word.span() for word in re.finditer(r"\S+", self.text)
            ]
            return [
                (words[a][0], words[b - 1][1]) if 0 <= a < b <= len(words) else None
                for a, b in pairs
            ]
        if counting._replace(is_inclusive=False) == Counting():
            return [(a, b) if 0 <= a <= b <= len(self.text) else None for a, b in pairs]
        borders = offsets_of(self._widths(counting))
        given = np.array(pairs, np.int64).reshape(-1, 2)
        places = np.searchsorted(borders, given).clip(0, len(self.text))
        fits = (borders[places] == given).all(axis=1) & (given[:, 0] <= given[:, 1])
        return [(a, b) if ok else None for (a, b), ok in zip(places.tolist(), fits, strict=True)]

    def _widths(self, counting: Counting) -> np.ndarray:
        codes = codes_of(self.text)
        steps = {CODE_POINTS: [], UTF16: [0x10000], BYTES: [0x80, 0x800, 0x10000]}[counting.unit]
        widths = 1 + np.searchsorted(steps, codes, "right")
        is_newline = codes == ord("\n")
        if counting.line_end == 1:
            widths -= (codes == ord("\r")) & np.append(is_newline[1:], False)
        elif counting.line_end == 2:
            widths += is_newline
        return widths * (codes != 0xFEFF) if counting.skips_marks else widths

    def is_inside_word(self, place: int) -> bool:
        pair = self.text[place - 1 : place + 1] if place > 0 else ""
        return pair.isalnum() and len(pair) == 2 and max(pair) < _FIRST_UNSPACED

    def is_inside_token(self, place: int) -> bool:
        if not self._token_edges or place in self._token_edges:
            return False
        return len(self.text[max(0, place - 1) : place + 1].strip()) == 2

    def bears_out(self, span: Span, edges: Edges) -> bool:
        if edges is None or span.quote is None:
            return False
        covered = self.text[edges[0] : edges[1]]
        return covered == span.quote or _squeezed(covered) == _squeezed(span.quote)

    def oddities(self, start: int, end: int) -> int:
        """People seldom end a span on a space or a comma, or take one bracket of a pair."""
        covered = self.text[start : end if end - start < 1000 else start + 1000]
        count = (covered[0] in _NO_START) + (self.text[end - 1] in _NO_END)
        if _BRACKET.search(covered):
            count += any(covered.count(x[0]) != covered.count(x[1]) for x in _PAIRED)
        if covered[0].isupper():  # a name neither stops before a capital nor takes in a small word
            last, following = covered.rpartition(" ")[2][:1], self.text[end : end + 2]
            count += following.istitle() and following[0] == " " if last.isupper() else 1
        return count

    def placed(self, span: Span, edges: Edges) -> tuple[Span, bool]:
        """In code points, and whether it had to be moved to its quotation. Else a ValueError."""
        if edges and (span.quote is None or self.bears_out(span, edges)):
            return Span(edges[0], edges[1], span.label), False
        near = edges[0] if edges else span.start
        if span.quote and (quote := span.quote.strip()) and near >= 0:
            first = max(0, near - _NEARBY)
            window = self.text[first : near + _NEARBY + len(quote)]
            starts = [first + k for k in range(2 * _NEARBY + 1) if window.startswith(quote, k)]
            if starts:
                start = min(starts, key=lambda x: (self.is_inside_word(x), abs(x - near)))
                return Span(start, start + len(quote), span.label), True
        name = f"the span {span.start}-{span.end}"
        if edges is None:
            raise ValueError(f"{name} does not lie in the text of {len(self.text):,} characters")
        covered = self.text[edges[0] : edges[1]]
        raise ValueError(f"{name} covers {covered!r:.80}, but should cover {span.quote!r:.80}")


def _squeezed(text: str) -> str:
    visible = (x for x in text.replace("\\n", "") if unicodedata.category(x) != "Cf")
    return "".join("".join(visible).split()).casefold()


def _faults(text: Text, span: Span, edges: Edges) -> Counter[str]:
    if text.bears_out(span, edges):
        return Counter(quoted=1)
    if edges is None or edges[0] == edges[1]:
        return Counter(impossible=int(edges is None), broken=1, cost=5)
    cuts = [text.is_inside_word(edge) for edge in edges]
    is_blank = text.text[edges[0] : edges[1]].isspace()
    is_broken = is_blank or any(cuts) or any(map(text.is_inside_token, edges))
    cost = 2 * max(sum(cuts), is_broken) + text.oddities(*edges)
    return Counter(broken=int(is_broken), ends_inside=int(cuts[1]), cost=cost)


class Evidence:
    """What the spans of a file say of its counting."""

    def __init__(self, usual: Counting, is_known: bool) -> None:
        """`is_known` says whether the `usual` counting is that of a tool that the file shows."""
        self._usual, self._is_known = usual, is_known
        self._totals: Counter[str] = Counter()  # under the usual one
        self._put_off = 0  # spans
        # On the spans that a counting reads otherwise: its faults, and those of the usual one.
        self._own: dict[Counting, Counter[str]] = defaultdict(Counter)
        self._usuals: dict[Counting, Counter[str]] = defaultdict(Counter)

    def look_at(self, text: Text, spans: Sequence[Span]) -> None:
        usual_edges = text.edges(spans, self._usual)
        usual_faults = [_faults(text, *pair) for pair in zip(spans, usual_edges, strict=True)]
        self._totals.update(spans=len(spans))
        for faults in usual_faults:
            self._totals.update(faults)
        alike = defaultdict(list)
        for counting in _COUNTINGS if spans else ():
            alike[text.simplest(counting)].append(counting)
        for simplest, countings in alike.items():
            own: Counter[str] = Counter()
            usuals: Counter[str] = Counter()
            for k, edges in enumerate(text.edges(spans, simplest)):
                if edges != usual_edges[k]:
                    own.update(_faults(text, spans[k], edges), spans=1)
                    usuals.update(usual_faults[k])
            for counting in countings if own else ():
                self._own[counting].update(own)
                self._usuals[counting].update(usuals)

    def put_off(self, spans: Sequence[Span]) -> None:
        """Flawless spans can only speak against a rival, so they are weighed if there is one."""
        self._put_off += len(spans)

    def catch_up(self, flawless: Iterable[tuple[Text, Sequence[Span]]]) -> None:
        """Takes those that were put off, for as long as a rival is left."""
        rivals = self._rivals(_COUNTINGS)
        for text, spans in flawless if rivals else ():
            self._put_off -= len(spans)
            self.look_at(text, spans)
            if not (rivals := self._rivals(rivals)):
                return

    def _rivals(self, countings: list[Counting]) -> list[Counting]:
        return [x for x in countings if x in self._own and self._beats_usual(x)]

    def _beats_usual(self, counting: Counting) -> bool:
        own, usual = self._own[counting], self._usuals[counting]
        if own["quoted"] or usual["quoted"]:
            return own["quoted"] > usual["quoted"]
        if counting.line_end == 2 or own["cost"] >= usual["cost"]:
            return False  # only a quotation can prove that the text has lost its CRs
        is_common = counting.unit in (CODE_POINTS, UTF16) and not counting.is_inclusive
        is_common = is_common if self._usual.unit != TOKENS else counting.unit == TOKENS
        if is_common and not (self._is_known and counting.unit != self._usual.unit):
            return True
        is_refuted = 2 * usual["broken"] > own["spans"] or usual["impossible"] > own["broken"] == 0
        return is_refuted and 4 * own["broken"] <= usual["broken"]

    def _loss(self, counting: Counting) -> tuple[int, int]:
        own, usual = self._own[counting], self._usuals[counting]
        return usual["quoted"] - own["quoted"], own["cost"] - usual["cost"]

    def counting(self) -> Counting:
        """Quotations decide first, then the tool, and then the edges of words. Else a ValueError."""
        best = min(self._rivals(_COUNTINGS), key=self._loss, default=self._usual)
        totals = self._totals + self._own[best] - self._usuals[best] if self._own else self._totals
        count = self._totals["spans"] + self._put_off
        if 2 * totals["ends_inside"] > count:
            raise ValueError(
                f"{totals['ends_inside']:,} of its {count:,} spans end inside a word, and no way of "
                'counting fixes that. If they are right, give each span its "text".'
            )
        return best

    def doubt(self, chosen: Counting) -> Counting | None:
        """The other common unit, if it reads spans otherwise and nothing speaks against it."""
        other = Counting(UTF16 if self._usual.unit == CODE_POINTS else CODE_POINTS)
        is_open = chosen == self._usual and not self._is_known and self._own[other]["spans"]
        return other if is_open and self._loss(other) == (0, 0) else None
