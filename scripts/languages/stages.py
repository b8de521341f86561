"""Lets a build resume."""

from collections.abc import Callable
from typing import Any

import fasttag
from scripts.corpora import WORK
from scripts.languages.descriptions import Language


def kept(language: Language, name: str, train: Callable[[], Any]) -> Any:
    """The model that an earlier run saved under that name, or else a new one."""
    path = WORK / language.code / f"{name}.ftag"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        train().save(path)
    return fasttag.load(path)
