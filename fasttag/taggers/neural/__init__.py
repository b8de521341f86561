"""The neural tagger."""

from fasttag.taggers.neural.tagger import Neural

__all__ = ["Neural"]
