"""A drop-in for python-crfsuite. docs/migration.md lists what differs."""

from fasttag.compat.pycrfsuite.items import ItemSequence
from fasttag.compat.pycrfsuite.tagger import Tagger
from fasttag.compat.pycrfsuite.trainer import BaseTrainer, Trainer

__all__ = ["CRFSUITE_VERSION", "BaseTrainer", "ItemSequence", "Tagger", "Trainer"]

CRFSUITE_VERSION = "0.12.2"  # whose model files it reads and writes
