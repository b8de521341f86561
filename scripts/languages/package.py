"""Writes a language's package: its model, its card, its licence and its metadata."""

from dataclasses import replace
from pathlib import Path

import fasttag
from fasttag.files.saved import file_of
from scripts.languages import scores, teacher_scores, treebanks
from scripts.languages.descriptions import LANGUAGES, Language
from scripts.languages.names import MOST_FEATURES

LEAST_FEATURE_SCORE = 0.88
_MOST_BYTES = 7_900_000  # so that the whole package is under 8 MB
_FEATURES_A_STEP = 8000
_PROJECT = """\
[build-system]
requires = ["setuptools>=77"]
build-backend = "setuptools.build_meta"

[project]
name = "fasttag-{code}"
version = "1.0"
description = "The {name} pipeline for fasttag"
readme = "fasttag_{code}/{code}.md"
license = "CC-BY-SA-4.0"
license-files = ["LICENSE"]

[project.entry-points."fasttag.models"]
{code} = "fasttag_{code}"

[tool.setuptools]
packages = ["fasttag_{code}"]
package-data = {{ fasttag_{code} = ["{code}.ftag", "{code}.md"] }}
"""
_LICENCE = """\
The model {code}.ftag is under Creative Commons Attribution-ShareAlike 4.0 International:
https://creativecommons.org/licenses/by-sa/4.0/legalcode

Its card, {code}.md, credits the people who wrote and labelled the data that it learned from.
"""
_CARD = Path(__file__).with_name("card.txt")


def _treebank_credit(language: Language) -> str:
    credit = f"{language.conventions} (CC BY-SA 4.0), whose conventions it keeps"
    if treebanks.EXTRA in treebanks.by_source(language):
        credit += ", with more of its sentences from the copies of the SIGMORPHON shared tasks"
    return f"{credit}; {language.other_treebanks}" if language.other_treebanks else credit


def _score_rows(language: Language, pipeline: fasttag.Pipeline, has_features: bool) -> str:
    own = scores.on_treebank(pipeline, language, "test")
    rows = {name: [own[name]] for name in ("Sentences", "Words", "UPOS")}
    rows["UPOS"].append(teacher_scores.on_field(language, "upos", "test"))
    if has_features:
        rows["Features"] = [own["UFeats"], teacher_scores.on_field(language, "feats", "test")]
    rows["Lemmas"] = [own["Lemmas"]]
    rows["Entities"] = [
        scores.on_entities(pipeline, language, "test"),
        teacher_scores.on_entities(language, "test"),
        scores.of_plain_crf(language, "test"),
    ]
    lines = []
    for name, values in rows.items():
        cells = [f"{100 * value:.2f}" for value in values] + [""] * (3 - len(values))
        lines.append(f"| {name} | {' | '.join(cells)} |")
    return "\n".join(lines)


def _card(language: Language, pipeline: fasttag.Pipeline, feature_score: float) -> str:
    has_features = feature_score >= LEAST_FEATURE_SCORE
    no_features = (
        "\nIt gives no morphological features. Few of its training sentences have them, and a model "
        f"with features scored {100 * feature_score:.1f} on the dev set, "
        f"where {100 * LEAST_FEATURE_SCORE:.0f} is the least that is worth shipping.\n"
    )
    return _CARD.read_text(encoding="utf-8").format(
        **language._asdict(),
        fields="features, lemmas" if has_features else "lemmas",
        no_features="" if has_features else no_features,
        treebanks=_treebank_credit(language),
        entity_corpus=scores.entity_corpus(language).removeprefix("entities/"),
        texts=", ".join(LANGUAGES[x].name for x in (language.code, *language.relatives)),
        scores=_score_rows(language, pipeline, has_features),
    )


def _small_enough(pipeline: fasttag.Pipeline) -> bytes:
    """The entity model gives way."""
    for features in range(MOST_FEATURES, 0, -_FEATURES_A_STEP):
        file = file_of(replace(pipeline, entities=pipeline.entities.pruned(features)))
        file.compress_models()
        if len(data := file.to_bytes()) < _MOST_BYTES:
            return data
    raise SystemExit(f"the pipeline for {pipeline.language} has no room for entities")


def write_package(language: Language, pipeline: fasttag.Pipeline, feature_score: float) -> Path:
    """Returns the model's file. `feature_score` is that of the pipeline that has features."""
    path = scores.model_file(language)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(_small_enough(pipeline))
    files = {
        path.with_suffix(".md"): _card(language, fasttag.load(path), feature_score),
        path.parent.with_name("pyproject.toml"): _PROJECT.format(**language._asdict()),
        path.parent.with_name("LICENSE"): _LICENCE.format(code=language.code),
    }
    for target, text in files.items():
        target.write_text(text, encoding="utf-8")
    return path
