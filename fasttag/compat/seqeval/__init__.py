"""A drop-in for seqeval.metrics, with the same numbers and the same report."""

from fasttag.compat.seqeval import metrics as metrics
from fasttag.compat.seqeval import scheme as scheme
from fasttag.compat.seqeval.chunks import get_entities
from fasttag.compat.seqeval.metrics import (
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
from fasttag.compat.seqeval.scheme import BILOU, IOB1, IOB2, IOBES, IOE1, IOE2

__all__ = ["BILOU", "IOB1", "IOB2", "IOBES", "IOE1", "IOE2"]
__all__ += ["accuracy_score", "classification_report", "f1_score", "performance_measure"]
__all__ += ["precision_recall_fscore_support", "precision_score", "recall_score"]
__all__ += ["check_consistent_length", "get_entities", "unique_labels"]
