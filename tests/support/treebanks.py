"""A tiny treebank of made-up Portuguese, in which `nos` is one word or two by its context."""

import io
import json
import random
from contextlib import redirect_stderr

import pytest
from udtools import udeval
from udtools.validator import Validator

from fasttag.formats.base import Request
from fasttag.reading.treebanks import read_treebank

METRICS = ["Tokens", "Sentences", "Words", "UPOS", "XPOS", "UFeats", "AllTags", "Lemmas"]
NOUNS = ["gato", "barco", "livro", "pato", "carro", "muro", "lobo", "rato", "vento", "prato"]
VERBS = ["ama", "olha", "leva", "chama", "pinta", "toca"]
NAMES = ["Ana", "Rui", "Eva", "Ivo"]
SHAPES = ["DNVDN", "DNVDNdN", "PVDNnN", "POV", "PcDN", "DNVQN", "AP,PVDN"]


def _word(form, lemma, upos, feats="_", entity="O"):
    return [form, lemma, upos, upos[0] + feats[-4:].strip("_"), feats, entity]


def _tokens(shape, rng):
    """Each is a form and its words."""
    plural = False
    for kind in shape:
        plural = plural if kind == "N" else kind in "nQ" or (kind in "Dd" and rng.random() < 0.5)
        ending, number = ("s", "Number=Plur") if plural else ("", "Number=Sing")
        article = _word("o" + ending, "o", "DET", number)
        noun, verb, name = rng.choice(NOUNS), rng.choice(VERBS), rng.choice(NAMES)
        verb_word = _word(verb, verb + "r", "VERB", "Person=3")
        words = {
            "D": [article],
            "N": [_word(noun + ending, noun, "NOUN", number)],
            "V": [verb_word],
            "P": [_word(name, name, "PROPN", entity="B-PER")],
            "O": [_word("nos", "nós", "PRON", "Case=Acc")],
            "Q": [_word(*[f"{rng.randrange(1, 9)} 000"] * 2, "NUM")],
            "A": [_word("Dr.", "doutor", "NOUN", "Abbr=Yes")],
            ",": [_word(",", ",", "PUNCT")],
            "d": [_word("de", "de", "ADP"), article],
            "n": [_word("em", "em", "ADP"), article],
            "c": [verb_word, _word("lhe", "ele", "PRON", "Case=Dat")],
        }[kind]
        yield {"d": "do" + ending, "n": "nos", "c": verb + "lhe"}.get(kind, words[0][0]), words
    stop = rng.choice("..!")
    yield stop, [_word(stop, stop, "PUNCT")]


def toy_treebank(count=200, seed=0, without=(), space=" "):
    """`without` may name text, SpaceAfter, lemma, upos, xpos, feats and NE."""
    rng, lines = random.Random(seed), []
    for number in range(1, count + 1):
        tokens = list(_tokens(rng.choice(SHAPES), rng))
        first = tokens[0][1][0]
        first[0] = first[0][0].upper() + first[0][1:]
        tokens[0] = first[0], tokens[0][1]
        gaps = ["" if form in ".,!" else space for form, _ in tokens[1:]] + [space]
        text = "".join(form + gap for (form, _), gap in zip(tokens, gaps, strict=True)).strip()
        lines += [f"# sent_id = {number}"] + [f"# text = {text}"] * ("text" not in without)
        position = 0
        for (form, words), gap in zip(tokens, gaps, strict=True):
            spacing = ["SpaceAfter=No"] * (not gap and "SpaceAfter" not in without)
            if len(words) > 1:
                cells = [f"{position + 1}-{position + 2}", form, *"_" * 7, "".join(spacing) or "_"]
                lines.append("\t".join(cells))
                spacing = []
            for word, *values, entity in words:
                position += 1
                names = ["lemma", "upos", "xpos", "feats"]
                fields = ["_" if x in without else y for x, y in zip(names, values, strict=True)]
                tree = ["0", "root"] if position == 1 else ["1", "obj"]
                misc = [f"NE={entity}"] * (entity != "O" and "NE" not in without) + spacing
                lines.append(
                    "\t".join([str(position), word, *fields, *tree, "_", "|".join(misc) or "_"])
                )
        lines.append("")
    return "\n".join(lines) + "\n"


def official_scores(gold, found):
    """F1 by metric, from the scorer of Universal Dependencies."""
    loaded = [udeval.load_conllu(io.StringIO(text), "text", {}) for text in (gold, found)]
    return {name: score.f1 for name, score in udeval.evaluate(*loaded).items()}


def validator_errors(path, language="ud"):
    """What the validator of Universal Dependencies says at level 2, or "" if it passes."""
    with redirect_stderr(report := io.StringIO()):
        state = Validator(lang=language, level=2, output=report).validate_files([str(path)])
    return "" if state.passed() else report.getvalue() or str(state)


def check_against_the_scorer(run, model, gold_path, gold, file):
    text = "\n\n".join(read_treebank(gold_path, Request()).paragraphs())
    found = run("tag", "-m", model, "--placeholder-heads", "--format", "text", file(text)).out
    official = official_scores(gold, found)
    own = json.loads(run("eval", gold_path, "-m", model, "--json").out)
    assert {x: own[x]["f1"] for x in METRICS} == pytest.approx({x: official[x] for x in METRICS})
    return own, found
