"""Every tagger that is trained on a corpus."""

from fasttag.taggers.base import Tagger
from fasttag.taggers.baseline import Baseline
from fasttag.taggers.brill import Brill
from fasttag.taggers.crf import CRF
from fasttag.taggers.hmm import HMM
from fasttag.taggers.memm import MEMM
from fasttag.taggers.neural import Neural
from fasttag.taggers.tree import DecisionTree

# What `fasttag train -a NAME` makes: a class, and the options that the name implies.
TAGGERS: dict[str, tuple[type[Tagger], dict[str, object]]] = {
    "crf": (CRF, {}),
    "hmm1": (HMM, {"order": 1}),
    "hmm2": (HMM, {"order": 2}),
    "memm": (MEMM, {}),
    "brill": (Brill, {}),
    "baseline": (Baseline, {}),
    "tree": (DecisionTree, {}),
    "neural": (Neural, {}),
}
