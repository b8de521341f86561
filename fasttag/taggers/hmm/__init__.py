"""Hidden Markov models of first and second order."""

from fasttag.taggers.hmm.tagger import HMM

__all__ = ["HMM"]
