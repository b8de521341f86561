"""Why a word got its label."""

from fasttag.explaining.explanation import Explanation
from fasttag.explaining.reasons import explain

__all__ = ["Explanation", "explain"]
