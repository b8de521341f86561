"""Finds contact details and account numbers among characters, in linear time."""

from fasttag.taggers.rules.identifiers.finding import IDENTIFIERS, find_identifiers
from fasttag.taggers.rules.identifiers.tokens import identifiers_in_tokens

__all__ = ["IDENTIFIERS", "find_identifiers", "identifiers_in_tokens"]
