"""The decision-tree tagger."""

from fasttag.taggers.tree.tagger import DecisionTree

__all__ = ["DecisionTree"]
