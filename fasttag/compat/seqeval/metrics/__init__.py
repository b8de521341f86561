"""A drop-in for seqeval.metrics."""

from fasttag.compat.seqeval.metrics import sequence_labeling, v1
from fasttag.compat.seqeval.metrics.functions import (
    accuracy_score,
    check_consistent_length,
    classification_report,
    f1_score,
    performance_measure,
    precision_recall_fscore_support,
    precision_score,
    recall_score,
    unique_labels,
)

__all__ = ["accuracy_score", "classification_report", "f1_score", "performance_measure"]
__all__ += ["precision_recall_fscore_support", "precision_score", "recall_score"]
__all__ += ["check_consistent_length", "sequence_labeling", "unique_labels", "v1"]
