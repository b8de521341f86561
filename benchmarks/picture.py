"""The README's picture of speed against accuracy."""

from pathlib import Path
from typing import Any

from matplotlib.ticker import EngFormatter

from fasttag.bench.plots import new_figure, save_figure

_OURS = "#0b62a4"
_PEERS = "#555555"
# Where a label may stand, in the order of preference: an offset in points, and an alignment.
_PLACES = [
    ((8, 0), "left", "center"),
    ((-8, 0), "right", "center"),
    ((0, 7), "center", "bottom"),
    ((0, -7), "center", "top"),
    ((6, 6), "left", "bottom"),
    ((6, -6), "left", "top"),
]


def _label(axes: Any, name: str, point: tuple[float, float], colour: str, taken: list[Any]) -> None:
    """Takes the first place that covers no dot and no other label."""
    for offset, across, down in _PLACES:
        label = axes.annotate(
            name, point, offset, textcoords="offset points", ha=across, va=down, color=colour
        )
        box = label.get_window_extent().padded(1)
        if not box.count_overlaps(taken):
            taken.append(box)
            return
        label.remove()
    raise SystemExit(f"the picture has no room for the label {name!r}")


def draw_speed_and_accuracy(points: dict[str, tuple[float, float]], path: Path) -> None:
    """`points` has each tagger's tokens a second and its accuracy in percent."""
    figure = new_figure()
    axes = figure.subplots()
    colours = {name: _OURS if name.startswith("fasttag") else _PEERS for name in points}
    dots = [axes.semilogx(*points[name], "o", color=colours[name])[0] for name in points]
    speeds, accuracies = zip(*points.values(), strict=True)
    axes.set(
        xlim=(min(speeds) / 2, max(speeds) * 8), ylim=(min(accuracies) - 1, max(accuracies) + 1)
    )
    axes.set(xlabel="Tokens a second on one core (logarithmic scale)", ylabel="Accuracy (%)")
    axes.set_title("Parts of speech in the English Web Treebank")
    axes.xaxis.set_major_formatter(EngFormatter())
    figure.draw_without_rendering()
    taken = [dot.get_window_extent() for dot in dots]
    for name, point in points.items():
        _label(axes, name, point, colours[name], taken)
    save_figure(figure, path)
