"""CRF++ 0.59's models and commands."""

from fasttag.foreign.crfpp_text import write_text_model

__all__ = ["write_text_model"]
