"""Vectors for the students: the teacher's encoder's own, for each character."""

from pathlib import Path

import numpy as np
from transformers import AutoModel, AutoTokenizer

from scripts.chinese.course import COURSE
from scripts.chinese.spelling import HAN, simplified
from scripts.vector_files import write_vectors

_WIDTH = 256


def write_characters(path: Path) -> None:
    """A traditional character has its simplified form's vector."""
    ids = AutoTokenizer.from_pretrained(COURSE.encoder).get_vocab()
    encoder = AutoModel.from_pretrained(COURSE.encoder, num_hidden_layers=0)
    characters = sorted(x for x in ids if len(x) == 1 and HAN.match(x))
    rows = [ids.get(simplified(x), ids[x]) for x in characters]
    table = encoder.get_input_embeddings().weight.detach().numpy()[rows]
    table -= table.mean(0)
    directions = np.linalg.svd(table, full_matrices=False).Vh[:_WIDTH]
    write_vectors(path, characters, table @ directions.T)
