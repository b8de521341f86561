"""Notices texts that are not in the model's language, in which it would miss names."""

import numpy as np

from fasttag.corpus import Vocabulary
from fasttag.languages.fit import looks_foreign
from fasttag.pipeline.annotations import Annotations
from fasttag.strings.codes import CharacterTable, first_codes, spelled

_SUSPECTS, _SAMPLE_CHARACTERS = 8, 2000
_is_small = CharacterTable(lambda character: character.isalpha() and not character.isupper())


def foreign_text(
    annotations: Annotations, texts: list[str], language: str, known: Vocabulary
) -> str | None:
    """The start of one, if there is any. Only the texts with the most unknown words are read."""
    ids, words = annotations.batch.words
    initials = first_codes(*spelled(words))
    is_small = _is_small(initials) > 0
    is_foreign = is_small & (known.find_all(words) < 0)
    if language == "zh":  # its model knows some Latin words too
        is_foreign |= is_small & (initials < ord("一"))
    borders = annotations.text_offsets()
    counts = np.diff(np.searchsorted(np.flatnonzero(is_foreign[ids]), borders))
    fractions = counts / (np.diff(borders) + _SUSPECTS)
    suspects = np.argsort(-fractions)[:_SUSPECTS]
    suspects = suspects[5 * counts[suspects] > np.diff(borders)[suspects]]
    samples = (texts[k][:_SAMPLE_CHARACTERS] for k in suspects.tolist())
    return next((sample for sample in samples if looks_foreign(sample, language, known)), None)
