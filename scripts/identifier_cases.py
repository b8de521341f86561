"""Model-labelled sentences with contact details and account numbers, in many countries' formats."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import fasttag
from fasttag.taggers.rules.identifiers import IDENTIFIERS

_MARKED = re.compile(r"\{([A-Z]+) ([^{}]+)\}")


def cases() -> Iterator[tuple[str, list[tuple[str, int, int]]]]:
    """Each sentence with its spans."""
    for line in Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines():
        spans = []
        while mark := _MARKED.search(line):
            spans.append((mark[1], mark.start(), mark.start() + len(mark[2])))
            line = line[: mark.start()] + mark[2] + line[mark.end() :]
        yield line, spans


def hidden_by_type() -> tuple[Counter[str], Counter[str], list[str]]:
    """How many spans their own pattern hides whole, how many there are, and the missed ones."""
    redactors = {kind: fasttag.Redactor(types=[kind], replace="mask") for kind in IDENTIFIERS}
    hidden: Counter[str] = Counter()
    totals: Counter[str] = Counter()
    missed = []
    for text, spans in cases():
        for kind, start, end in spans:
            totals[kind] += 1
            if set(redactors[kind](text)[start:end]) == {"█"}:
                hidden[kind] += 1
            else:
                missed.append(text[start:end])
    return hidden, totals, missed
