"""A drop-in for jieba, on fasttag's models. Their word standard differs from jieba's."""

from typing import Any

from fasttag.compat.jieba import posseg
from fasttag.compat.jieba.tokenizer import Tokenizer, dt, logger

__all__ = ["Tokenizer", "add_word", "cut", "cut_for_search", "del_word", "dt", "initialize", "lcut"]
__all__ += ["lcut_for_search", "load_userdict", "posseg", "setLogLevel", "suggest_freq", "tokenize"]
__all__ += ["get_FREQ", "set_dictionary"]

add_word = dt.add_word
cut = dt.cut
cut_for_search = dt.cut_for_search
del_word = dt.del_word
initialize = dt.initialize
lcut = dt.lcut
lcut_for_search = dt.lcut_for_search
load_userdict = dt.load_userdict
set_dictionary = dt.set_dictionary
suggest_freq = dt.suggest_freq
tokenize = dt.tokenize


def get_FREQ(k: str, d: Any = None) -> Any:
    """Look up a word's frequency.

    Args:
        k: The word.
        d: What to return if it is unknown.

    Returns:
        Its frequency in the user's dictionary, or else in the model.

    Example:
        >>> from fasttag.compat import jieba
        >>> jieba.get_FREQ("我们") > 1000
        True
    """
    return dt.FREQ.get(k, d)


def setLogLevel(log_level: int | str) -> None:
    """Choose whether to print the note on the default model's terms.

    Args:
        log_level: Any level above `logging.DEBUG` hides it.

    Example:
        >>> from fasttag.compat import jieba
        >>> jieba.setLogLevel(20)
    """
    logger.setLevel(log_level)
