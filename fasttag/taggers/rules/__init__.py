"""Taggers that people write: lists and patterns for entities, and rules over candidate labels."""

from typing import TYPE_CHECKING

from fasttag.lazy import on_demand

if TYPE_CHECKING:
    from fasttag.taggers.rules.constraint_tagger import ConstraintRules
    from fasttag.taggers.rules.recognizer import Recognizer
else:
    __getattr__, __dir__ = on_demand(
        __name__, {"constraint_tagger": "ConstraintRules", "recognizer": "Recognizer"}
    )

__all__ = ["ConstraintRules", "Recognizer"]
