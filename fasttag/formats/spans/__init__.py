"""Texts with spans, in any shape and way of counting, as tokens with labels."""
