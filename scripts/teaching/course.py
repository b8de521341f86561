"""What differs from one teacher to another."""

import random
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from scripts.teaching.sentences import Sentence


class Course(NamedTuple):
    encoder: str  # its name at Hugging Face
    layers: int  # only its lower layers are used, to save hours of labelling
    frozen_layers: int
    weights: Mapping[str, float]  # of each task in the loss
    labels: Callable[[], dict[str, list[str]]]
    lessons: Callable[[random.Random], Iterable[list[Sentence]]]  # one for each round
    typical: Callable[[], list[Sentence]]  # text that shows how large the layers' inputs get
