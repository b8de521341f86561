"""Model-labelled cases for the sentence splitter."""

import re
from collections.abc import Callable
from pathlib import Path

import fasttag

Split = Callable[[str], list[str]]


def cases() -> list[list[str]]:
    """Each case's sentences, which join up to its text."""
    lines = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines()[1:]
    return [line.replace("⏎", "\n").split("‖") for line in lines]


def wrong_cases(split: Split) -> list[list[str]]:
    """White space and the marks of quoted mail do not count."""

    def solid(sentences: list[str]) -> list[str]:
        return [re.sub(r"(?m)^>|\s", "", sentence) for sentence in sentences if sentence.strip()]

    return [case for case in cases() if solid(split("".join(case))) != solid(case)]


def own_sentences(text: str) -> list[str]:
    return [text[tokens[0].start : tokens[-1].end] for tokens in fasttag.Pipeline()(text).sentences]
