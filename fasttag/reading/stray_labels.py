"""Notices a mistyped label among span labels, which would turn off all that spans allow."""

import warnings

import numpy as np

from fasttag.corpus.spans import are_span_labels, is_span_label, letter_first
from fasttag.formats.base import Parsed

_MOST_STRAYS = 5


class StrayLabels:
    """Is shown each block of a file."""

    def __init__(self) -> None:
        self._places: dict[str, str] = {}  # of the first of each label that marks no span
        self._span_labels: set[str] = set()
        self._stray_tokens = 0
        self._span_tokens = 0

    def look_at(self, parsed: Parsed) -> None:
        if parsed.batch.labels is None or len(self._places) > _MOST_STRAYS:
            return
        ids, names = parsed.batch.labels
        counts = np.bincount(ids, minlength=len(names)).tolist()
        for number, (name, spelled) in enumerate(zip(names, letter_first(names), strict=True)):
            if is_span_label(spelled):
                self._span_labels.add(name)
                self._span_tokens += counts[number]
            # ? and A|B are the labels of partly labelled data.
            elif (
                counts[number]
                and name != "?"
                and "|" not in name
                and len(self._places) <= _MOST_STRAYS
            ):
                # A zero for every O is as much a slip as one zero is.
                self._stray_tokens += counts[number] * (name not in ("0", "o"))
                self._places.setdefault(name, parsed.place(int(np.argmax(ids == number))))

    def report(self) -> None:
        has_types = any(len(label) > 2 for label in self._span_labels)
        are_few = 0 < len(self._places) <= _MOST_STRAYS and self._stray_tokens < self._span_tokens
        if are_few and has_types and are_span_labels(self._span_labels):
            strays = "; ".join(f"{place}: {label!r}" for label, place in self._places.items())
            warnings.warn(
                f"{strays} is no span label such as B-PER or O, as the others are. Until it is "
                "corrected, the labels are plain tags, with no span scores or constraints.",
                stacklevel=2,
            )
