"""From raw text to tokens and annotations."""

from typing import TYPE_CHECKING

from fasttag.lazy import on_demand

if TYPE_CHECKING:
    from fasttag.text.crf_segmenter import CRFSegmenter
    from fasttag.text.document import Document
    from fasttag.text.graph_segmenter import WordGraphSegmenter
    from fasttag.text.pipeline import Pipeline
    from fasttag.text.segmenter import Segmenter
    from fasttag.text.token import Token
    from fasttag.text.tokenizer import Tokenizer
else:
    __getattr__, __dir__ = on_demand(
        __name__,
        {
            "crf_segmenter": "CRFSegmenter",
            "document": "Document",
            "graph_segmenter": "WordGraphSegmenter",
            "pipeline": "Pipeline",
            "segmenter": "Segmenter",
            "token": "Token",
            "tokenizer": "Tokenizer",
        },
    )

__all__ = [
    "CRFSegmenter",
    "Document",
    "Pipeline",
    "Segmenter",
    "Token",
    "Tokenizer",
    "WordGraphSegmenter",
]
