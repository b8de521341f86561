"""A drop-in for jieba, on fasttag's models. Their word standard differs from jieba's."""

from fasttag.compat.jieba import posseg
from fasttag.compat.jieba.tokenizer import Tokenizer, dt

__all__ = ["Tokenizer", "add_word", "cut", "cut_for_search", "del_word", "dt", "initialize", "lcut"]
__all__ += ["lcut_for_search", "load_userdict", "posseg", "setLogLevel", "suggest_freq", "tokenize"]

add_word = dt.add_word
cut = dt.cut
cut_for_search = dt.cut_for_search
del_word = dt.del_word
initialize = dt.initialize
lcut = dt.lcut
lcut_for_search = dt.lcut_for_search
load_userdict = dt.load_userdict
suggest_freq = dt.suggest_freq
tokenize = dt.tokenize


def setLogLevel(log_level: int) -> None:
    """Do nothing, since nothing is logged.

    Args:
        log_level: Accepted as in jieba, and ignored.

    Example:
        >>> from fasttag.compat import jieba
        >>> jieba.setLogLevel(20)
    """
