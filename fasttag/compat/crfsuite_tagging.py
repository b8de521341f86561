"""The calls of python-crfsuite's Tagger, on a CRF that reads given features."""

from __future__ import annotations

import sys
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fasttag.compat.crfsuite_fitting import as_text
from fasttag.corpus import Batch, Strings
from fasttag.corpus.sentences import from_group
from fasttag.files.reading import FilePath
from fasttag.files.writing import text_output
from fasttag.foreign.crfsuite import header_of
from fasttag.foreign.crfsuite_writing import crfsuite_bytes
from fasttag.helpers import Array, Floats, cached_property
from fasttag.taggers.crf.model import DenseCRF


def weight_table(
    weights: Array, rows: list[str], labels: list[str]
) -> dict[tuple[str, str], float]:
    """The weights that are not zero."""
    sources, targets = weights.nonzero()
    cells = zip(sources.tolist(), targets.tolist(), weights[sources, targets].tolist(), strict=True)
    return {(rows[source], labels[target]): weight for source, target, weight in cells}


class ModelInfo(dict[str, Any]):
    """fasttag's facts about a model, with python-crfsuite's as attributes."""

    def __init__(self, model: DenseCRF, data: bytes | None, facts: dict[str, Any]) -> None:
        super().__init__(facts)
        self._model = model
        self._data = data

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    @cached_property
    def header(self) -> dict[str, str]:
        return header_of(self._data or crfsuite_bytes(self._model))

    @cached_property
    def labels(self) -> dict[str, str]:
        return {name: str(k) for k, name in enumerate(self._model.schema.labels)}

    @cached_property
    def attributes(self) -> dict[str, str]:
        return {name: str(k) for k, name in enumerate(self._model.extractor.states)}

    @cached_property
    def transitions(self) -> dict[tuple[str, str], float]:
        return weight_table(self._model.weights.transitions, list(self.labels), list(self.labels))

    @cached_property
    def state_features(self) -> dict[tuple[str, str], float]:
        return weight_table(self._model.weights.states, list(self.attributes), list(self.labels))

    def lines(self) -> Iterator[str]:
        """As `crfsuite dump` prints them."""
        sections = {
            "FILEHEADER": (f"{key}: {value}" for key, value in self.header.items()),
            "LABELS": (f"{number:>5}: {name}" for name, number in self.labels.items()),
            "ATTRIBUTES": (f"{number:>5}: {name}" for name, number in self.attributes.items()),
            "TRANSITIONS": (f"(1) {a} --> {b}: {x:f}" for (a, b), x in self.transitions.items()),
            "STATE_FEATURES": (
                f"(0) {a} --> {b}: {x:f}" for (a, b), x in self.state_features.items()
            ),
        }
        for title, rows in sections.items():
            yield f"{title} = {{\n"
            yield from (f"  {row}\n" for row in rows)
            yield "}\n\n"


class _Scored(NamedTuple):
    emissions: Floats
    marginals: Floats
    log_total: float


@dataclass
class _Sequence:
    features: Batch  # a copy, so that the caller may change what it gave
    scored: _Scored | None = None


class CurrentSequence:
    """A tagger remembers the last sequence that any thread gave it."""

    _current: _Sequence | None = None

    @abstractmethod
    def _crf(self) -> DenseCRF: ...

    @abstractmethod
    def info(self) -> ModelInfo: ...

    def set(self, xseq: Iterable[Any]) -> None:
        """Choose the sequence that `tag`, `marginal` and `probability` work on.

        Args:
            xseq: A dict or a list of features for each token.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
            >>> trainer.train("tiny.crfsuite")
            >>> tagger = pycrfsuite.Tagger()
            >>> _ = tagger.open("tiny.crfsuite")
            >>> tagger.set([{"word": "Ada"}])
            >>> tagger.tag()
            ['PER']
        """
        self._current = _Sequence(from_group([list(xseq)], 1, None))

    def _sequence(self) -> _Sequence:
        return self._current or _Sequence(from_group([[]], 1, None))

    def marginal(self, y: str, pos: int) -> float:
        """Give the probability of one label in the current sequence.

        Args:
            y: The label.
            pos: The token's position.

        Returns:
            The marginal probability.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
            >>> trainer.train("tiny.crfsuite")
            >>> tagger = pycrfsuite.Tagger()
            >>> _ = tagger.open("tiny.crfsuite")
            >>> tagger.set([{"word": "Ada"}])
            >>> tagger.marginal("PER", 0) > 0.5
            True
        """
        marginals = self._scores().marginals
        if not 0 <= pos < len(marginals):
            raise RuntimeError(
                f"the position is {pos}, but the sequence has {len(marginals)} tokens"
            )
        return float(marginals[pos, self._label_ids([y])[0]])

    def probability(self, yseq: Iterable[str]) -> float:
        """Give the probability of a labelling of the current sequence.

        Args:
            yseq: A label for each token.

        Returns:
            The probability.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
            >>> trainer.train("tiny.crfsuite")
            >>> tagger = pycrfsuite.Tagger()
            >>> _ = tagger.open("tiny.crfsuite")
            >>> tagger.set([{"word": "Ada"}])
            >>> tagger.probability(["PER"]) > 0.5
            True
        """
        emissions, _, log_total = self._scores()
        path = self._label_ids(yseq)
        if len(path) != len(emissions):
            raise ValueError(
                f"found {len(path)} labels, but the sequence has {len(emissions)} tokens"
            )
        score = emissions[np.arange(len(path)), path].sum(dtype=float)
        score += self._crf().weights.transitions[path[:-1], path[1:]].sum()
        return min(float(np.exp(score - log_total)), 1.0) if len(path) else 0.0

    def dump(self, filename: FilePath | None = None) -> None:
        """Write the model as text.

        Args:
            filename: The file to write. Default: standard output.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
            >>> trainer.train("tiny.crfsuite")
            >>> tagger = pycrfsuite.Tagger()
            >>> _ = tagger.open("tiny.crfsuite")
            >>> tagger.dump("weights.txt")
        """
        lines = self.info().lines()
        if filename is None:
            sys.stdout.writelines(lines)
            return
        with text_output(filename) as file:
            file.write("".join(lines).encode(errors="surrogateescape"))

    def _label_ids(self, labels: Iterable[str]) -> Array:
        names = Strings(map(as_text, labels))
        ids = self._crf().schema.labels.find_all(names)
        if (ids < 0).any():
            raise RuntimeError(f"the model has no label {names[int(ids.argmin())]!r}")
        return ids

    def _scores(self) -> _Scored:
        sequence = self._sequence()
        if sequence.scored is None:
            model, batch = self._crf(), sequence.features
            emissions = model.extractor.features(batch).states.times(model.weights.states)
            totals, marginals = model.weights.lattice(
                emissions, batch.offsets, None
            ).forward_backward()
            sequence.scored = _Scored(emissions, marginals, float(totals[0]))
        return sequence.scored

    def _current_labels(self) -> list[str]:
        return self._crf().tagged(self._sequence().features).gold().to_list()
