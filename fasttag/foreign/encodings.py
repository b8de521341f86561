"""What the readers of other tools' models share."""

import warnings

import numpy as np

from fasttag.corpus import Strings
from fasttag.files.encodings import likeliest_encoding


def lines_of(strings: Strings) -> bytes:
    data, offsets = strings.to_arrays()
    return np.insert(data, offsets[1:], ord("\n")).tobytes()


def model_encoding(text: bytes, named: str | None) -> str:
    """These tools store whatever bytes they were given."""
    encoding = named or likeliest_encoding(text)
    if encoding != "utf-8" and not named:
        note = f"reading the model as {encoding}; if that is wrong, name its encoding"
        warnings.warn(note, stacklevel=2)
    return encoding
