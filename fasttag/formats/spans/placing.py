"""Spans that models write: in word pieces, or as strings without offsets."""

import re
from collections.abc import Iterator, Sequence

from fasttag.formats.spans.counting import Text
from fasttag.formats.spans.shapes import UNPLACED, Span
from fasttag.strings.scripts import UNSPACED
from fasttag.tokenizing.fixed_units import token_edges

_PREFIXED = re.compile(r"([BIESLU])[-_](.+)", re.DOTALL)
_PIECE_MARK = re.compile(r"\A(?:##|[▁Ġ ])")
_NEEDS_NO_SPACE = f"[{UNSPACED}\uac00-\ud7af]"  # Korean particles touch their words


def has_prefixes(spans: Sequence[Span]) -> bool:
    """Whether the labels are those of tokens, such as B-PER. E-MAIL alone is a type."""
    if spans and spans[0].label != "O" and spans[0].label[1:2] not in ("-", "_"):
        return False
    matches = [_PREFIXED.fullmatch(span.label) for span in spans if span.label != "O"]
    return all(matches) and any(match and match[1] in "BI" for match in matches)


def in_order(text: str, pieces: Sequence[Span]) -> list[Span]:
    """Tokens or word pieces without offsets, each after the one before it, where it is found."""
    spans, done = [], 0
    for piece in pieces:
        if piece.start == UNPLACED and (word := _PIECE_MARK.sub("", piece.quote or "")):
            opening = "" if str(piece.quote).startswith("##") else f"(?<![^\\W{UNSPACED}])"
            opening = "" if re.match(f"\\W|{_NEEDS_NO_SPACE}", word) else opening
            pattern = re.compile(opening + r"\s*".join(map(re.escape, word.split())), re.IGNORECASE)
            if found := pattern.search(text, done):
                piece = Span(*found.span(), piece.label)
                done = found.end()
        spans.append(piece)
    return spans


def joined_pieces(text: Text, pieces: Sequence[Span], grows: bool) -> list[Span]:
    """Whole spans, without their prefixes. If they `grow`, each takes in the rest of its words."""
    spans = [piece for piece in pieces if piece.start == UNPLACED and piece.label != "O"]
    is_prefixed, is_open = has_prefixes(pieces), False
    for piece in sorted((x for x in pieces if x.start != UNPLACED), key=lambda x: x.start):
        prefix, kind = (piece.label[0], piece.label[2:]) if is_prefixed else ("S", piece.label)
        start, end = piece.start, piece.end
        is_within = grows and 0 <= start < end <= len(text.text)
        while is_within and text.text[start].isspace() and start + 1 < end:
            start += 1
        if piece.label == "O":
            is_open = False
        elif is_within and spans and start < spans[-1].end:
            spans[-1] = spans[-1]._replace(end=max(end, spans[-1].end))
        else:
            goes_on = is_open and prefix in "IEL" and kind == spans[-1].label
            if goes_on and not text.text[spans[-1].end : start].strip():
                start = spans.pop().start
            while is_within and text.is_inside_word(start):
                start -= 1
            while is_within and text.is_inside_word(end):
                end += 1
            spans.append(Span(start, end, kind))
            is_open = prefix in "BI"
    return spans


def _places_of(words: tuple[str, ...], text: str) -> Iterator[tuple[int, int]]:
    """With any white space between them. Places may overlap."""
    pattern = re.compile(r"\s+".join(map(re.escape, words)))
    found = pattern.search(text) if words else None
    while found:
        yield found.span()
        found = pattern.search(text, found.start() + 1)


def occurrences(text: str, quoted: Sequence[Span]) -> tuple[list[Span], int]:
    """Of each string as whole tokens, the longest first; and how many are not in the text."""
    starts, ends = (set(edges.tolist()) for edges in token_edges("word", [text])[:2])
    ends |= {end - 1 for end in ends if text[end - 1] == "."}  # an abbreviation's stop is optional
    for character in re.finditer(_NEEDS_NO_SPACE, text):
        starts.update(character.span())
        ends.update(character.span())
    labels: dict[tuple[str, ...], list[str]] = {}
    for span in quoted:
        labels.setdefault(tuple(str(span.quote).split()), []).append(span.label)
    is_taken, spans, missing = bytearray(len(text)), [], 0
    for words in sorted(labels, key=lambda words: -len(" ".join(words))):
        places = _places_of(words, text)
        whole = [(start, end) for start, end in places if start in starts and end in ends]
        missing += not whole
        for start, end in whole:
            if is_taken.find(1, start, end) < 0:
                is_taken[start:end] = b"\1" * (end - start)
                spans += [Span(start, end, label) for label in labels[words]]
    return spans, missing
