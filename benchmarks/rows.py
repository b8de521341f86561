"""The rows of a table. A measured cell holds the median of its runs, and then their range."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

Runs = Sequence[float]


class Headings(tuple[str, ...]):
    """A suite yields one to start a table with other columns than those of a Row."""


class Row(NamedTuple):
    what: str
    ours: str
    theirs: str = ""
    ratio: str = ""


USUAL_HEADINGS = Headings(["Measure", "fasttag", "Compared with", "Ratio"])


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def spread(runs: Runs, unit: str) -> str:
    middle = f"{_number(median(runs))} {unit}"
    return middle if len(runs) == 1 else f"{middle} ({_number(min(runs))}–{_number(max(runs))})"


def rate(count: int, seconds: Runs) -> str:
    scale, unit = (1e6, "M/s") if count / median(seconds) >= 1e6 else (1e3, "k/s")
    return spread([count / scale / each for each in seconds], unit)


def percent(score: float) -> str:
    return f"{100 * score:.2f}"


def ratio(above: Runs, below: Runs) -> str:
    value = median(above) / median(below)
    return f"{value:,.0f}×" if value >= 20 else f"{value:.1f}×" if value >= 3 else f"{value:.2f}×"


def time_row(what: str, ours: Runs, theirs: Runs, peer: str, unit: str = "s") -> Row:
    return Row(what, spread(ours, unit), f"{peer} {spread(theirs, unit)}", ratio(theirs, ours))


def rate_row(what: str, count: int, ours: Runs, theirs: Runs, peer: str) -> Row:
    return Row(what, rate(count, ours), f"{peer} {rate(count, theirs)}", ratio(theirs, ours))


def growth_row(what: str, ours: Runs, other: Runs, name: str, unit: str) -> Row:
    """Its ratio is how many times as much, not how many times as fast."""
    return Row(
        what, spread(ours, unit), f"{name} {spread(other, unit)}", f"{ratio(ours, other)} as much"
    )


def score_row(what: str, ours: float, theirs: float, peer: str) -> Row:
    return Row(what, percent(ours), f"{peer} {percent(theirs)}")
