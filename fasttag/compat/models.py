"""Recognises and opens other tools' models."""

import struct

from fasttag.compat import crfsuite_model
from fasttag.compat.crfpp import binary_model, text_model
from fasttag.errors import LimitError, ModelError
from fasttag.taggers import CRF


def foreign_model(
    data: bytes, encoding: str | None, cost_factor: float | None = None
) -> CRF | None:
    """None if the data is of no such kind. `cost_factor` replaces that of a CRF++ model."""
    tool = "CRFsuite" if data.startswith(crfsuite_model.SIGNATURE) else "CRF++"
    try:
        if tool == "CRFsuite":
            return crfsuite_model.read_crfsuite_model(data, encoding)
        if data.startswith(text_model.SIGNATURE):
            return text_model.read_text_model(data).to_tagger(encoding, cost_factor)
        if data.startswith(binary_model.SIGNATURE):
            return binary_model.read_binary_model(data).to_tagger(encoding, cost_factor)
    except LimitError:
        raise
    except (ValueError, LookupError, OverflowError, struct.error) as error:
        raise ModelError(f"the {tool} model is cut short or damaged: {error}") from None
    return None
