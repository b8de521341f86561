"""Runs the patterns on a text."""

from collections.abc import Collection

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.corpus.spans import Spans, without_overlaps
from fasttag.helpers import Ids
from fasttag.taggers.rules.identifiers.accounts import ibans
from fasttag.taggers.rules.identifiers.characters import PlainText
from fasttag.taggers.rules.identifiers.internet import addresses, ip_addresses
from fasttag.taggers.rules.identifiers.numbers import numbers
from fasttag.taggers.rules.ready_patterns import IDENTIFIERS


def find_identifiers(codes: Ids, types: Collection[str]) -> Spans:
    """Among these characters. They may overlap, as a URL does an address inside it."""
    plain = PlainText.of(codes)
    surer = [*addresses(plain), *ip_addresses(plain), *ibans(plain)]
    matches = [*surer, *numbers(plain)]
    starts, ends = (np.array([x[k] for x in matches], np.int64) for k in (0, 1))
    names = Vocabulary(IDENTIFIERS)
    spans = Spans(starts, ends, Column(names.find_all(Strings(x[2] for x in matches)), names))
    # The digits of an IP address or an IBAN are no telephone number, whether or not it is wanted.
    numbered = np.arange(len(starts))
    has_digits = (numbered < len(surer)) & (spans.types.ids > names.id_of("URL"))
    taken = without_overlaps([spans.where(has_digits)], names)
    order = np.argsort(starts, kind="stable")
    spans = spans.where(order)
    is_kept = (order < len(surer)) | ~_lie_within(spans, taken)
    spans = spans.where(is_kept & np.array([x in types for x in names])[spans.types.ids])
    if plain.places is None:
        return spans
    return spans._replace(starts=plain.places[spans.starts], ends=plain.places[spans.ends - 1] + 1)


def _lie_within(spans: Spans, others: Spans) -> np.ndarray:
    """`others` are in order and apart."""
    before = np.searchsorted(others.starts, spans.starts, "right")
    return spans.ends <= np.append(0, others.ends)[before]
