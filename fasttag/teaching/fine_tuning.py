"""Fine-tunes an encoder, in a run that resumes."""

import random
import time
from pathlib import Path
from typing import Any, NamedTuple

import torch
from torch import nn

from fasttag.errors import ModelError
from fasttag.files.writing import atomic_output
from fasttag.teaching.course import Course
from fasttag.teaching.network import Network
from fasttag.teaching.reporting import Meter, Say
from fasttag.teaching.sentences import Sentence
from fasttag.teaching.windows import Window, batches

_SECONDS_PER_CHECKPOINT = 120
_HEAD_RATE = 1e-3
_WARM_UP = 0.06  # of all steps
_UNKNOWN = -100  # the loss ignores this label
HAS_BFLOAT16 = torch.cpu.get_capabilities().get("avx512_bf16", False)  # three times as fast


class Step(NamedTuple):
    windows: list[Window]
    sentences: list[Sentence]  # all of its epoch

    @property
    def pieces(self) -> int:
        return len(self.windows) * max(len(window.pieces) for window in self.windows)


def steps_of(network: Network, course: Course) -> list[Step]:
    """They are the same in every run."""
    shuffler = random.Random(0)
    steps = []
    for sentences in course.epochs(shuffler):
        windows = network.windows([x.words for x in sentences])
        parts = batches(windows, course.pieces_per_step)
        shuffler.shuffle(parts)
        steps += [Step(part, sentences) for part in parts]
    return steps


def _loss(network: Network, course: Course, step: Step) -> torch.Tensor:
    losses = []
    known = {task for window in step.windows for task in step.sentences[window.sentence].labels}
    for task, scores in network(step.windows, filter(known.__contains__, network.heads)).items():
        ids = {label: k for k, label in enumerate(network.labels[task])}
        wanted = []
        for window in step.windows:
            labels = step.sentences[window.sentence].labels.get(task)
            wanted += [ids.get(labels[k], _UNKNOWN) if labels else _UNKNOWN for k in window.words]
        targets = torch.tensor(wanted, device=network.device)
        loss = nn.functional.cross_entropy(scores, targets, reduction="sum")
        losses.append(course.weights[task] * loss)
    return torch.stack(losses).sum() / course.pieces_per_step


def _trained_weights(network: Network, course: Course) -> dict[str, nn.Parameter]:
    """The others are frozen."""
    body = network.body
    getattr(body, "embeddings", body.get_input_embeddings()).requires_grad_(False)
    if course.frozen_layers:
        body.encoder.layer[: course.frozen_layers].requires_grad_(False)
    return {name: x for name, x in network.named_parameters() if x.requires_grad}


def _restored(network: Network, path: Path) -> dict[str, Any]:
    try:
        saved = torch.load(path, network.device, weights_only=True)
        network.load_state_dict(saved["weights"], strict=False)
    except Exception as error:  # a damaged archive raises many kinds
        raise ModelError(f"{path}: the teacher's file is damaged. Delete its folder.") from error
    return saved


def fine_tune(network: Network, course: Course, steps: list[Step], folder: Path, say: Say) -> None:
    """In place. It resumes from the folder, which in the end holds the finished teacher."""
    finished, checkpoint = finished_path(folder), folder / "checkpoint.pt"
    if finished.exists():
        _restored(network, finished)
        return
    folder.mkdir(parents=True, exist_ok=True)
    weights = _trained_weights(network, course)
    in_body = [x for name, x in weights.items() if name.startswith("body.")]
    groups = [{"params": in_body}, {"params": list(network.heads.parameters())}]
    optimizer = torch.optim.AdamW(groups, fused=True)
    done = 0
    if checkpoint.exists():
        saved = _restored(network, checkpoint)
        optimizer.load_state_dict(saved["optimizer"])
        done = round(saved["fraction"] * len(steps))

    meter = Meter(say, "fine-tuning", "steps", len(steps) - done)
    last_saved = time.monotonic()
    network.train()
    for number in range(done + 1, len(steps) + 1):
        fraction = number / (len(steps) + 1)
        scale = min(fraction / _WARM_UP, (1 - fraction) / (1 - _WARM_UP))
        for group, rate in zip(optimizer.param_groups, (course.rate, _HEAD_RATE), strict=True):
            group["lr"] = scale * rate
        with torch.random.fork_rng([]), torch.autocast("cpu", torch.bfloat16, HAS_BFLOAT16):
            torch.manual_seed(number)
            loss = _loss(network, course, steps[number - 1])
        loss.backward()
        nn.utils.clip_grad_norm_(in_body, 1.0)
        optimizer.step()
        optimizer.zero_grad()
        meter.add(1)
        if time.monotonic() - last_saved > _SECONDS_PER_CHECKPOINT:
            state = {"optimizer": optimizer.state_dict(), "fraction": number / len(steps)}
            with atomic_output(checkpoint) as file:
                torch.save(state | {"weights": weights}, file)
            last_saved = time.monotonic()
    network.eval()
    with atomic_output(finished) as file:
        torch.save({"weights": weights}, file)
    checkpoint.unlink(missing_ok=True)


def finished_path(folder: Path) -> Path:
    return folder / "teacher.pt"
