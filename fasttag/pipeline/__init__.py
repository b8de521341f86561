"""From raw text to its layers of labels: a splitter, then stages, then a document or a writer."""

from fasttag.pipeline.document import Document
from fasttag.pipeline.pipeline import Pipeline
from fasttag.pipeline.token import Token

__all__ = ["Document", "Pipeline", "Token"]
