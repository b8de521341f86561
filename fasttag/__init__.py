"""fasttag: fast sequence tagging on a CPU."""

try:
    from fasttag import _kernels as _kernels
except ImportError as error:
    raise ImportError(
        "fasttag's native modules are not built. In its checkout, run: pip install -e ."
    ) from error

from typing import TYPE_CHECKING

from fasttag import _moved as _moved
from fasttag.errors import FasttagError, FormatError, LimitError, ModelError, NoPathError
from fasttag.helpers.version import __version__ as __version__
from fasttag.lazy import on_demand

if TYPE_CHECKING:
    from fasttag import lattice
    from fasttag.corpus import Corpus
    from fasttag.corpus.io import read, read_batches, write
    from fasttag.evaluation.ambiguity import Ambiguity, ambiguity
    from fasttag.evaluation.bootstrap import Difference, bootstrap
    from fasttag.evaluation.scores import Evaluation, compare, evaluate
    from fasttag.evaluation.spans import SpanScores, score_spans
    from fasttag.explaining import Explanation, explain
    from fasttag.lattice import Beam
    from fasttag.lm import LanguageModel, Perplexity, Pinyin, detect_encoding
    from fasttag.loading import load
    from fasttag.optim.supervise import Progress
    from fasttag.taggers import (
        CRF,
        HMM,
        MEMM,
        Baseline,
        Brill,
        ConstraintRules,
        DecisionTree,
        Neural,
        Recognizer,
        Tagger,
    )
    from fasttag.taggers.entities import Entity
    from fasttag.text import (
        CRFSegmenter,
        Document,
        Pipeline,
        Segmenter,
        Token,
        Tokenizer,
        WordGraphSegmenter,
    )
else:
    __getattr__, __dir__ = on_demand(
        __name__,
        {
            "corpus": "Corpus",
            "corpus.io": "read read_batches write",
            "evaluation.ambiguity": "Ambiguity ambiguity",
            "evaluation.bootstrap": "Difference bootstrap",
            "evaluation.scores": "Evaluation compare evaluate",
            "evaluation.spans": "SpanScores score_spans",
            "explaining": "Explanation explain",
            "lattice": "Beam",
            "lm": "LanguageModel Perplexity Pinyin detect_encoding",
            "loading": "load",
            "optim.supervise": "Progress",
            "taggers": "CRF HMM MEMM Baseline Brill ConstraintRules DecisionTree Neural Recognizer Tagger",
            "taggers.entities": "Entity",
            "text": "CRFSegmenter Document Pipeline Segmenter Token Tokenizer WordGraphSegmenter",
        },
    )

__all__ = [
    "CRF",
    "HMM",
    "MEMM",
    "Ambiguity",
    "Baseline",
    "Beam",
    "Brill",
    "CRFSegmenter",
    "ConstraintRules",
    "Corpus",
    "DecisionTree",
    "Difference",
    "Document",
    "Entity",
    "Evaluation",
    "Explanation",
    "FasttagError",
    "FormatError",
    "LanguageModel",
    "LimitError",
    "ModelError",
    "Neural",
    "NoPathError",
    "Perplexity",
    "Pinyin",
    "Pipeline",
    "Progress",
    "Recognizer",
    "Segmenter",
    "SpanScores",
    "Tagger",
    "Token",
    "Tokenizer",
    "WordGraphSegmenter",
    "ambiguity",
    "bootstrap",
    "compare",
    "detect_encoding",
    "evaluate",
    "explain",
    "lattice",
    "load",
    "read",
    "read_batches",
    "score_spans",
    "write",
]
