"""Recognises and opens other tools' models."""

import struct

from fasttag.errors import LimitError, ModelError
from fasttag.foreign import crfpp_binary, crfpp_text, crfsuite
from fasttag.taggers.crf.model import DenseCRF


def foreign_model(
    data: bytes, encoding: str | None, cost_factor: float | None = None
) -> DenseCRF | None:
    """None if the data is of no such kind. `cost_factor` replaces that of a CRF++ model."""
    tool = "CRFsuite" if data.startswith(crfsuite.SIGNATURE) else "CRF++"
    try:
        if tool == "CRFsuite":
            return crfsuite.read_crfsuite_model(data, encoding)
        if data.startswith(crfpp_text.SIGNATURE):
            return crfpp_text.read_text_model(data).to_model(encoding, cost_factor)
        if data.startswith(crfpp_binary.SIGNATURE):
            return crfpp_binary.read_binary_model(data).to_model(encoding, cost_factor)
    except LimitError:
        raise
    except (ValueError, LookupError, OverflowError, struct.error) as error:
        raise ModelError(f"the {tool} model is cut short or damaged: {error}") from None
    return None
