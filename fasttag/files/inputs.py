"""Keeps a run from writing over any file that it reads."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from fasttag.errors import FasttagError

# Of the files that the run has opened, by device and number, so that links count too.
_OPENED: ContextVar[set[tuple[int, int]] | None] = ContextVar("opened", default=None)


def _identity(path: str | os.PathLike[str]) -> tuple[int, int] | None:
    if not os.path.isfile(path):
        return None
    state = os.stat(path)
    return state.st_dev, state.st_ino


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """Outside it, a program may well save a model over the one that it loaded."""
    earlier = _OPENED.set(set())
    try:
        yield
    finally:
        _OPENED.reset(earlier)


def note_input(path: str | os.PathLike[str]) -> None:
    """Whatever opens a user's file calls this."""
    if (opened := _OPENED.get()) is not None and (identity := _identity(path)):
        opened.add(identity)


def check_not_an_input(output: str | os.PathLike[str]) -> None:
    if _identity(output) in (_OPENED.get() or ()):
        problem = "the output would replace an input. Name another."
        raise FasttagError(f"{os.fspath(output)}: {problem}")
