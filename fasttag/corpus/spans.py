"""Spans, and the schemes that write them as a label for each token."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fasttag._constants import BEGIN, END, INSIDE, OUTSIDE, SINGLE
from fasttag.corpus.native import find_spans, overlapped
from fasttag.corpus.native import spans_in as spans_in
from fasttag.errors import FasttagError
from fasttag.helpers import Array, Ids, Mask, Offsets, ranges
from fasttag.strings.column import Column
from fasttag.strings.native import Strings, Vocabulary

# Each scheme's prefixes for a span's first, inner, last and only token.
SCHEMES = {
    "IO": "IIII",
    "IOB1": "IIII",
    "BIO": "BIIB",
    "BIOES": "BIES",
    "BILOU": "BILU",
    "BMES": "BMES",
}
_ROLES = {
    "O": OUTSIDE,
    "B": BEGIN,
    "I": INSIDE,
    "M": INSIDE,
    "E": END,
    "L": END,
    "S": SINGLE,
    "U": SINGLE,
}
_LABEL = re.compile(r"O|[BIMELSU]([-_].+)?", re.DOTALL)
_USUAL_SPELLING = "{letter}-{kind}"
_LETTER_LAST = re.compile(r".+-[BIMELSU]", re.DOTALL)


class Spans(NamedTuple):
    """Tokens [starts, ends) of a corpus, in order and apart."""

    starts: Array
    ends: Array
    types: Column

    def where(self, kept: Array) -> Spans:
        kept = np.flatnonzero(kept) if kept.dtype == bool else kept  # a mask is slow three times
        types = self.types._replace(ids=self.types.ids[kept])
        return Spans(self.starts[kept], self.ends[kept], types)

    def overlapped_by(self, others: Spans) -> Mask:
        return overlapped(self.starts, self.ends, others.starts, others.ends)

    def by_token(self, tokens: int, values: Array) -> Ids:
        """Each token's span's value, or -1."""
        result = np.full(tokens, -1, np.int32)
        result[ranges(self.starts, self.ends)[1]] = np.repeat(values, self.ends - self.starts)
        return result


def has_letter_last(labels: Iterable[str]) -> bool:
    """As in LOC-B. Tags such as NN-S are told from those by having no B, or no O or I."""
    names = set(labels)
    if all(map(_LABEL.fullmatch, names)):
        return False
    letters = {name[-1] for name in names if name == "O" or _LETTER_LAST.fullmatch(name)}
    return bool(letters & set("BSU")) and ("O" in letters or {"B", "I"} <= letters)


def letter_first(labels: Iterable[str]) -> list[str]:
    """The labels, with LOC-B or B_LOC spelled B-LOC."""
    names = list(labels)
    if not has_letter_last(names):
        return [f"{x[0]}-{x[2:]}" if x[1:2] == "_" and _LABEL.fullmatch(x) else x for x in names]
    return [f"{x[-1]}-{x[:-2]}" if _LETTER_LAST.fullmatch(x) else x for x in names]


def is_span_label(label: str) -> bool:
    return bool(_LABEL.fullmatch(label))


def are_span_labels(labels: Iterable[str]) -> bool:
    """Tags such as NOUN are not; nor are bare letters, unless they are a scheme's own."""
    names = set(letter_first(labels))
    if not all(map(_LABEL.fullmatch, names)):
        return False
    bare = {name for name in names if len(name) == 1} - {"O"}
    if not bare:
        return bool(names - {"O"})
    fits = any(bare <= set(prefixes) for prefixes in SCHEMES.values())
    return fits and "B" in bare and len(bare) > 1 and bare | {"O"} >= names


def _roles_and_types(names: Vocabulary) -> tuple[Array, Column]:
    labels = letter_first(names)
    for label in (label for label in labels if not _LABEL.fullmatch(label)):
        raise FasttagError(
            f"found the label {label!r}, but expected span labels such as B-PER or O"
        )
    types = Strings(label[2:] for label in labels)
    roles = np.array([_ROLES[label[0]] for label in labels], np.int8)
    return roles, Column.from_strings(types, np.arange(len(types)))


def types_of(names: Vocabulary) -> Vocabulary:
    """As `decode` numbers them."""
    return _roles_and_types(names)[1].vocabulary


def meanings_of(names: Vocabulary) -> dict[str, tuple[int, str]]:
    """Each label's role and type."""
    roles, types = _roles_and_types(names)
    return dict(
        zip(names, zip(roles.tolist(), types.vocabulary.take(types.ids), strict=True), strict=True)
    )


def decode(labels: Column, offsets: Offsets, strict: str | None = None) -> Spans:
    """Read any scheme as conlleval does; or only the spans that are well formed in `strict`."""
    roles, types = _roles_and_types(labels.vocabulary)
    starts, ends, touches = find_spans(labels.ids, offsets, roles, types.ids)
    firsts = labels.ids.take(starts)
    spans = Spans(starts, ends, Column(types.ids.take(firsts), types.vocabulary))
    if strict is None:
        return spans
    opening = roles.take(firsts)
    if strict in ("IO", "IOB1"):
        return spans.where((opening != BEGIN) | touches)
    if strict == "BIO":
        return spans.where(opening == BEGIN)
    closing = roles.take(labels.ids.take(ends - 1))
    return spans.where(((opening == BEGIN) & (closing == END)) | (opening == SINGLE))


def scheme_of(labels: Column, offsets: Offsets | None = None) -> str | None:
    """None if these are no span labels. Without `offsets`, IOB1 is taken for BIO."""
    if not are_span_labels(labels.vocabulary):
        return None
    prefixes = {label[0] for label in letter_first(labels.vocabulary)}
    for scheme, telling in {"BMES": "M", "BILOU": "LU", "BIOES": "ES"}.items():
        if prefixes & set(telling):
            return "BMES" if scheme == "BIOES" and not prefixes & set("IO") else scheme
    if "B" not in prefixes:
        return "IO"
    return "IOB1" if offsets is not None and iob1_lead(labels, offsets) > 0 else "BIO"


def iob1_lead(labels: Column, offsets: Offsets) -> int:
    """How many more spans are well formed as IOB1 than as BIO."""
    as_iob1, as_bio = (len(decode(labels, offsets, scheme).starts) for scheme in ("IOB1", "BIO"))
    return as_iob1 - as_bio


def spelling_of(labels: Iterable[str]) -> str:
    """How these labels join a letter and a type, as a format."""
    names = list(labels)
    if has_letter_last(names):
        return "{kind}-{letter}"
    return "{letter}_{kind}" if {x[1] for x in names if len(x) > 1} == {"_"} else _USUAL_SPELLING


def label_of(letter: str, kind: str, spelling: str) -> str:
    return spelling.format(letter=letter, kind=kind) if kind else letter


def encode(spans: Spans, offsets: Offsets, scheme: str, spelling: str = _USUAL_SPELLING) -> Column:
    """The vocabulary has every label that these types could need, used or not."""
    prefixes = SCHEMES[scheme] + "B" * (scheme == "IOB1")
    kinds = spans.types.vocabulary
    names = Strings(["O", *(label_of(x, kind, spelling) for kind in kinds for x in prefixes)])
    base = 1 + len(prefixes) * spans.types.ids
    ids = spans.by_token(offsets[-1], base + 1).clip(0)
    ids[spans.ends - 1] = base + 2
    ids[spans.starts] = base + 3 * (spans.ends - spans.starts == 1)
    if scheme == "IOB1":
        touching = (spans.starts[1:] == spans.ends[:-1]) & (np.diff(base) == 0)
        touching &= ~np.isin(spans.starts[1:], offsets)
        ids[spans.starts[1:][touching]] = base[1:][touching] + 4
    return Column.from_strings(names, ids)


def recoded(labels: Column, offsets: Offsets, scheme: str) -> Column:
    return encode(decode(labels, offsets), offsets, scheme, spelling_of(labels.vocabulary))


def character_labels(words: Offsets) -> Column:
    """B, M, E or S for each character of the words between these offsets."""
    words = np.unique(words)
    labels = np.full(words[-1], 2, np.int32)
    labels[words[1:] - 1] = 1
    labels[words[:-1]] = 3 * (np.diff(words) == 1)
    return Column(labels, Vocabulary("BEMS"))


def complete_labels(labels: Iterable[str], scheme: str) -> set[str]:
    """With every label that a span of one of their types can need."""
    names = set(labels)
    kinds = {name[2:] for name in letter_first(names) if name != "O"}
    spelling = spelling_of(names)
    prefixes = SCHEMES[scheme] + "B" * (scheme == "IOB1")
    return names | {label_of(prefix, kind, spelling) for kind in kinds for prefix in prefixes}


def illegal_moves(labels: Vocabulary, scheme: str) -> Mask:
    """[N + 1, N + 1], where the last stands for the border of the sentence."""
    roles, types = _roles_and_types(labels)
    role = np.append(roles, np.int8(OUTSIDE))
    kind = np.append(types.ids, np.int32(-1))
    is_open = ((role == BEGIN) | (role == INSIDE))[:, None]
    joins = is_open & (kind[:, None] == kind)
    if scheme in ("IO", "IOB1"):
        return (role == BEGIN) & ~joins
    continues = (role == INSIDE) | (role == END)
    return (continues & ~joins) | (is_open & ~continues & (scheme != "BIO"))


def without_overlaps(parts: list[Spans], types: Vocabulary) -> Spans:
    """The leftmost wins, then the longest, then the one from the earlier part."""
    starts, ends = (np.concatenate([part[k] for part in parts]) for k in (0, 1))
    kinds = np.concatenate([part.types.ids_in(types) for part in parts])
    spans = Spans(starts, ends, Column(kinds, types)).where(np.lexsort((-ends, starts)))
    kept = np.ones(len(starts), bool)
    clashes = np.flatnonzero(spans.starts[1:] < np.maximum.accumulate(spans.ends)[:-1])
    free = 0
    for k in np.union1d(clashes, clashes + 1).tolist():
        kept[k] = spans.starts[k] >= free
        free = spans.ends[k] if kept[k] else free
    return spans.where(kept)
