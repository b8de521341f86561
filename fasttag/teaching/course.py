"""What an encoder is fine-tuned on, and how."""

import random
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from fasttag.teaching.sentences import Sentence


class Course(NamedTuple):
    encoder: str  # its name at Hugging Face, or its folder
    labels: Callable[[], dict[str, list[str]]]  # of each task
    epochs: Callable[[random.Random], Iterable[list[Sentence]]]  # the sentences of each
    weights: Mapping[str, float]  # of each task in the loss
    layers: int | None = None  # if only its lower layers are used, to save time
    frozen_layers: int = 0
    rate: float = 1e-4
    pieces_per_step: int = 400
    has_dropout: bool = False
    # Whether a word loses a first piece that only marks the space before it. In text without
    # spaces, those are two pieces in five.
    skips_lone_spaces: bool = False
