"""The taggers. To add one, write its class in a file here and list it in registry.py."""

from typing import TYPE_CHECKING

from fasttag.lazy import on_demand

if TYPE_CHECKING:
    from fasttag.taggers.base import Tagger
    from fasttag.taggers.baseline import Baseline
    from fasttag.taggers.brill import Brill
    from fasttag.taggers.crf import CRF
    from fasttag.taggers.hmm import HMM
    from fasttag.taggers.memm import MEMM
    from fasttag.taggers.neural import Neural
    from fasttag.taggers.registry import TAGGERS
    from fasttag.taggers.rules import ConstraintRules, Recognizer
    from fasttag.taggers.tree import DecisionTree
else:
    __getattr__, __dir__ = on_demand(
        __name__,
        {
            "base": "Tagger",
            "baseline": "Baseline",
            "brill": "Brill",
            "crf": "CRF",
            "hmm": "HMM",
            "memm": "MEMM",
            "neural": "Neural",
            "registry": "TAGGERS",
            "rules": "ConstraintRules Recognizer",
            "tree": "DecisionTree",
        },
    )

__all__ = [
    "CRF",
    "HMM",
    "MEMM",
    "TAGGERS",
    "Baseline",
    "Brill",
    "ConstraintRules",
    "DecisionTree",
    "Neural",
    "Recognizer",
    "Tagger",
]
