"""N-gram language models, and what is built on them."""

from fasttag.lm.encoding import Detected, detect_encoding
from fasttag.lm.model import LanguageModel, Perplexity
from fasttag.lm.pinyin import Pinyin

__all__ = ["Detected", "LanguageModel", "Perplexity", "Pinyin", "detect_encoding"]
