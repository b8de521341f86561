"""Decoders for scores from any model: arrays in, arrays out.

Scores are in log space, and minus infinity forbids. `emissions` is [T, N], for T tokens and N
labels. With `lengths`, it holds several sentences end to end, and each score that is returned
becomes an array with one entry a sentence. A sentence with no legal path raises NoPathError.
"""

from fasttag.lattice.beam import Beam
from fasttag.lattice.first_order import CRFGradient, crf_gradient, forward_backward, viterbi
from fasttag.lattice.general import Candidates, beam_search, forward_backward2, nbest, viterbi2

__all__ = [
    "Beam",
    "CRFGradient",
    "Candidates",
    "beam_search",
    "crf_gradient",
    "forward_backward",
    "forward_backward2",
    "nbest",
    "viterbi",
    "viterbi2",
]
