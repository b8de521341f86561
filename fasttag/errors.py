"""What fasttag raises. Every message is one line that names the place and the cause."""

__all__ = ["FasttagError", "FormatError", "LimitError", "ModelError", "NoPathError"]


class FasttagError(ValueError):
    """Input that fasttag cannot use."""


class FormatError(FasttagError):
    """A text file, or a template, that does not follow its format."""


class ModelError(FasttagError):
    """A model file that is damaged, too new or not a model."""


class LimitError(FasttagError):
    """A request that is too large, refused before it is tried."""


class NoPathError(FasttagError):
    """A sentence whose every labelling is forbidden. `sentence` counts from 0."""

    def __init__(self, sentence: int) -> None:
        super().__init__(sentence)
        self.sentence = sentence

    def __str__(self) -> str:
        return (
            f"no legal path through sentence {self.sentence + 1}: "
            "the scores or constraints forbid every labelling"
        )
