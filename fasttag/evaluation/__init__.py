"""Scores for a tagger's output, and reports on them."""
