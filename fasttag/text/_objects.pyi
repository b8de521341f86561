from typing import Any

from fasttag.helpers import Doubles, Ids, Offsets

class TokenMaker:
    def __init__(
        self,
        token: type,
        starts: Offsets,
        ends: Offsets,
        names: tuple[str, ...],
        labels: tuple[tuple[str, ...], ...],
        label_ids: Ids,
        forms: tuple[str, ...] | None,
        form_ids: Ids | None,
    ) -> None: ...
    def __call__(
        self, text: str, shift: int, first: int, last: int, document: object
    ) -> list[Any]: ...

class EntityMaker:
    def __init__(
        self,
        entity: type,
        starts: Offsets,
        ends: Offsets,
        types: tuple[str, ...],
        type_ids: Ids,
        probabilities: Doubles | None,
    ) -> None: ...
    def __call__(self, text: str, shift: int) -> list[Any]: ...
