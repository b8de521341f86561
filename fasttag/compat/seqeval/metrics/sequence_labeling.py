"""A drop-in for seqeval.metrics.sequence_labeling, which reads spans as conlleval does."""

from fasttag.compat.seqeval.chunks import end_of_chunk, get_entities, start_of_chunk
from fasttag.compat.seqeval.metrics.functions import (
    accuracy_score,
    classification_report,
    f1_score,
    performance_measure,
    precision_recall_fscore_support,
    precision_score,
    recall_score,
)

__all__ = ["accuracy_score", "classification_report", "f1_score", "performance_measure"]
__all__ += ["precision_recall_fscore_support", "precision_score", "recall_score"]
__all__ += ["end_of_chunk", "get_entities", "start_of_chunk"]
