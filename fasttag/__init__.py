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
from fasttag.lazy import on_demand

if TYPE_CHECKING:
    from fasttag import lattice
    from fasttag.corpus import Corpus
    from fasttag.evaluation.ambiguity import Ambiguity, ambiguity
    from fasttag.evaluation.bootstrap import Difference, bootstrap
    from fasttag.evaluation.scores import Evaluation, compare, evaluate
    from fasttag.evaluation.spans import SpanScores, score_spans
    from fasttag.explaining import Explanation, explain
    from fasttag.files.chinese import detect_encoding
    from fasttag.helpers.version import __version__ as __version__
    from fasttag.lattice import Beam
    from fasttag.lm.model import LanguageModel, Perplexity
    from fasttag.lm.pinyin import Pinyin
    from fasttag.loading import load
    from fasttag.optim.supervise import Progress
    from fasttag.pipeline import Document, Pipeline, Token
    from fasttag.reading.io import read, read_batches, write
    from fasttag.redacting.redactor import Redactor
    from fasttag.segmenting.crf_segmenter import CRFSegmenter
    from fasttag.segmenting.graph_segmenter import WordGraphSegmenter
    from fasttag.segmenting.segmenter import Segmenter
    from fasttag.streaming.command import tag_files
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
    from fasttag.teaching.interface import teach
    from fasttag.tokenizing.tokenizer import Tokenizer
else:
    __getattr__, __dir__ = on_demand(
        __name__,
        {
            "corpus": "Corpus",
            "evaluation.ambiguity": "Ambiguity ambiguity",
            "evaluation.bootstrap": "Difference bootstrap",
            "evaluation.scores": "Evaluation compare evaluate",
            "evaluation.spans": "SpanScores score_spans",
            "explaining": "Explanation explain",
            "files.chinese": "detect_encoding",
            "helpers.version": "__version__",
            "lattice": "Beam",
            "lm.model": "LanguageModel Perplexity",
            "lm.pinyin": "Pinyin",
            "loading": "load",
            "optim.supervise": "Progress",
            "pipeline": "Document Pipeline Token",
            "reading.io": "read read_batches write",
            "redacting.redactor": "Redactor",
            "segmenting.crf_segmenter": "CRFSegmenter",
            "segmenting.graph_segmenter": "WordGraphSegmenter",
            "segmenting.segmenter": "Segmenter",
            "streaming.command": "tag_files",
            "taggers": "CRF HMM MEMM Baseline Brill ConstraintRules DecisionTree Neural Recognizer Tagger",
            "taggers.entities": "Entity",
            "teaching.interface": "teach",
            "tokenizing.tokenizer": "Tokenizer",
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
    "Redactor",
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
    "tag_files",
    "teach",
    "write",
]
