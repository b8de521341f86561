"""Scorers for scikit-learn's searches, as in `GridSearchCV(CRF(), grid, scoring=flat_accuracy)`."""

from fasttag.compat.sklearn import metrics
from fasttag.helpers.extras import optional

__all__ = ["flat_accuracy", "sequence_accuracy"]

_make_scorer = optional("sklearn.metrics", "fasttag.compat.sklearn", "scikit-learn").make_scorer
flat_accuracy = _make_scorer(metrics.flat_accuracy_score)
sequence_accuracy = _make_scorer(metrics.sequence_accuracy_score)
