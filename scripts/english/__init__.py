"""Builds the English models: a transformer learns from labelled corpora and labels text for them."""
