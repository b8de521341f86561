"""The teacher: a pretrained encoder, fine-tuned with one head for each task."""

import random
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from torch import nn
from transformers import AutoModel, AutoTokenizer

import fasttag
from fasttag.corpus import Vocabulary
from fasttag.corpus.spans import are_span_labels, illegal_moves
from scripts.teaching.course import Course
from scripts.teaching.sentences import Sentence

_MOST_PIECES = 510
_PIECES_PER_BATCH = 400
_STEPS_PER_CHECKPOINT = 300
_RATE = 1e-4
_HEAD_RATE = 1e-3
_WARM_UP = 0.06  # of all steps
_UNKNOWN = -100  # the loss ignores this label
HAS_BFLOAT16 = torch.cpu.get_capabilities().get("avx512_bf16", False)  # three times as fast


class Teacher(nn.Module):
    def __init__(self, course: Course) -> None:
        super().__init__()
        self.labels = course.labels()
        self.tokenizer = AutoTokenizer.from_pretrained(course.encoder, add_prefix_space=True)
        self.encoder = AutoModel.from_pretrained(
            course.encoder,
            num_hidden_layers=course.layers,
            add_pooling_layer=False,
            hidden_dropout_prob=0.0,
            attention_probs_dropout_prob=0.0,
        )
        width = self.encoder.config.hidden_size
        self.heads = nn.ModuleDict(
            {x: nn.Linear(width, len(self.labels[x])) for x in course.weights}
        )

    def pieces(self, sentences: list[list[str]]) -> list[tuple[list[int], list[int]]]:
        """For each sentence, the ids of its word pieces and the place of each word's first."""
        encoded = self.tokenizer(sentences, is_split_into_words=True, verbose=False)
        found = []
        for k, words in enumerate(sentences):
            ids = encoded["input_ids"][k][:_MOST_PIECES]
            owners = encoded.word_ids(k)[1 : len(ids) - 1]
            firsts = 1 + np.searchsorted(owners, np.arange(len(words)))
            found.append((ids, firsts.tolist()))
        return found

    def forward(self, batch: list[tuple[list[int], list[int]]]) -> dict[str, torch.Tensor]:
        """Each task's scores for the words of all sentences, end to end."""
        width = max(len(ids) for ids, _ in batch)
        padding = self.tokenizer.pad_token_id
        ids = torch.tensor([ids + [padding] * (width - len(ids)) for ids, _ in batch])
        places = [row * width + first for row, (_, firsts) in enumerate(batch) for first in firsts]
        states = self.encoder(ids, attention_mask=ids != padding).last_hidden_state
        words = states.flatten(0, 1)[places]
        return {task: head(words) for task, head in self.heads.items()}

    @torch.inference_mode()
    def label(self, sentences: list[list[str]]) -> list[Sentence]:
        pieces = self.pieces(sentences)
        found = [Sentence(words, {}) for words in sentences]
        for batch in _batches([len(ids) for ids, _ in pieces]):
            lengths = [len(sentences[k]) for k in batch]
            for task, scores in self([pieces[k] for k in batch]).items():
                names = np.array(self.labels[task], object)
                moves = _legal_moves(self.labels[task])
                path, _ = fasttag.lattice.viterbi(
                    scores.numpy(), moves[:-1], start=moves[-1], lengths=lengths, threads=1
                )
                for k, labels in zip(
                    batch, np.split(names[path], np.cumsum(lengths)), strict=False
                ):
                    found[k].labels[task] = labels.tolist()
        return found


def _legal_moves(labels: list[str]) -> np.ndarray:
    """[from, to], with a last row for the start."""
    moves = np.zeros((len(labels) + 1, len(labels)))
    if are_span_labels(labels):
        moves[illegal_moves(Vocabulary(labels), "BIO")[:, :-1]] = -np.inf
    return moves


def _batches(lengths: list[int]) -> Iterator[list[int]]:
    """Of sentences that are about equally long, so that little is padding."""
    batch: list[int] = []
    for k in np.argsort(lengths, kind="stable").tolist():
        if batch and (len(batch) + 1) * lengths[k] > _PIECES_PER_BATCH:
            yield batch
            batch = []
        batch.append(k)
    yield batch


def _steps(teacher: Teacher, course: Course) -> list[tuple[list, list[Sentence]]]:
    """Each step's pieces and sentences. They are the same in every run."""
    shuffler = random.Random(0)
    steps = []
    for lesson in course.lessons(shuffler):
        pieces = teacher.pieces([x.words for x in lesson])
        batches = list(_batches([len(ids) for ids, _ in pieces]))
        shuffler.shuffle(batches)
        steps += [([pieces[k] for k in batch], [lesson[k] for k in batch]) for batch in batches]
    return steps


def _loss(
    teacher: Teacher, course: Course, pieces: list, sentences: list[Sentence]
) -> torch.Tensor:
    losses = []
    for task, scores in teacher(pieces).items():
        ids = {label: k for k, label in enumerate(teacher.labels[task])}
        labels = [y for x in sentences for y in x.labels.get(task, [None] * len(x.words))]
        wanted = torch.tensor([ids.get(label, _UNKNOWN) for label in labels])
        loss = nn.functional.cross_entropy(scores, wanted, reduction="sum")
        losses.append(course.weights[task] * loss)
    return sum(losses) / _PIECES_PER_BATCH


def train(course: Course, path: Path) -> None:
    """It resumes from the checkpoint at `path`, which in the end holds the finished teacher."""
    torch.manual_seed(0)
    teacher = Teacher(course)
    teacher.encoder.embeddings.requires_grad_(False)
    teacher.encoder.encoder.layer[: course.frozen_layers].requires_grad_(False)
    trained = [x for x in teacher.encoder.parameters() if x.requires_grad]
    groups = [{"params": trained}, {"params": teacher.heads.parameters()}]
    optimizer = torch.optim.AdamW(groups, fused=True)
    done = 0
    if path.exists():
        saved = torch.load(path)
        teacher.load_state_dict(saved["teacher"])
        optimizer.load_state_dict(saved["optimizer"])
        done = saved["done"]

    steps = _steps(teacher, course)
    start = time.perf_counter()
    for pieces, sentences in steps[done:]:
        progress = (done + 1) / (len(steps) + 1)
        scale = min(progress / _WARM_UP, (1 - progress) / (1 - _WARM_UP))
        for group, rate in zip(optimizer.param_groups, (_RATE, _HEAD_RATE), strict=True):
            group["lr"] = scale * rate
        with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
            loss = _loss(teacher, course, pieces, sentences)
        loss.backward()
        nn.utils.clip_grad_norm_(trained, 1.0)
        optimizer.step()
        optimizer.zero_grad()
        done += 1
        if done % _STEPS_PER_CHECKPOINT == 0 or done == len(steps):
            state = {"teacher": teacher.state_dict(), "optimizer": optimizer.state_dict()}
            torch.save(state | {"done": done}, path.with_suffix(".part"))
            path.with_suffix(".part").replace(path)
            print(
                f"teacher: step {done} of {len(steps)}, {time.perf_counter() - start:.0f} s",
                flush=True,
            )


def load(course: Course, path: Path) -> Teacher:
    teacher = Teacher(course)
    teacher.load_state_dict(torch.load(path, mmap=True)["teacher"])
    return teacher.eval()
