"""fasttag redact"""

from typing import Any

import click

from fasttag.cli import _options as options
from fasttag.cli._process import reuse_freed_memory
from fasttag.cli._progress import tagging_progress
from fasttag.files.reading import STANDARD_STREAM
from fasttag.formats.base import Request
from fasttag.helpers import thread_count
from fasttag.helpers.version import __version__
from fasttag.languages.packages import BUNDLED
from fasttag.loading import installed_files
from fasttag.pipeline.writers.redaction import STYLES
from fasttag.redacting.files import FileRedactor
from fasttag.redacting.job import Report
from fasttag.redacting.redactor import THRESHOLD, engine_for
from fasttag.streaming.command import model_checksum
from fasttag.streaming.running import run_job
from fasttag.streaming.totals import Totals

_FORMATS = [None, "text", "tokens", "csv", "jsonl", "json", "xlsx"]


def _last_line(report: Report, totals: Totals) -> str:
    counts = ", ".join(f"{count:,} {kind}" for kind, count in report.counts.most_common())
    line = f"fasttag: replaced {counts or 'nothing'}"
    files, up_to_date = totals.counts["files"], totals.counts["up_to_date"]
    line += f" in {files:,} files" if files > 1 else ""
    line += f"; {up_to_date:,} up to date" if up_to_date else ""
    return line + (f"; {len(totals.failures):,} failed" if totals.failures else "")


@click.command("redact")
@click.argument("files", metavar="[FILE|FOLDER]...", nargs=-1)
@click.option(
    "-m",
    "--model",
    help="A model of entities: a file or a bundled name.  [default: en-ner or zh-ner, by the script]",
)
@click.option(
    "--add",
    multiple=True,
    metavar="MODEL",
    help="Also replace all that this tagger or these rules find.",
)
@click.option(
    "--types",
    metavar="TYPE,...",
    help="The model's types, and ready patterns.  [default: PER,EMAIL,URL,PHONE,IP,CARD,IBAN,SSN]",
)
@click.option(
    "--threshold",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    default=THRESHOLD,
    show_default=True,
    metavar="P",
    help="Replace a token whose probability of being in such a span is higher.",
)
@click.option(
    "--replace",
    type=click.Choice(STYLES),
    default="type",
    show_default=True,
    help="Write [PER], [PER 1], or a block for each character.",
)
@click.option(
    "-o",
    "--output",
    default=STANDARD_STREAM,
    metavar="FILE|FOLDER/",
    help="A folder gets an output for each file that needs one.  [default: standard output]",
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="NAME",
    help="A table's column or key; may be repeated.  [default: the one with text]",
)
@click.option(
    "--html",
    is_flag=True,
    help="The texts are HTML: keep their markup.  [default: by a file's name]",
)
@options.skip_bad
@options.shared
def command(
    files: tuple[str, ...],
    output: str,
    columns: tuple[str, ...],
    html: bool,
    request: Request,
    threads: int | None,
    **finding: Any,
) -> None:
    """Replace the names, contact details and account numbers in each FILE or FOLDER.

    The output has the input's format. A model misses some names, so it is not anonymous.

    \b
    Examples:
      echo "Ana Silva wrote from ana@example.org." | fasttag redact
      fasttag redact tickets.csv --column subject --column body -o redacted.csv
      fasttag redact shards/ --replace number -o redacted/
    """
    if request.format not in _FORMATS:
        raise click.UsageError(f"redact needs texts, so it cannot read {request.format}")
    request = request._replace(format="text") if request.format == "tokens" else request
    reuse_freed_memory(thread_count(threads))
    report = Report()
    redactor = FileRedactor(
        engine=engine_for(**finding),
        report=report,
        request=request,
        columns=columns,
        html=html,
        threads=threads,
    )

    def settings() -> dict[str, Any]:
        models = [finding["model"]]
        if not finding["model"]:
            models = [*(f"{language}-ner" for language in BUNDLED), *installed_files()]
        checksums = list(map(model_checksum, [*models, *finding["add"]]))
        given = repr([sorted(finding.items()), columns, html, request._replace(tell=None)])
        return {"version": __version__, "redact": given, "models": checksums}

    paths = files or (STANDARD_STREAM,)
    if STANDARD_STREAM in paths:
        options.hint_if_keyboard(STANDARD_STREAM)
    with tagging_progress(output) as totals:
        run_job(redactor, paths, output, settings, totals)
    for failure in sorted(totals.failures):
        click.echo(f"fasttag: {failure}", err=True)
    options.note(_last_line(report, totals))
    if totals.failures:
        raise click.exceptions.Exit(1)
