"""Labels text in one pass, with whatever search and probabilities were asked for."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, cast

import numpy as np

from fasttag.corpus import Batch, Column, Vocabulary
from fasttag.corpus.formats.base import Extras, Format
from fasttag.corpus.formats.slash import tagged_lines
from fasttag.errors import FasttagError
from fasttag.helpers import Array, Floats, runs
from fasttag.lattice import Beam
from fasttag.taggers.decoding import Search, ranked
from fasttag.taggers.scoring_model import ScoringModel
from fasttag.text.document import Annotated
from fasttag.text.pipeline_model import Layers, PipelineModel, with_user_tags
from fasttag.text.raw import Tokens

_STEPS = 10_000
_RANKED_TOKENS = 1 << 18


@cache
def _probability_texts() -> Vocabulary:
    return Vocabulary(f"{step / _STEPS:.4f}" for step in range(_STEPS + 1))


def _confidence(probabilities: Floats) -> Extras:
    steps = np.rint(probabilities * _STEPS).astype(np.int32)
    return [("confidence", Column(steps, _probability_texts()))]


class Labellings(NamedTuple):
    """Some sentences, each once for each of its best labellings."""

    batch: Batch
    extras: Extras
    heads: list[str]  # each one's rank and probability, as the output writes them
    sentences: Array  # each one's number among those that were given


@dataclass(frozen=True)
class Labeller:
    """The beam and the probabilities are those of the pipeline's main model."""

    pipeline: PipelineModel
    beam: Beam | None
    confidence: bool

    def tag(self, batch: Batch) -> tuple[Batch, Extras]:
        """For text that came as tokens."""
        model = self.pipeline.main
        labels, probabilities = self._decode(self.pipeline.respelled(model.inputs(batch)))
        extras = () if probabilities is None else _confidence(probabilities)
        return batch.with_labels(labels, model.schema.label_name), extras

    def tagged_lines(self, text: bytes) -> bytes | None:
        """From spaced words to word/TAG by the model's short path, or None if that cannot serve."""
        path = self.pipeline.short_path
        if not path or self.beam or self.confidence:
            return None
        return tagged_lines(text, self.pipeline.main.schema.labels, path.label_spans)

    def annotate(self, texts: list[str]) -> tuple[Annotated, Extras]:
        raw, tokens, batch = self.pipeline.split(texts)
        layers, extras = self.layers(batch, tokens)
        return self.pipeline.annotated(raw, tokens, batch, layers), extras

    def layers(self, batch: Batch, tokens: Tokens) -> tuple[Layers, Extras]:
        respelled = self.pipeline.respelled(batch)
        labels, probabilities = (
            self._decode(respelled) if self.confidence or self.beam else (None, None)
        )
        with_probabilities = self.confidence and self.pipeline.probabilities
        layers = self.pipeline.layers(respelled, tokens, labels, with_probabilities)
        if probabilities is None:
            return layers, ()
        if self.pipeline.taggers and tokens.tags:
            probabilities[tokens.tagged] = 1
        return layers, _confidence(probabilities)

    def _decode(self, batch: Batch) -> tuple[Column, Array | None]:
        model = cast(ScoringModel, self.pipeline.main)
        if not (self.confidence or self.beam):
            return self.pipeline.labels(model, batch)
        decoding = model.decode(batch, Search(self.beam))
        ids, shares = (
            decoding.best_with_confidence() if self.confidence else (decoding.best(), None)
        )
        return Column(ids, model.schema.labels), shares

    def ranked(
        self, whole: Batch, tokens: Tokens | None, count: int, writer: type[Format]
    ) -> Iterator[Labellings]:
        """Each sentence's best labellings. They do not differ at words that the user has tagged."""
        if (ranking := writer.ranking) is None:
            raise FasttagError(
                f"the {writer.name} format has no place for ranks. Write conll or jsonl."
            )
        model = cast(ScoringModel, self.pipeline.main)
        names = model.schema.labels
        whole = whole.without_empty_sentences()
        respelled = model.with_findings(self.pipeline.respelled(model.inputs(whole)))
        # Each token's tag from the user's dictionary, as an id among all labels; or -1.
        user = Column(np.full(whole.token_count, -1, np.int32), names)
        user = with_user_tags(user, tokens) if tokens and self.pipeline.taggers else user
        for first, last in runs(whole.offsets, max(1, _RANKED_TOKENS // count)):
            batch = respelled[first:last]
            user_ids = user.ids[whole.offsets[first] : whole.offsets[last]]
            search = Search(self.beam)
            if (fixed := user_ids >= 0).any():
                allowed = (np.arange(len(names)) == model.label(batch)[:, None]) | ~fixed[:, None]
                search = search._replace(allowed=allowed)
            decoding = model.decode(batch, search, exact=True)
            found = ranked(whole[first:last], decoding, count, len(names))
            extras: Extras = ()
            if self.confidence:
                marginals = model.decode(batch).marginals()[found.tokens, found.labels]
                extras = _confidence(np.where(fixed[found.tokens], 1, marginals))
            ids = np.where(fixed[found.tokens], user_ids[found.tokens], found.labels)
            tagged = found.batch.with_labels(Column(ids, user.vocabulary), model.schema.label_name)
            pairs = zip(found.ranks.tolist(), found.probabilities.tolist(), strict=True)
            heads = [ranking.format(rank + 1, share) for rank, share in pairs]
            yield Labellings(tagged, extras, heads, first - 1 + np.cumsum(found.ranks == 0))
