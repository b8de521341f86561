"""Lets a peer start as it would if it were installed alone.

spaCy and NLTK import some large libraries whenever they find them, and our environment has those
for other work. That would add seconds and hundreds of megabytes to the peer's process.
"""

import sys
from types import ModuleType

_OPTIONAL_LIBRARIES = ["torch", "scipy", "sklearn"]
_PARTS_OF_SPACY = ["spacy", "spacy-legacy", "spacy-loggers", "srsly", "thinc"]


def hide_optional_libraries() -> None:
    """For the rest of this process, importing one of them raises an ImportError."""
    sys.modules.update(dict.fromkeys(_OPTIONAL_LIBRARIES))


def spacy_alone() -> ModuleType:
    """Import spaCy without those libraries, and without the plug-ins of other packages."""
    hide_optional_libraries()
    from importlib.metadata import EntryPoints, distribution

    import catalogue

    own_plugins = [x for name in _PARTS_OF_SPACY for x in distribution(name).entry_points]
    catalogue.AVAILABLE_ENTRY_POINTS = EntryPoints(own_plugins)
    import spacy

    return spacy
