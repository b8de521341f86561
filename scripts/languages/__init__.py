"""Builds the pipelines of the language packages."""
