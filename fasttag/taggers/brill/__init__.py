"""Transformation-based learning."""

from fasttag.taggers.brill.tagger import Brill

__all__ = ["Brill"]
