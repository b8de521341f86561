"""The linear-chain conditional random field."""

from fasttag.taggers.crf.tagger import CRF

__all__ = ["CRF"]
