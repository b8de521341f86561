"""Tagging and training on Spark's DataFrames, for corpora past one machine."""

from fasttag.compat.spark.columns import annotate, cut, tag
from fasttag.compat.spark.training import fit

__all__ = ["annotate", "cut", "fit", "tag"]
