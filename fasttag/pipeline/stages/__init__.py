"""The kinds of stage. To add one, write its file and list it here."""

from fasttag.pipeline.stages.base import Stage
from fasttag.pipeline.stages.documents import DocumentStage
from fasttag.pipeline.stages.merging import MergeStage
from fasttag.pipeline.stages.morphology import MorphologyStage
from fasttag.pipeline.stages.tag_types import TagTypeStage
from fasttag.pipeline.stages.tagging import TaggerStage

# Of two stages for one layer, the later replaces the earlier.
STAGES: list[type[Stage]] = [TaggerStage, DocumentStage, MorphologyStage, TagTypeStage, MergeStage]
