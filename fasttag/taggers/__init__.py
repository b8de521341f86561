"""The taggers. To add one, write its class in a file here and list it in TAGGERS."""

from fasttag.taggers.base import Tagger
from fasttag.taggers.crf import CRF

__all__ = ["CRF", "TAGGERS", "Tagger"]

# What `fasttag train -a NAME` makes: a class, and the options that the name implies.
TAGGERS: dict[str, tuple[type[Tagger], dict[str, object]]] = {
    "crf": (CRF, {}),
}
