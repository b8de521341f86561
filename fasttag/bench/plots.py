"""The benchmarks' plots, as SVG files."""

from itertools import cycle
from pathlib import Path
from typing import Any

from fasttag.bench.decoders import DECODERS, USUAL_LENGTH, Timing
from fasttag.bench.taggers import Result
from fasttag.files.writing import atomic_output
from fasttag.helpers.extras import optional


def new_figure(width: float = 8) -> Any:
    return optional("matplotlib.figure", "plotting").Figure((width, 4.2), layout="constrained")


def save_figure(figure: Any, path: Path) -> None:
    for axes in figure.axes:
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    style = {"svg.fonttype": "none", "svg.hashsalt": "fasttag"}
    with optional("matplotlib", "plotting").rc_context(style), atomic_output(path) as file:
        figure.savefig(file, format=path.suffix[1:], metadata={"Date": None})


def plot_decoders(timings: list[Timing], path: Path) -> None:
    sets = list(dict.fromkeys(timing.simd for timing in timings))
    figure = new_figure(4.6 + 2.6 * len(sets))
    panels = figure.subplots(1, len(sets), sharey=True, squeeze=False)[0]
    for axes, name in zip(panels, sets, strict=True):
        for decoder, facts in DECODERS.items():
            own = [x for x in timings if x[:2] == (name, decoder) and x.tokens == USUAL_LENGTH]
            sizes = [x.labels for x in own]
            times = [1e9 * x.seconds / x.tokens for x in own]
            axes.loglog(sizes, times, "o-", label=facts.description)
        axes.set(title=name, xlabel="Labels (N)", xticks=sizes, xticklabels=sizes)
        axes.minorticks_off()
    panels[0].set_ylabel("Nanoseconds a token")
    figure.legend(*panels[0].get_legend_handles_labels(), frameon=False, loc="outside right upper")
    save_figure(figure, path)


def plot_taggers(results: list[Result], path: Path) -> None:
    """Accuracy and speed, side by side, as the beam widens."""
    widths = [*sorted({result.beam for result in results if result.beam}), None]
    figure = new_figure(9)
    accuracy_axes, speed_axes = figure.subplots(1, 2)
    for name, marker in zip(dict.fromkeys(x.tagger for x in results), cycle("os^vDPX*")):
        own = sorted((x for x in results if x.tagger == name), key=lambda x: widths.index(x.beam))
        places = [widths.index(x.beam) for x in own]
        accuracy_axes.plot(places, [100 * x.accuracy for x in own], marker=marker, label=name)
        speed_axes.semilogy(places, [x.tokens_per_second for x in own], marker=marker)
    accuracy_axes.set_ylabel("Accuracy (%)")
    speed_axes.set_ylabel("Tokens a second, one thread")
    for axes in figure.axes:
        axes.set_xticks(range(len(widths)), [width or "exact" for width in widths])
        axes.set_xlabel("Beam width")
    figure.legend(frameon=False, loc="outside right upper")
    save_figure(figure, path)
