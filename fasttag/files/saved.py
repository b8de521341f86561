"""The public face of a model: it can be saved, pickled, and held inside another.

Training gives a frozen model. A public object holds its options and one reference to that model,
so a wrapper that takes the model is out of reach of a later `fit`.
"""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import fields
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Protocol, TypeVar

import numpy as np

from fasttag.errors import FasttagError, ModelError
from fasttag.files.model_file import ModelFile, as_damage, require
from fasttag.files.reading import FilePath
from fasttag.files.writing import atomic_output
from fasttag.helpers.options import json_value

if TYPE_CHECKING:
    from typing_extensions import Self


class Frozen(Protocol):
    """What training gives. It holds the options that it was trained with, and never changes."""

    @abstractmethod
    def info(self) -> dict[str, Any]: ...

    @abstractmethod
    def to_file(self) -> ModelFile: ...

    def with_option(self, name: str, value: object) -> Self:
        """A copy with another value for an option that training did not use."""
        return self


Kind = TypeVar("Kind")
Held = TypeVar("Held", bound=Frozen, covariant=True)
Holder = TypeVar("Holder", bound="Trainable[Frozen]")
KINDS: dict[str, type[Saved]] = {}  # of the classes that have been imported
# The commonest come first.
_MODULES_WITH_KINDS = [
    "taggers.crf",
    "segmenting.crf_segmenter",
    "pipeline",
    "morphology.field_tagger",
    "tokenizing.learned_tokenizer",
    "taggers.registry",
    "taggers.rules.constraint_tagger",
    "segmenting.graph_segmenter",
    "lm.pinyin",
]


class Saved(ABC):
    _kind: ClassVar[str]  # its name in model files

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "_kind" in vars(cls):
            KINDS[cls._kind] = cls

    @abstractmethod
    def info(self) -> dict[str, Any]: ...

    @abstractmethod
    def _to_file(self) -> ModelFile: ...

    @classmethod
    @abstractmethod
    def _from_file(cls, file: ModelFile) -> Self:
        """Checks every index and shape."""

    def save(self, path: FilePath) -> None:
        """Write the model to one file, which `fasttag.load` opens.

        If writing fails, an earlier file of that name is left as it was.

        Args:
            path: The file's name. By convention it ends in .ftag.

        Raises:
            FasttagError: If the model is not trained.
            OSError: If the file cannot be written.

        Example:
            >>> import fasttag
            >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
            >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
            >>> fasttag.HMM().fit(corpus).save("tiny.ftag")
            >>> fasttag.load("tiny.ftag").tag(["the", "cat"])
            ['DET', 'NOUN']
        """
        data = self._to_file().to_bytes()
        with atomic_output(path) as file:
            file.write(data)

    def __reduce__(self) -> tuple[Any, ...]:
        return from_bytes, (self._to_file().to_bytes(),)


class Trainable(Saved, Generic[Held]):
    """A dataclass whose fields are the options for the next `fit`."""

    _trained: Held | None = None
    _how_to_train: ClassVar[str] = "call fit first"

    @property
    def _model(self) -> Held:
        if self._trained is None:
            raise FasttagError(f"this {type(self).__name__} is not trained: {self._how_to_train}")
        return self._trained

    def _acts_at_once(self, option: str) -> bool:
        """Whether it only steers the use of a trained model, and so need not wait for `fit`."""
        return False

    def __setattr__(self, name: str, value: object) -> None:
        value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
        if self._trained and self._acts_at_once(name):
            type(self)(**{name: value})  # refuses a bad value
            self._trained = self._trained.with_option(name, json_value(value))
        super().__setattr__(name, value)

    def info(self) -> dict[str, Any]:
        """Describe the trained model.

        Returns:
            Its kind, the options that it was trained with, and how training went, as JSON values.

        Raises:
            FasttagError: If the model is not trained.

        Example:
            >>> import fasttag
            >>> facts = fasttag.load("en-ner").info()
            >>> facts["kind"], facts["scheme"]
            ('crf', 'BIO')
        """
        return copy.deepcopy(self._model.info())

    def _to_file(self) -> ModelFile:
        return self._model.to_file()

    def __reduce__(self) -> tuple[Any, ...]:
        if self._trained is None:
            return object.__new__, (type(self),), vars(self) | options_of(self)
        return from_bytes, (self._to_file().to_bytes(), type(self)), options_of(self)


def model_of(holder: Trainable[Held]) -> Held:
    if not isinstance(holder, Trainable):
        raise FasttagError(f"found a {type(holder).__name__}, but expected a trained model")
    return holder._model


def is_trained(holder: Trainable[Frozen]) -> bool:
    return holder._trained is not None


def trained_or_none(holder: object) -> Frozen | None:
    return getattr(holder, "_trained", None)


def with_model(holder: Holder, model: Frozen) -> Holder:
    """The same object, now trained."""
    holder._trained = model
    return holder


def snapshot(holder: Kind) -> Kind:
    """A shallow copy that shares the frozen model, if there is one."""
    if not isinstance(holder, Trainable) or holder._trained is None:
        return holder
    twin = object.__new__(type(holder))
    vars(twin).update(vars(holder))
    return twin


def kind_of(model: Saved) -> str:
    return model._kind


def file_of(model: Saved) -> ModelFile:
    return model._to_file()


def options_of(holder: Any) -> dict[str, Any]:
    values = {field.name: getattr(holder, field.name) for field in fields(holder)}
    return {name: dict(x) if isinstance(x, Mapping) else x for name, x in values.items()}


def stored_options(holder: Saved) -> dict[str, Any]:
    """As JSON values. An option that is a model is None here, and is stored among the arrays."""
    options = options_of(holder).items()
    return {name: None if isinstance(x, Saved) else copy.copy(json_value(x)) for name, x in options}


def class_of(kind: str) -> type[Saved]:
    """Imports no more modules than it must."""
    for module in _MODULES_WITH_KINDS:
        if kind not in KINDS:
            import_module(f"fasttag.{module}")
    if kind not in KINDS:
        raise ModelError(f"this fasttag has no model of the kind {kind!r}. Upgrade fasttag.")
    return KINDS[kind]


def model_from(file: ModelFile) -> Saved:
    return class_of(file.value("kind", str))._from_file(file)


def from_bytes(data: bytes, kind: type[Saved] | None = None) -> Saved:
    file = ModelFile.from_bytes(data)
    return kind._from_file(file) if kind else model_from(file)


def get_inner(file: ModelFile, name: str, kind: type[Kind]) -> Kind:
    model = model_from(file.model(name))
    require(isinstance(model, kind), f"{name} is of the wrong kind")
    return model  # type: ignore[return-value]


def with_options(kind: type[Kind], file: ModelFile) -> Kind:
    with as_damage(TypeError, ValueError):
        return kind(**file.value("options", dict))
