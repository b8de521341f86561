"""N-gram language models, and what is built on them."""

from typing import TYPE_CHECKING

from fasttag.lazy import on_demand

if TYPE_CHECKING:
    from fasttag.lm.encoding import Detected, detect_encoding
    from fasttag.lm.model import LanguageModel, Perplexity
    from fasttag.lm.pinyin import Pinyin
else:
    __getattr__, __dir__ = on_demand(
        __name__,
        {
            "encoding": "Detected detect_encoding",
            "model": "LanguageModel Perplexity",
            "pinyin": "Pinyin",
        },
    )

__all__ = ["Detected", "LanguageModel", "Perplexity", "Pinyin", "detect_encoding"]
