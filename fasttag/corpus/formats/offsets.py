"""Spans that are given as character offsets, turned into a label for each token."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fasttag.corpus.batch import Batch
from fasttag.corpus.codes import codes_of, joined
from fasttag.corpus.column import Column
from fasttag.corpus.spans import Spans, encode, without_overlaps
from fasttag.corpus.strings import Strings
from fasttag.corpus.substrings import intern_spans
from fasttag.helpers import Array, Offsets, offsets_of
from fasttag.lazy import imported_at_call

_token_edges = imported_at_call("fasttag.text.fixed_units", "token_edges")


class Span(NamedTuple):
    start: int
    end: int
    label: str
    quote: str | None = None  # the text that the tool says it covers


class Labelled(NamedTuple):
    """A text whose spans count code points."""

    text: str
    spans: list[Span]
    tokens: list[Span] | None = None  # the tool's own


class Misplaced(ValueError):
    """A span does not fit its text in any unit."""

    def __init__(self, problem: str, number: int) -> None:
        super().__init__(problem)
        self.number = number


def _countings(text: str, utf16: bool, has_quotes: bool) -> Iterator[Array]:
    """Each character's width in each way that tools count, the likeliest first."""
    codes = codes_of(text)
    is_astral = codes > 0xFFFF
    before_newline = (codes == ord("\r")) & np.append(codes[1:] == ord("\n"), False)
    is_mark = codes == 0xFEFF
    # Line ends may have changed since the text was labelled, but only a quotation can prove that.
    line_ends = [0, -1 * before_newline] + [codes == ord("\n")] * has_quotes
    for line_end in line_ends:
        for astral_width in (2, 1) if utf16 else (1, 2):
            widths = np.where(is_astral, astral_width, 1) + line_end
            yield widths
            if is_mark.any():
                yield widths * ~is_mark


def _squeezed(text: str) -> str:
    return "".join(text.replace("\\n", "").split())


def _problem(text: str, span: Span) -> str | None:
    if not 0 <= span.start <= span.end <= len(text):
        return (
            f"the span {span.start}-{span.end} does not lie in the text of {len(text):,} characters"
        )
    covered = text[span.start : span.end]
    if span.quote is not None and _squeezed(span.quote) != _squeezed(covered):
        return f"the span {span.start}-{span.end} covers {covered!r:.80}, but should cover {span.quote!r:.80}"
    return None


def _odd_edges(text: str, span: Span) -> int:
    """People seldom start or end a span inside a word, or on a space or a comma."""
    covered = text[span.start : span.end]
    pairs = (text[max(0, edge - 1) : edge + 1] for edge in (span.start, span.end))
    inside_words = sum(len(pair) == 2 and pair.isalnum() and max(pair) < "\u0e00" for pair in pairs)
    return inside_words + (not covered[:1].isalnum()) + (not covered[-1:].isalnum())


def in_code_points(text: str, spans: Sequence[Span], utf16: bool) -> list[Span]:
    """Tools count an emoji or a CRLF as one or two. The counting that fits the text best wins.

    If several fit equally, `utf16` says whether the tool counts UTF-16 units.
    """
    problems = [_problem(text, span) for span in spans]
    is_plain = text.isascii() or max(text) <= "\uffff"
    if not spans or (is_plain and "\r" not in text and not any(problems)):
        return list(spans)
    has_quotes = any(span.quote is not None for span in spans)
    edges = np.array([span[:2] for span in spans])
    readings = []
    for widths in _countings(text, utf16, has_quotes):
        borders = offsets_of(widths)
        places = np.searchsorted(borders, edges).clip(0, len(text))
        if (borders[places] == edges).all():
            pairs = zip(places.tolist(), spans, strict=True)
            moved = [span._replace(start=start, end=end) for (start, end), span in pairs]
            if not any(_problem(text, span) for span in moved):
                readings.append(moved)
    if not readings:
        number = next(k for k, problem in enumerate(problems) if problem)
        raise Misplaced(str(problems[number]), number)
    return min(readings, key=lambda moved: sum(_odd_edges(text, span) for span in moved))


def _edges(spans: list[list[Span]], bases: Offsets) -> Array:
    """[spans, 2], counted from the start of the first text."""
    edges = np.array([span[:2] for own in spans for span in own], np.int64).reshape(-1, 2)
    return edges + np.repeat(bases[:-1], list(map(len, spans)))[:, None]


def _tokens(items: list[Labelled], unit: str, bases: Offsets) -> tuple[Array, Array, Array]:
    """Starts, ends, and the places where sentences start. A tool's own tokens are one sentence."""
    texts = [item.text if item.tokens is None else " " * len(item.text) for item in items]
    starts, ends, offsets = _token_edges(unit, texts)
    given = _edges([item.tokens or [] for item in items], bases)
    sentence_starts = np.append(starts[offsets[:-1]], bases[:-1])
    return (
        np.sort(np.append(starts, given[:, 0])),
        np.sort(np.append(ends, given[:, 1])),
        sentence_starts,
    )


def trimmed(text: str, spans: Sequence[Span]) -> list[Span]:
    """Without the white space at their edges, and without those that hold nothing else."""
    kept = []
    for span in spans:
        covered = text[span.start : span.end]
        if covered.strip():
            start = span.end - len(covered.lstrip())
            kept.append(span._replace(start=start, end=span.start + len(covered.rstrip())))
    return kept


def as_batch(items: list[Labelled], unit: str) -> tuple[Batch, Array]:
    """The sentences, of which each text is a document; and each text's number of overlapped spans."""
    text, bases = joined([item.text for item in items], "\n\n")
    spans = [sorted({x[:3] for x in trimmed(item.text, item.spans)}) for item in items]
    edges = _edges(spans, bases)  # type: ignore[arg-type]
    labels = Strings(label for own in spans for _, _, label in own)
    types = Column.from_strings(labels, np.arange(len(labels)))
    kept = without_overlaps([Spans(edges[:, 0], edges[:, 1], types)], types.vocabulary)
    overlapped = np.array(list(map(len, spans)), int) - np.diff(np.searchsorted(kept.starts, bases))

    # Every edge of a span is made an edge of a token.
    starts, ends, sentence_starts = _tokens(items, unit, bases)
    cuts = np.union1d(kept.starts, kept.ends)
    is_inside = np.searchsorted(starts, cuts, "left") > np.searchsorted(ends, cuts, "right")
    starts = np.sort(np.append(starts, cuts[is_inside]))
    ends = np.sort(np.append(ends, cuts[is_inside]))
    firsts = np.searchsorted(starts, kept.starts)
    by_token = Spans(firsts, np.searchsorted(starts, kept.ends), kept.types)
    by_token = by_token.where(by_token.ends > firsts)

    # No sentence ends inside a span.
    borders = np.searchsorted(starts, sentence_starts)
    opened = np.searchsorted(by_token.starts, borders, "left")
    borders = borders[opened == np.searchsorted(by_token.ends, borders, "right")]
    offsets = np.unique(np.concatenate([[0], borders, [len(starts)]])).astype(np.int64)
    words = Column(*intern_spans(codes_of(text), starts, ends))
    documents = (np.searchsorted(bases, starts[offsets[:-1]], "right") - 1).astype(np.int32)
    gold = encode(by_token, offsets, "BIO").between(0, len(starts))
    return Batch((words,), offsets, gold, documents=documents), overlapped
