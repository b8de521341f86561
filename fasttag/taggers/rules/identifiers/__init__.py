"""Finds contact details and account numbers among characters, in linear time."""

from fasttag.taggers.rules.identifiers.finding import find_identifiers
from fasttag.taggers.rules.identifiers.tokens import identifiers_in_tokens
from fasttag.taggers.rules.ready_patterns import IDENTIFIERS

__all__ = ["IDENTIFIERS", "find_identifiers", "identifiers_in_tokens"]
