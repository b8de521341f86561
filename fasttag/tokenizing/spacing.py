"""Guesses the spaces of a treebank that does not mark them."""

import unicodedata
import warnings
from dataclasses import replace

import numpy as np

from fasttag.corpus.treebank import Treebank
from fasttag.strings.codes import codes_of
from fasttag.tokenizing.gaps import is_stop

# How Unicode's names for their characters start.
_SCRIPTS_WITHOUT_SPACES = (
    "CJK",
    "HIRAGANA",
    "KATAKANA",
    "IDEOGRAPHIC",
    "FULLWIDTH",
    "THAI",
    "LAO",
    "KHMER",
    "MYANMAR",
)


def _is_unspaced(character: str) -> bool:
    return unicodedata.name(character, "").startswith(_SCRIPTS_WITHOUT_SPACES)


def _clings_to_previous(token: str) -> bool:
    is_closing = token in list(",;:%،؛") or unicodedata.category(token[0]) in ("Pe", "Pf")
    return is_closing or bool(is_stop(codes_of(token)).all()) or _is_unspaced(token[0])


def _clings_to_next(token: str) -> bool:
    is_opening = token in ("¿", "¡") or unicodedata.category(token[-1]) in ("Ps", "Pi")
    return is_opening or _is_unspaced(token[-1])


def with_spacing(treebank: Treebank) -> Treebank:
    """The same treebank, unless a space follows every token. Real text is not like that."""
    if not treebank.space_after.all():
        return treebank
    ids, forms = treebank.tokens
    touches = np.array(list(map(_clings_to_next, forms)))[ids]
    touches[:-1] |= np.array(list(map(_clings_to_previous, forms)))[ids[1:]]
    if touches.any():
        warnings.warn(
            "the treebank has no `# text` or SpaceAfter=No that shows which tokens touch, "
            "so its spaces are guessed from its punctuation and its script",
            stacklevel=4,
        )
    return replace(treebank, space_after=~touches)
