"""A drop-in for sklearn_crfsuite. docs/migration.md lists what differs."""

from fasttag.compat.crfsuite_log import TrainingLog as TrainingLog  # pickles name it here
from fasttag.compat.sklearn.estimator import CRF

__all__ = ["CRF"]
