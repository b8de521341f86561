"""What every kind of model shares: it can be saved, pickled, and held inside another."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from fasttag.errors import ModelError
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.files.writing import atomic_output

if TYPE_CHECKING:
    from typing_extensions import Self

Kind = TypeVar("Kind")
_KINDS: dict[str, type[Saved]] = {}


class Saved(ABC):
    _kind: ClassVar[str]  # its name in model files
    _trained: object = True  # None in a model that still needs `fit`

    def __init_subclass__(cls) -> None:
        if "_kind" in vars(cls):
            _KINDS[cls._kind] = cls

    @abstractmethod
    def info(self) -> dict[str, Any]: ...

    @abstractmethod
    def _to_file(self) -> ModelFile: ...

    @classmethod
    @abstractmethod
    def _from_file(cls, file: ModelFile) -> Self:
        """Checks every index and shape."""

    def save(self, path: FilePath) -> None:
        data = self._to_file().to_bytes()
        with atomic_output(path) as file:
            file.write(data)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._trained is None:
            return object.__new__, (type(self),), self.__dict__
        return from_bytes, (self._to_file().to_bytes(),)


def model_from(file: ModelFile) -> Saved:
    if (kind := file.value("kind", str)) not in _KINDS:
        raise ModelError(f"this fasttag has no model of the kind {kind!r}. Upgrade fasttag.")
    return _KINDS[kind]._from_file(file)


def from_bytes(data: bytes) -> Saved:
    return model_from(ModelFile.from_bytes(data))


def put_inner(file: ModelFile, name: str, model: Saved) -> None:
    file.put_model(name, model._to_file())


def get_inner(file: ModelFile, name: str, kind: type[Kind]) -> Kind:
    model = model_from(file.model(name))
    if not isinstance(model, kind):
        raise ModelError(f"the model is damaged: {name} is of the wrong kind")
    return model


def with_options(kind: type[Kind], file: ModelFile) -> Kind:
    try:
        return kind(**file.value("options", dict))
    except (TypeError, ValueError) as error:
        raise ModelError(f"the model is damaged: {error}") from None
