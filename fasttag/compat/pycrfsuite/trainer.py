"""Trains CRFsuite models."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from fasttag.compat.crfsuite_fitting import Fitting, as_text
from fasttag.compat.crfsuite_log import TrainingLog, iteration_lines
from fasttag.compat.pycrfsuite.parameters import HELP, as_options, default_parameters, like
from fasttag.corpus import Batch, Corpus
from fasttag.corpus.batch import concatenate
from fasttag.corpus.sentences import from_features
from fasttag.errors import FasttagError
from fasttag.files.reading import FilePath
from fasttag.files.writing import atomic_output, check_writable
from fasttag.foreign.crfsuite_writing import crfsuite_bytes


class BaseTrainer:
    """Collects sequences, and trains a model on all cores.

    Args:
        algorithm: "lbfgs" (the default), "l2sgd", "ap", "pa" or "arow".
        params: As for `set_params`.
        verbose: Whether to print the progress of training.

    Example:
        >>> from fasttag.compat import pycrfsuite
        >>> pycrfsuite.BaseTrainer("lbfgs", {"c2": 0.1}).get("c2")
        0.1
    """

    verbose = False
    logparser: TrainingLog | None = None
    _algorithm: str
    _parameters: dict[str, Any]
    _sequences: list[tuple[Batch, int]]

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        """Subclasses of python-crfsuite's trainer need not call its __init__."""
        trainer = super().__new__(cls)
        BaseTrainer.select(trainer, "lbfgs")
        BaseTrainer.clear(trainer)
        return trainer

    def __init__(
        self,
        algorithm: str | None = None,
        params: Mapping[str, Any] | None = None,
        verbose: bool = True,
    ) -> None:
        self.select(algorithm or "lbfgs")
        self.set_params(params or {})
        self.verbose = verbose

    def select(self, algorithm: str, type: str = "crf1d") -> None:
        """Choose the algorithm, and reset the parameters.

        Args:
            algorithm: "lbfgs", "l2sgd", "ap", "pa" or "arow".
            type: Must be "crf1d".

        Raises:
            FasttagError: If either is unknown.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.select("ap")
            >>> trainer.get("max_iterations")
            100
        """
        if type != "crf1d":
            raise FasttagError(f"type is {type!r}, but must be crf1d")
        self._parameters = default_parameters(algorithm)
        self._algorithm = algorithm

    def append(self, xseq: Iterable[Any], yseq: Iterable[str], group: int = 0) -> None:
        """Add a sequence to the training data.

        Args:
            xseq: A dict or a list of features for each token.
            yseq: A label for each token.
            group: A number by which `train` can hold the sequence out.

        Raises:
            FasttagError: If the two differ in length.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
        """
        self._sequences.append((from_features([xseq], [list(map(as_text, yseq))]), group))

    def clear(self) -> None:
        """Forget all sequences.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.clear()
        """
        self._sequences = []

    def params(self) -> list[str]:
        """Return the names of this algorithm's parameters.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> "c1" in trainer.params()
            True
        """
        return list(self._parameters)

    def get_params(self) -> dict[str, Any]:
        """Return a dict with every parameter's value.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.get_params()["c2"]
            1.0
        """
        return dict(self._parameters)

    def set_params(self, params: Mapping[str, Any]) -> None:
        """Set several parameters.

        Args:
            params: Their values, by their names in CRFsuite.

        Raises:
            ValueError: If the algorithm has no such parameter.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.set_params({"c1": 0.1, "max_iterations": 50})
            >>> trainer.get("max_iterations")
            50
        """
        for name, value in params.items():
            self.set(name, value)

    def get(self, name: str) -> Any:
        """Return the value of the parameter `name`.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.get("c2")
            1.0
        """
        if name not in self._parameters:
            raise FasttagError(
                f"{name} is no parameter of {self._algorithm}. Choose from {', '.join(self._parameters)}."
            )
        return self._parameters[name]

    def set(self, name: str, value: Any) -> None:
        """Set one parameter.

        Args:
            name: Its name in CRFsuite.
            value: Its new value.

        Raises:
            ValueError: If the algorithm has no such parameter.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.set("c2", 0.1)
            >>> trainer.get("c2")
            0.1
        """
        self._parameters[name] = like(self.get(name), value)

    def help(self, name: str) -> str:
        """Return what the parameter `name` means.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.help("c1")
            'The L1 penalty.'
        """
        self.get(name)
        return HELP[name]

    def message(self, message: str) -> None:
        r"""Receive one line of the log, as `message`. A subclass may send it elsewhere.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> pycrfsuite.BaseTrainer().message("Feature generation\n")
            Feature generation
        """
        if self.verbose:
            print(message, end="")

    def train(self, model: FilePath, holdout: int = -1) -> None:
        """Train a model, and write it in CRFsuite's format.

        Args:
            model: The file's name. If it is empty, nothing is written.
            holdout: The group to leave out, and to score after each iteration.

        Raises:
            OSError: If the file cannot be written.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
            >>> trainer.train("tiny.crfsuite")
            >>> tagger = pycrfsuite.Tagger()
            >>> _ = tagger.open("tiny.crfsuite")
            >>> sorted(tagger.labels())
            ['O', 'PER']
        """
        options = as_options(self._algorithm, self._parameters)
        if model:
            check_writable(model)
        log = self.logparser = TrainingLog()
        self._say("start", ["Feature generation\n", "type: CRF1d\n"])

        def listen() -> None:
            if entry := log.last_iteration:
                self._say("iteration", iteration_lines(entry), entry)
                return
            self._say("featgen_end", [f"Number of features: {log.featgen_num_features}\n", "\n"])
            self._say("prepared", [*(f"{name}: {x}\n" for name, x in options.items()), "\n"])

        corpus = self._corpus(holdout, is_held_out=False)
        trained = corpus and Fitting(options, log, listen).run(
            corpus, self._corpus(holdout, True), None
        )
        self._say(
            "optimization_end",
            [f"Total seconds required for training: {log.training_seconds or 0:.3f}\n", "\n"],
        )
        if model:
            with atomic_output(model) as file:
                file.write(crfsuite_bytes(trained or None))
            self._say("end", [f"Storing the model in {os.fspath(model)}\n", "\n"])

    def _corpus(self, holdout: int, is_held_out: bool) -> Corpus | None:
        parts = [
            x
            for x, group in self._sequences
            if (group == holdout >= 0) == is_held_out and x.token_count
        ]
        return Corpus(concatenate(parts)) if parts else None

    def _say(self, event: str, lines: list[str], *more: Any) -> None:
        for line in lines:
            self.message(line)


class Trainer(BaseTrainer):
    """A `BaseTrainer` with a method for each stage of its log, which a subclass may replace.

    If it is verbose, `logparser.iterations` has a dict for each iteration.

    Example:
        >>> from fasttag.compat import pycrfsuite
        >>> trainer = pycrfsuite.Trainer(verbose=False)
        >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
        >>> trainer.train("tiny.crfsuite")
        >>> tagger = pycrfsuite.Tagger()
        >>> _ = tagger.open("tiny.crfsuite")
        >>> tagger.tag([{"word": "Ada"}])
        ['PER']
    """

    _heard: tuple[str, ...] = ()

    def message(self, message: str) -> None:
        """Receive one line of the log, as `message`, and pass each finished stage to its method.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> pycrfsuite.Trainer(verbose=False).message("Feature generation")
        """
        self._heard += (message,)

    def _say(self, event: str, lines: list[str], *more: Any) -> None:
        self._heard = ()
        super()._say(event, lines)
        if self.verbose and self._heard:
            getattr(self, f"on_{event}")("".join(self._heard), *more)

    def on_iteration(self, log: str, info: dict[str, Any]) -> None:
        """Print the `log` of an iteration. `info` has its facts, such as `info["loss"]`.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> pycrfsuite.Trainer().on_iteration("Loss: 2.5", {"loss": 2.5})
            Loss: 2.5
        """
        print(log, end="")

    def on_start(self, log: str) -> None:
        """Print the `log` of a stage.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> pycrfsuite.Trainer().on_start("Feature generation")
            Feature generation
        """
        print(log, end="")

    on_featgen_end = on_prepared = on_optimization_end = on_end = on_start
