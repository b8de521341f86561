"""Asks a masked language model what comes before and after each common word in conversation.

The text that the pinyin model learns from is news and Wikipedia, where nobody orders a coffee.
"""

import json
import re
from collections import defaultdict
from functools import cache

import torch
from transformers import AutoModelForMaskedLM, AutoTokenizer

from fasttag.files.writing import text_output
from fasttag.teaching.fine_tuning import HAS_BFLOAT16
from scripts.chinese import lists
from scripts.chinese.spelling import HAN, simplified
from scripts.corpora import ROOT

Guesses = dict[str, float]  # pieces of text, with their probabilities

_ENCODER = "FacebookAI/xlm-roberta-base"
_PIECE = re.compile("[\u4e00-\u9fff]+|[,。!?]")
_GAP = "_"
_WORD_START = "▁"
_FOLDER = ROOT / "build" / "models" / "chinese" / "neighbours"
# X is the word and _ a gap. Each frame is tried with this many of the commonest words.
_FRAMES = {
    "好，__X_了。": 22_000,
    "你_X_吗？": 22_000,
    "你们要_X吗？": 8_000,
    "好，__X。": 8_000,
    "好，_X__。": 3_000,
    "好，我_X_。": 3_000,
}
_GUESSES = 40
_BATCH = 48


class Guesser:
    def __init__(self) -> None:
        self.tokenizer = AutoTokenizer.from_pretrained(_ENCODER)
        precision = torch.bfloat16 if HAS_BFLOAT16 else torch.float32
        self.model = AutoModelForMaskedLM.from_pretrained(_ENCODER, dtype=precision).eval()
        vocabulary = self.tokenizer.get_vocab()
        self.pieces = sorted(filter(_PIECE.fullmatch, vocabulary))
        # Scoring the Chinese pieces alone saves most of the time.
        ids = torch.tensor([vocabulary[piece] for piece in self.pieces])
        decoder = self.model.lm_head.decoder
        self.weights, self.bias = decoder.weight[ids], decoder.bias[ids]
        self.model.lm_head.decoder = torch.nn.Identity()
        self.ids_of = cache(self._ids_of)

    def _ids_of(self, text: str) -> list[int]:
        """In the middle of a sentence: no piece stands for a space."""
        pieces = (x.lstrip(_WORD_START) for x in self.tokenizer.tokenize(f"§{text}"))
        return self.tokenizer.convert_tokens_to_ids([x for x in pieces if x and x != "§"])

    def _frame_ids(self, text: str) -> list[int]:
        mask = [self.tokenizer.mask_token_id]
        parts = re.split(f"({_GAP})", text)
        return [k for part in parts for k in (mask if part == _GAP else self.ids_of(part))]

    @torch.inference_mode()
    def guesses(self, frame: str, words: list[str]) -> dict[str, list[Guesses]]:
        """For each word, what may fill the gaps on its left and on its right. {} if there is none."""
        left, right = frame.split("X")
        opening = [
            self.tokenizer.bos_token_id,
            *self.tokenizer.convert_tokens_to_ids([_WORD_START]),
        ]
        before = opening + self._frame_ids(left)
        after = [*self._frame_ids(right), self.tokenizer.eos_token_id]
        by_length = defaultdict(list)
        for word in words:
            by_length[len(self.ids_of(word))].append(word)
        found: dict[str, list[Guesses]] = {word: [{}, {}] for word in words}
        for alike in by_length.values():
            for first in range(0, len(alike), _BATCH):
                batch = alike[first : first + _BATCH]
                ids = torch.tensor([before + self.ids_of(word) + after for word in batch])
                states = self.model(ids).logits
                sides = [(left[-1], len(before) - 1), (right[0], -len(after))]
                for side, (neighbour, place) in enumerate(sides):
                    if neighbour == _GAP:
                        for word, best in zip(batch, self._best(states[:, place]), strict=True):
                            found[word][side] = best
        return found

    def _best(self, states: torch.Tensor) -> list[Guesses]:
        shares, ids = (states @ self.weights.T + self.bias).float().softmax(1).topk(_GUESSES)
        found = [defaultdict(float) for _ in ids]
        for guesses, own_ids, own_shares in zip(found, ids.tolist(), shares.tolist(), strict=True):
            for k, share in zip(own_ids, own_shares, strict=True):
                guesses[simplified(self.pieces[k])] += round(share, 5)
        return found


def guesses_by_frame() -> list[dict[str, list[Guesses]]]:
    """Each frame's are kept in build/models, so that a second run resumes."""
    frequencies = lists.frequencies()
    words = sorted(filter(HAN.fullmatch, frequencies), key=frequencies.__getitem__, reverse=True)
    _FOLDER.mkdir(parents=True, exist_ok=True)
    guesser = cache(Guesser)
    found = []
    for number, (frame, count) in enumerate(_FRAMES.items()):
        path = _FOLDER / f"{number}.json"
        if not path.exists():
            with text_output(path) as file:
                file.write(json.dumps(guesser().guesses(frame, words[:count])).encode())
        found.append(json.loads(path.read_bytes()))
    return found
