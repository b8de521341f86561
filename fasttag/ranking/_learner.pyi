from typing import Any

from fasttag.helpers import Array, Floats, Ids, Offsets, Sparse

class Learner:
    """Each call changes the weights in place, takes the examples in `order`, and returns the loss."""

    def __init__(self, weights: Floats, squares: Floats, dropout: float) -> None: ...
    def learn_answers(
        self, places: Ids, priors: Floats, answers: Array, order: Offsets, rate: float
    ) -> float: ...
    def learn_labels(
        self,
        data: Any,
        lanes_by_label: Sparse,
        units_by_label: Sparse,
        moves: Floats,
        order: Offsets,
        rate: float,
    ) -> float: ...
