"""Taggers that people write: lists and patterns for entities, and rules over candidate labels."""

from fasttag.taggers.rules.constraint_tagger import ConstraintRules
from fasttag.taggers.rules.recognizer import Recognizer

__all__ = ["ConstraintRules", "Recognizer"]
