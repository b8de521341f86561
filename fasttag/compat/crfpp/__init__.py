"""CRF++ 0.59's models and commands."""

from fasttag.compat.crfpp.text_model import write_text_model

__all__ = ["write_text_model"]
