"""Small tools that know nothing of tagging: arrays, threads, limits, checks on options, HTML."""

from fasttag.helpers.arrays import (
    Array,
    Doubles,
    Floats,
    Ids,
    Mask,
    Offsets,
    offsets_of,
    ranges,
    runs,
)
from fasttag.helpers.memory import require_memory
from fasttag.helpers.sparse import Sparse
from fasttag.helpers.threads import ordered_map, thread_count

__all__ = ["Array", "Doubles", "Floats", "Ids", "Mask", "Offsets", "Sparse"]
__all__ += ["offsets_of", "ordered_map", "ranges", "require_memory", "runs", "thread_count"]
