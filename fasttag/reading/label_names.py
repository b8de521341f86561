"""Labels that are numbers, or bare types: gives them names, or says what is missing."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from fasttag.corpus import Column, Strings
from fasttag.corpus.spans import are_span_labels
from fasttag.errors import FormatError
from fasttag.formats.base import Parsed, Request

_NUMBER = re.compile(r"-?[0-9]{1,9}")
_MOST_TYPES = 200


def are_bare_types(counts: Counter[str]) -> bool:
    """Such as O and PER, where O is most of the tokens."""
    types = counts.keys() - {"O"}
    is_bare = all(len(x) > 1 and not re.match(r"[BI][-_]|.*-[BI]$|.*\|", x) for x in types)
    has_outside = 2 * counts["O"] > counts.total()
    return bool(types) and has_outside and is_bare and not are_span_labels(counts)


def label_counts(labels: Column) -> Counter[str]:
    counts = np.bincount(labels.ids, minlength=len(labels.vocabulary)).tolist()
    return +Counter(dict(zip(labels.vocabulary, counts, strict=True)))


class LabelNames:
    """Is shown each block of a file."""

    def __init__(self, request: Request, file_name: str) -> None:
        self._request, self._file_name = request, file_name
        self._counts: Counter[str] = Counter()

    def named(self, parsed: Parsed) -> Parsed:
        labels, names = parsed.batch.labels, self._request.label_names
        if labels is None or len(self._counts) > _MOST_TYPES:
            return parsed
        if not (names and all(map(_NUMBER.fullmatch, labels.vocabulary))):
            self._counts += label_counts(labels)
            return parsed
        for k, label in enumerate(labels.vocabulary):
            if not 0 <= int(label) < len(names):
                place = parsed.place(int(np.argmax(labels.ids == k)))
                problem = f"found the label {label}, but only 0 to {len(names) - 1} have names"
                raise FormatError(f"{place}: {problem}")
        spelled = Strings(names[int(label)] for label in labels.vocabulary)
        batch = replace(parsed.batch, labels=Column.from_strings(spelled, labels.ids))
        return parsed._replace(batch=batch)

    def report(self) -> None:
        if self._counts and all(map(_NUMBER.fullmatch, self._counts)):
            note = "its labels are numbers, so they are plain tags. --label-names gives them names."
        elif self._request.label_names and self._counts and not self._request.predicted:
            note = "its labels are no numbers, so the names that were given for those are not used"
        elif are_bare_types(self._counts) and not self._request.takes_bare_types:
            note = (
                "its types have no B- or I-, so they are plain tags, with no span scores. "
                "`fasttag convert --scheme BIO` makes spans of them."
            )
        else:
            return
        self._request.summary.note(note, self._file_name)
