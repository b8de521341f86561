"""Features that a user gives for each token, in place of a template's."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag.helpers import Sparse
from fasttag.strings.native import Vocabulary


class GivenFeatures(NamedTuple):
    matrix: Sparse
    names: Vocabulary

    @classmethod
    def concatenate(cls, parts: list[GivenFeatures]) -> GivenFeatures:
        names = Vocabulary()
        matrices = [x.matrix._replace(ids=names.add_all(x.names)[x.matrix.ids]) for x in parts]
        return cls(Sparse.concatenate(matrices), names)

    def between(self, first: int, last: int) -> GivenFeatures:
        return GivenFeatures(self.matrix.take(np.arange(first, last)), self.names)
