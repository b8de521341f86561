"""A transformer that gives each word a score for each label."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import torch
import transformers
from torch import nn

from fasttag.errors import FasttagError, ModelError
from fasttag.helpers import ordered_map
from fasttag.teaching.course import Course
from fasttag.teaching.decoding import Decoder
from fasttag.teaching.sentences import Sentence
from fasttag.teaching.windows import Window, batches, windows_of

TAGS = "tags"  # the task of a teacher that has just one
_LONGEST_WINDOW = 256  # pieces; attention makes longer ones slower for each word
_MOST_PIECES_A_WORD = 12  # more say nothing new about an address or a code
_PIECES_PER_BATCH = {"cpu": 400}
_PIECES_PER_GPU_BATCH = 8000
_DROPOUT_OPTIONS = ["hidden_dropout_prob", "attention_probs_dropout_prob"]


def best_device() -> torch.device:
    return torch.accelerator.current_accelerator(check_available=True) or torch.device("cpu")


@contextmanager
def torch_threads(count: int) -> Iterator[None]:
    earlier = torch.get_num_threads()
    torch.set_num_threads(count)
    try:
        yield
    finally:
        torch.set_num_threads(earlier)


@contextmanager
def _loading(name: str) -> Iterator[None]:
    """Quietly, since the library would list every weight that a task leaves out."""
    logging = transformers.utils.logging
    level, has_bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity_error()
    logging.disable_progress_bar()
    try:
        yield
    except FasttagError:
        raise
    except Exception as error:  # the library and its backends raise many kinds
        cause = str(error).strip().partition("\n")[0]
        if "trust_remote_code" in str(error):
            cause = "it needs code of its own, which fasttag never runs"
        elif not os.path.isdir(name):
            cause = f"it is no folder, and could not be had from Hugging Face ({cause})"
        raise ModelError(f"{name}: the model cannot be loaded: {cause}") from error
    finally:
        logging.set_verbosity(level)
        if has_bars:
            logging.enable_progress_bar()


def _loaded(kind: Any, name: str, **options: Any) -> Any:
    return kind.from_pretrained(name, trust_remote_code=False, **options)


class Network(nn.Module):  # type: ignore[misc]
    """The body's first output has a row for each piece, and a head turns that into scores."""

    def __init__(
        self,
        name: str,
        body: Any,
        heads: dict[str, Any],
        labels: dict[str, list[str]],
        skips_lone_spaces: bool = False,
    ) -> None:
        super().__init__()
        self.body, self.heads, self.labels = body, nn.ModuleDict(heads), labels
        self._decoders = {task: Decoder(labels[task]) for task in heads}
        self._tokenizer = _loaded(transformers.AutoTokenizer, name, add_prefix_space=True)
        if len(self._tokenizer) <= len(self._tokenizer.all_special_ids):
            raise ModelError(f"{name}: the model has no tokenizer")
        self._skipped = self._tokenizer.convert_tokens_to_ids("▁") if skips_lone_spaces else None
        (bare,) = self._pieces_of(["a"])
        marked = self._tokenizer(["a"], is_split_into_words=True)["input_ids"]
        place = next(k for k in range(len(marked)) if marked[k : k + len(bare)] == bare)
        self._opening, self._closing = marked[:place], marked[place + len(bare) :]
        # RoBERTa's first two positions are not for pieces.
        positions = getattr(body.config, "max_position_embeddings", 2 * _LONGEST_WINDOW) - 2
        self._window = min(_LONGEST_WINDOW, positions - len(marked) + len(bare))
        self.device = best_device()
        self.to(self.device).eval()

    @classmethod
    def pretrained(cls, name: str) -> Network:
        with _loading(name):
            config = _loaded(transformers.AutoConfig, name)
            if not any("TokenClassification" in x for x in config.architectures or []):
                raise ModelError(
                    f"{name}: this model does not label tokens. "
                    "To fine-tune it, give it as the encoder, with labels."
                )
            body = _loaded(transformers.AutoModelForTokenClassification, name, dtype=torch.float32)
            labels = [config.id2label[k] for k in range(config.num_labels)]
            return cls(name, body, {TAGS: nn.Identity()}, {TAGS: labels})

    @classmethod
    def untrained(cls, course: Course) -> Network:
        labels = course.labels()
        with _loading(course.encoder), torch.random.fork_rng([]):
            torch.manual_seed(0)
            config = _loaded(transformers.AutoConfig, course.encoder)
            config.num_hidden_layers = course.layers or config.num_hidden_layers
            if not course.has_dropout:
                config.update(dict.fromkeys(_DROPOUT_OPTIONS, 0.0))
            body = _loaded(
                transformers.AutoModel, course.encoder, config=config, dtype=torch.float32
            )
            heads = {x: nn.Linear(config.hidden_size, len(labels[x])) for x in course.weights}
            return cls(course.encoder, body, heads, labels, course.skips_lone_spaces)

    def _pieces_of(self, words: list[str]) -> list[list[int]]:
        # Half of a surrogate pair is no text to the tokenizer.
        alone = [[word.encode(errors="replace").decode()] for word in words]
        options = {"is_split_into_words": True, "add_special_tokens": False, "verbose": False}
        unknown = [self._tokenizer.unk_token_id or 0]
        pieces = self._tokenizer(alone, split_special_tokens=True, **options)["input_ids"]
        pieces = [each[1:] if each[:1] == [self._skipped] else each for each in pieces]
        return [each[:_MOST_PIECES_A_WORD] or unknown for each in pieces]

    def windows(self, sentences: list[list[str]]) -> list[Window]:
        distinct = list(dict.fromkeys(chain.from_iterable(sentences)))
        pieces = dict(zip(distinct, self._pieces_of(distinct), strict=True))
        return [
            window
            for k, words in enumerate(sentences)
            for window in windows_of(k, [pieces[word] for word in words], self._window)
        ]

    def forward(self, batch: list[Window], tasks: Iterable[str]) -> dict[str, torch.Tensor]:
        """Each task's scores for the words of all windows, end to end."""
        rows = [self._opening + window.pieces + self._closing for window in batch]
        width, padding = max(map(len, rows)), self._tokenizer.pad_token_id or 0
        ids = torch.tensor([row + [padding] * (width - len(row)) for row in rows])
        mask = torch.arange(width) < torch.tensor(list(map(len, rows)))[:, None]
        states = self.body(ids.to(self.device), attention_mask=mask.long().to(self.device))[0]
        places = [k * width + len(self._opening) + x.places for k, x in enumerate(batch)]
        words = states.flatten(0, 1)[torch.from_numpy(np.concatenate(places))]
        return {task: self.heads[task](words) for task in tasks}

    def _scores(self, tasks: Iterable[str], batch: list[Window]) -> dict[str, Any]:
        with torch.inference_mode():
            return {task: scores.cpu().numpy() for task, scores in self(batch, tasks).items()}

    def label(
        self, sentences: list[list[str]], threads: int = 1, tasks: Sequence[str] = ()
    ) -> list[Sentence]:
        """For the given tasks, or all.

        On a CPU, each thread takes whole batches, which is faster than sharing each product.
        """
        tasks = tasks or list(self.heads)
        lengths = list(map(len, sentences))
        firsts = np.cumsum([0, *lengths])
        size = _PIECES_PER_BATCH.get(self.device.type, _PIECES_PER_GPU_BATCH)
        parts = batches(self.windows(sentences), size)
        with torch_threads(1):
            scores = list(ordered_map(partial(self._scores, tasks), parts, threads))
        order = np.argsort(np.concatenate([firsts[x.sentence] + x.words for x in chain(*parts)]))
        found = {
            task: self._decoders[task].labels(
                np.concatenate([x[task] for x in scores])[order], lengths
            )
            for task in tasks
        }
        return [
            Sentence(x, {task: found[task][k] for task in found}) for k, x in enumerate(sentences)
        ]
