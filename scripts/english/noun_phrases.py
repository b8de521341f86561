"""Derives base noun phrases from the trees of Universal Dependencies.

As with spaCy's noun chunks, one runs from a noun's or pronoun's first modifier to that word, and
none lies within another. The rest of a name belongs to it too.
"""

import gzip
from typing import Any

import conllu

from fasttag.teaching.sentences import Sentence
from scripts.corpora import corpus_file

TASK = "chunks"
_HEADS = {"NOUN", "PROPN", "PRON"}
_MODIFIERS = {"det", "amod", "nummod", "compound", "nmod"}
_REST_OF_NAME = {"flat", "goeswith"}
_NO_PHRASE = {"expl", "compound", "fixed", *_REST_OF_NAME}


def _relation(token: Any) -> str:
    return token["deprel"].partition(":")[0]


def _below(node: Any) -> list[Any]:
    """The node's own token, and all that depend on it."""
    return [node.token, *(token for child in node.children for token in _below(child))]


def _modifies(child: Any) -> bool:
    """A phrase with a preposition of its own is no part of a base phrase."""
    place = child.token["id"]
    has_preposition = any(
        _relation(x.token) == "case" and x.token["id"] < place for x in child.children
    )
    return _relation(child.token) in _MODIFIERS and not has_preposition


def _phrases(node: Any) -> list[tuple[int, int]]:
    """Those of the node and below it, as the first and the last word's number."""
    phrases = [phrase for child in node.children for phrase in _phrases(child)]
    head = node.token
    if head["upos"] not in _HEADS or _relation(head) in _NO_PHRASE:
        return phrases
    before = [x for x in node.children if x.token["id"] < head["id"] and _modifies(x)]
    after = [x for x in node.children if _relation(x.token) in _REST_OF_NAME]
    words = [token for child in before for token in _below(child) if token["upos"] != "PUNCT"]
    first = min(token["id"] for token in [head, *words])
    last = max(token["id"] for token in [head, *(x.token for x in after)])
    return [*phrases, (first, last)]


def labels_of(sentence: conllu.TokenList) -> Sentence:
    words = [token["form"] for token in sentence if isinstance(token["id"], int)]
    labels = ["O"] * len(words)
    for first, last in sorted(_phrases(sentence.to_tree()), key=lambda x: x[0] - x[1]):
        if set(labels[first - 1 : last]) == {"O"}:  # the longest come first
            labels[first - 1 : last] = ["B-NP"] + ["I-NP"] * (last - first)
    return Sentence(words, {TASK: labels})


def noun_phrases(treebank: str, part: str) -> list[Sentence]:
    with gzip.open(corpus_file(treebank, part), "rt", encoding="utf-8") as file:
        return list(map(labels_of, conllu.parse_incr(file)))
