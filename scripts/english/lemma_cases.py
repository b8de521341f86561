"""Model-labelled cases for the English lemmatiser: irregular and rare forms, in sentences."""

import re
from pathlib import Path

import fasttag

_CASE = re.compile(r"(\w+)=(\w+)")


def lemma_answers() -> list[tuple[str, str, str]]:
    """Each form, its right lemma, and the one that `en` gives."""
    english = fasttag.load("en")
    answers = []
    for line in Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines()[1:]:
        found = {token.text: token.lemma for token in english(_CASE.sub(r"\1", line))}
        answers += [(form, lemma, found[form]) for form, lemma in _CASE.findall(line)]
    return answers
