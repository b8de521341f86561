"""Shows how far training or tagging is."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import partial

import click

from fasttag.cli._options import is_quiet, note
from fasttag.files.reading import STANDARD_STREAM
from fasttag.optim.supervise import Listener, Progress
from fasttag.streaming.totals import Totals

_SECONDS_BETWEEN_LINES = 10


def _dev_line(progress: Progress) -> str | None:
    if progress.dev_score is None:
        return None
    return f"epoch {progress.epoch:g}: loss {progress.loss:,.1f}, dev {progress.dev_score:.2%}"


@contextmanager
def progress_by_part() -> Iterator[Callable[[str], Listener]]:
    """Gives a listener for each title: a bar on a terminal, and anywhere a line for each dev score."""
    if is_quiet() or not sys.stderr.isatty():
        yield lambda _: lambda progress: note(line) if (line := _dev_line(progress)) else None
        return
    import rich.console
    import rich.progress

    with rich.progress.Progress(console=rich.console.Console(stderr=True), transient=True) as bar:

        def show(task: rich.progress.TaskID, progress: Progress) -> None:
            bar.update(task, completed=progress.epoch, total=progress.epochs)
            if line := _dev_line(progress):
                bar.console.print(line, highlight=False)

        yield lambda title: partial(show, bar.add_task(title, total=None))


@contextmanager
def training_progress() -> Iterator[Listener]:
    with progress_by_part() as listener_for:
        yield listener_for("Training")


def _megabytes(totals: Totals) -> tuple[str, str]:
    """Those that are read, and the speed."""
    done = totals.counts["bytes"] / 1e6
    return f"{done:,.1f} MB", f"{done / max(totals.seconds, 1e-6):,.1f} MB/s"


def _progress_line(totals: Totals) -> str:
    (done, speed), read = _megabytes(totals), totals.counts["bytes"]
    if not (totals.expected_bytes and read):
        return f"fasttag: {done}, {speed}"
    left = timedelta(seconds=round(totals.seconds * max(0, totals.expected_bytes / read - 1)))
    return f"fasttag: {done} of {totals.expected_bytes / 1e6:,.1f} MB, {speed}, {left} left"


def totals_line(totals: Totals) -> str:
    (done, speed), counts = _megabytes(totals), totals.counts
    line = f"fasttag: tagged {counts['files']:,} {'file' if counts['files'] == 1 else 'files'}"
    line += f", {done}, {counts['tokens']:,} tokens in {totals.seconds:,.1f} s ({speed})"
    line += f"; {counts['up_to_date']:,} up to date" if counts["up_to_date"] else ""
    return line + (f"; {len(totals.failures):,} failed" if totals.failures else "")


@contextmanager
def tagging_progress(output: str) -> Iterator[Totals]:
    """A bar on a terminal, and in a log a line now and then. Neither is for a filter in a pipe."""
    if is_quiet() or output == STANDARD_STREAM:
        yield Totals()
    elif sys.stderr.isatty():
        yield from _tagging_bar()
    else:
        lines = 0

        def log(totals: Totals) -> None:
            nonlocal lines
            if totals.seconds // _SECONDS_BETWEEN_LINES > lines:
                lines = int(totals.seconds // _SECONDS_BETWEEN_LINES)
                click.echo(_progress_line(totals), err=True)

        yield Totals(log)


def _tagging_bar() -> Iterator[Totals]:
    import rich.console
    from rich import progress

    columns = [progress.BarColumn(), progress.DownloadColumn(), progress.TransferSpeedColumn()]
    console = rich.console.Console(stderr=True)
    with progress.Progress(
        *columns,
        progress.TimeRemainingColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("", total=None)
        yield Totals(
            lambda x: bar.update(task, completed=x.counts["bytes"], total=x.expected_bytes)
        )
