"""The benchmarks' plots, as SVG files."""

from pathlib import Path
from typing import Any

from fasttag.bench.decoders import DECODERS, USUAL_LENGTH, Timing
from fasttag.bench.taggers import Result
from fasttag.files.writing import atomic_output
from fasttag.helpers.extras import optional


def new_figure(width: float = 8) -> Any:
    return optional("matplotlib.figure", "plotting").Figure((width, 4.2), layout="constrained")


def _save(figure: Any, path: Path) -> None:
    for axes in figure.axes:
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    style = {"svg.fonttype": "none", "svg.hashsalt": "fasttag"}
    with optional("matplotlib", "plotting").rc_context(style), atomic_output(path) as file:
        figure.savefig(file, format=path.suffix[1:], metadata={"Date": None})


def plot_decoders(timings: list[Timing], path: Path) -> None:
    sets = list(dict.fromkeys(timing.simd for timing in timings))
    figure = new_figure(2 + 2.6 * len(sets))
    panels = figure.subplots(1, len(sets), sharey=True, squeeze=False)[0]
    for axes, name in zip(panels, sets, strict=True):
        for decoder in DECODERS:
            own = [x for x in timings if x[:2] == (name, decoder) and x.tokens == USUAL_LENGTH]
            sizes = [x.labels for x in own]
            axes.loglog(sizes, [1e9 * x.seconds / x.tokens for x in own], "o-", label=decoder)
        axes.set(title=name, xlabel="labels (N)", xticks=sizes, xticklabels=sizes)
        axes.minorticks_off()
    panels[0].set_ylabel("nanoseconds a token")
    panels[0].legend(frameon=False)
    _save(figure, path)


def plot_taggers(results: list[Result], path: Path) -> None:
    figure = new_figure()
    axes = figure.subplots()
    for name in dict.fromkeys(result.tagger for result in results):
        own = [result for result in results if result.tagger == name]
        points = [(x.tokens_per_second, 100 * x.accuracy) for x in own]
        (line,) = axes.semilogx(
            *zip(*points, strict=True), "o-", label=name, markersize=4, linewidth=1
        )
        for result, point in zip(own, points, strict=True):
            if result.beam:
                place = {"xytext": (2, -10), "textcoords": "offset points"}
                axes.annotate(result.beam, point, color=line.get_color(), size=7, **place)
            else:
                axes.plot(*point, "*", color=line.get_color(), markersize=11)
    axes.set(xlabel="tokens a second, one thread", ylabel="accuracy (%)")
    axes.set_title("Numbers are beam widths; a star is the exact search", size=10)
    axes.legend(frameon=False, loc="lower left")
    _save(figure, path)
