"""python -m scripts.languages [CODE...]: rebuilds the packages of those languages, or of all."""

import sys
from dataclasses import replace

from scripts.languages import names, scores, words
from scripts.languages.descriptions import LANGUAGES, Language
from scripts.languages.package import LEAST_FEATURE_SCORE, write_package
from scripts.languages.stages import kept


def build(language: Language) -> None:
    pipeline = kept(language, "with-features", lambda: words.trained(language, has_features=True))
    feature_score = scores.on_treebank(pipeline, language, "dev")["UFeats"]
    if feature_score < LEAST_FEATURE_SCORE:
        pipeline = kept(language, "plain", lambda: words.trained(language, has_features=False))
    entities = kept(language, "entities", lambda: names.trained(language))
    path = write_package(
        language, replace(pipeline, entities=entities, whole_documents=True), feature_score
    )
    print(f"{path}: {path.stat().st_size / 1e6:.1f} MB", flush=True)


if __name__ == "__main__":
    if unknown := sorted(set(sys.argv[1:]) - set(LANGUAGES)):
        raise SystemExit(f"{unknown[0]} has no description in scripts/languages/descriptions.py")
    for code in sys.argv[1:] or LANGUAGES:
        build(LANGUAGES[code])
