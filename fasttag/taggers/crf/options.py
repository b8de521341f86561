"""The CRF's options, which the class `CRF` describes."""

import os
from dataclasses import dataclass

from fasttag.errors import FasttagError
from fasttag.files.reading import FilePath
from fasttag.helpers.options import check_choice, check_count, check_number, check_unused
from fasttag.taggers.crf.integers import MOST_UNITS
from fasttag.taggers.rules import Recognizer

TRAINER_OPTIONS = {
    "adagrad": ("rate", "dropout"),
    "lbfgs": ("l1", "l2", "tolerance"),
    "perceptron": (),
    "mira": ("largest_step",),
}


@dataclass(kw_only=True, eq=False)
class CRFOptions:
    template: FilePath | None = None
    trainer: str = "adagrad"
    epochs: int | None = None
    patience: int | None = None
    seed: int = 0
    min_count: int = 1
    rate: float = 0.2
    dropout: float | None = None
    l1: float = 0.0
    l2: float = 0.3
    tolerance: float = 1e-4
    largest_step: float = 1.0
    sparse: bool | None = None
    order: int = 1
    recognizer: Recognizer | None = None
    hidden: int | None = None
    vectors: FilePath | None = None

    def __post_init__(self) -> None:
        check_choice("trainer", self.trainer, TRAINER_OPTIONS)
        check_unused(self, "trainer", TRAINER_OPTIONS)
        for name in ("epochs", "patience", "min_count"):
            if getattr(self, name) is not None:
                check_count(name, getattr(self, name))
        if not isinstance(self.recognizer, Recognizer | None):
            raise FasttagError("recognizer is no Recognizer: see Recognizer.from_rules")
        check_choice("sparse", self.sparse, [None, True, False])
        check_count("order", self.order, 1, 2)
        if self.order == 2 and self.sparse is False:
            raise FasttagError("a CRF of order 2 must be sparse")
        check_count("seed", self.seed, 0)
        check_number("rate", self.rate, 1000, zero=False)
        check_number("dropout", self.dropout or 0, 1)
        check_number("largest_step", self.largest_step, zero=False)
        for name in TRAINER_OPTIONS["lbfgs"]:
            check_number(name, getattr(self, name))
        if not isinstance(self.vectors, str | os.PathLike | None):
            raise FasttagError(f"vectors is a {type(self.vectors).__name__}, but must be a path")
        if self.hidden is not None:
            check_count("hidden", self.hidden, 1, MOST_UNITS)
            if self.trainer != "adagrad":
                raise FasttagError(f"a hidden layer is trained by adagrad, not by {self.trainer}")
            if self.sparse or self.order == 2:
                raise FasttagError("a CRF with a hidden layer must be dense and of order 1")
