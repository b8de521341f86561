from typing import Any

from fasttag.helpers.arrays import Ids

def apply_rules(
    streams: Ids, templates: Ids, rules: Ids, labels: int, first: int, last: int
) -> None:
    """Changes the labels in streams[0, first:last], which must be whole sentences."""

class Learner:
    def __init__(self, streams: Ids, gold: Ids, templates: Ids) -> None: ...
    def count(self, first: int, last: int) -> None:
        """Count these tokens. All must be counted once before a rule is chosen."""

    def best(self, least: int) -> tuple[tuple[int, ...], int] | None:
        """The rule with the largest gain, if that is `least` or more; of equal ones, the smallest."""

    def apply(self, rule: tuple[int, ...]) -> None: ...

class RuleTagger:
    """Applies the rules to one sentence, after the sentence tagger `initial`."""

    def __init__(
        self, initial: Any, describer: Any, values: list[Any], templates: Ids, rules: Ids
    ) -> None: ...
    def tag(self, tokens: Any) -> list[str] | None: ...
