"""The estimator's `tagger_`."""

from collections.abc import Iterable
from typing import Any, cast

from fasttag.compat.crfsuite_tagging import CurrentSequence, ModelInfo
from fasttag.corpus import Corpus
from fasttag.corpus.sentences import one_sentence
from fasttag.files.saved import model_of
from fasttag.taggers import CRF
from fasttag.taggers.crf.model import DenseCRF


class _Labels(list[str]):
    """A list that can also be called, since python-crfsuite has a method where fasttag has a list."""

    def __call__(self) -> list[str]:
        return list(self)


class Tagger(CurrentSequence, CRF):
    """A fasttag.CRF that also answers the calls of python-crfsuite's Tagger."""

    @property
    def labels(self) -> _Labels:
        return _Labels(super().labels)

    def tag(self, words: Iterable[Any] | None = None, **search: Any) -> list[str]:
        """The labels of a sequence, which becomes the current one; or of the current one."""
        words = search.pop("xseq", words)
        if words is None:
            tagged = self.tag_many(Corpus(self._sequence().features), threads=1, **search)
            return tagged[0]
        self.set(tokens := list(one_sentence(words)))
        return super().tag(tokens, **search)

    def info(self) -> ModelInfo:
        return ModelInfo(self._crf(), None, CRF.info(self))

    def close(self) -> None:
        """There is no open file, so it does nothing."""

    def _crf(self) -> DenseCRF:
        return cast(DenseCRF, model_of(self))
