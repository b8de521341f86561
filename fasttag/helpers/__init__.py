"""Small tools that know nothing of tagging: arrays, threads, limits, checks on options, HTML."""

from fasttag.helpers.arrays import (
    Array,
    Doubles,
    Floats,
    Ids,
    Mask,
    Offsets,
    numbered,
    offsets_of,
    one_run,
    ranges,
    runs,
)
from fasttag.helpers.cached import cached_property
from fasttag.helpers.memory import require_memory
from fasttag.helpers.sparse import Sparse
from fasttag.helpers.threads import ordered_map, thread_count

__all__ = ["Array", "Doubles", "Floats", "Ids", "Mask", "Offsets", "Sparse", "cached_property"]
__all__ += ["numbered", "offsets_of", "one_run", "ordered_map", "ranges", "require_memory"]
__all__ += ["runs", "thread_count"]
