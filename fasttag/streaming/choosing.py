"""Chooses the pipeline for a text that comes with no model."""

import threading

from fasttag.corpus import Vocabulary
from fasttag.errors import ModelError
from fasttag.features.native import lower
from fasttag.helpers import cached_property
from fasttag.languages import packages
from fasttag.languages.guessing import languages_of, script_of
from fasttag.loading import default_chinese, load
from fasttag.pipeline import Pipeline
from fasttag.pipeline.arguments import frozen


class Chooser:
    """Several threads may use it at once. English and Chinese text make it look for no package."""

    def __init__(self) -> None:
        self._pipelines: dict[str, Pipeline] = {}
        self._loading = threading.Lock()

    @cached_property
    def installed(self) -> dict[str, str]:
        """The names of the pipelines, by language."""
        return packages.installed_languages()

    @cached_property
    def _known_words(self) -> dict[str, Vocabulary]:
        found = {}
        for language in sorted(self.installed):
            found[language] = Vocabulary()
            found[language].add_all(lower(frozen(self.pipeline(language)).main.schema.words))
        return found

    def languages(self, texts: list[str]) -> list[str]:
        """A text whose language has no pipeline gets English or Chinese, by its script.

        Where the common words leave doubt, the words of the installed pipelines decide. They always
        do for a language whose common words are not listed, since it may resemble one whose are.
        """
        found = languages_of(texts)
        foreign = [k for k, language in enumerate(found) if language not in packages.BUNDLED]
        if foreign and self.installed:
            has_unlisted = bool(self.installed.keys() - packages.PACKAGED.keys())
            doubtful = [k for k in foreign if has_unlisted or not found[k]]
            if doubtful:
                second = languages_of([texts[k] for k in doubtful], self._known_words)
                for k, language in zip(doubtful, second, strict=True):
                    found[k] = language if language in self.installed else found[k]
        return [
            str(language) if self._has_pipeline(language) else script_of(text)
            for language, text in zip(found, texts, strict=True)
        ]

    def _has_pipeline(self, language: str | None) -> bool:
        return language in packages.BUNDLED or language in self.installed

    def name_for(self, language: str) -> str:
        return (
            default_chinese(language) if language in packages.BUNDLED else self.installed[language]
        )

    def pipeline(self, language: str) -> Pipeline:
        """An installed one. A file that happens to have its name does not replace it."""
        with self._loading:
            if language not in self._pipelines:
                path = packages.installed_models()[self.installed[language]]
                if not isinstance(pipeline := load(path), Pipeline):
                    raise ModelError(f"{path}: this is no pipeline")
                self._pipelines[language] = pipeline
        return self._pipelines[language]
