"""From raw text to tokens and annotations."""

from fasttag.text.crf_segmenter import CRFSegmenter
from fasttag.text.document import Document
from fasttag.text.graph_segmenter import WordGraphSegmenter
from fasttag.text.pipeline import Pipeline
from fasttag.text.segmenter import Segmenter
from fasttag.text.token import Token
from fasttag.text.tokenizer import Tokenizer

__all__ = [
    "CRFSegmenter",
    "Document",
    "Pipeline",
    "Segmenter",
    "Token",
    "Tokenizer",
    "WordGraphSegmenter",
]
