"""Shows how far training is."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from fasttag.cli._options import is_quiet, note
from fasttag.optim.supervise import Listener, Progress


def _dev_line(progress: Progress) -> str | None:
    if progress.dev_score is None:
        return None
    return f"epoch {progress.epoch:g}: loss {progress.loss:,.1f}, dev {progress.dev_score:.2%}"


@contextmanager
def training_progress() -> Iterator[Listener]:
    """A bar on a terminal, and anywhere a line for each score on dev data."""
    if is_quiet() or not sys.stderr.isatty():
        yield lambda progress: note(line) if (line := _dev_line(progress)) else None
        return
    import rich.console
    import rich.progress

    with rich.progress.Progress(console=rich.console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Training", total=None)

        def show(progress: Progress) -> None:
            bar.update(task, completed=progress.epoch, total=progress.epochs)
            if line := _dev_line(progress):
                bar.console.print(line, highlight=False)

        yield show
