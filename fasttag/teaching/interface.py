"""`fasttag.teach`."""

import shutil
import sys
import tempfile
from pathlib import Path

from fasttag.corpus import Batch, Corpus, batch_of
from fasttag.files.reading import FilePath
from fasttag.formats.base import Request
from fasttag.reading.io import read_files
from fasttag.taggers import CRF
from fasttag.teaching.answers import TeacherFailed
from fasttag.teaching.function_teacher import SpanFunction
from fasttag.teaching.job import TeachJob
from fasttag.teaching.reading import Texts

# The temporary folders of runs that failed, by their teacher. The next run with it goes on there.
_unfinished: list[tuple[object, Path]] = []


def _batch(corpus: Corpus | FilePath | None) -> Batch | None:
    if corpus is None:
        return None
    if isinstance(corpus, Corpus):
        return batch_of(corpus)
    return read_files(corpus, Request(labelled=True))


def _temporary_folder(teacher: object) -> Path:
    for k, (earlier, folder) in enumerate(_unfinished):
        if earlier == teacher:
            del _unfinished[k]
            return folder
    return Path(tempfile.mkdtemp(prefix="fasttag-teaching-"))


def teach(
    texts: Texts,
    *,
    teacher: FilePath | SpanFunction | None = None,
    labels: Corpus | FilePath | None = None,
    encoder: FilePath | None = None,
    dev: Corpus | FilePath | None = None,
    minutes: float | None = None,
    tokens: int | None = None,
    checkpoint: FilePath | None = None,
    column: str | None = None,
    html: bool = False,
    threads: int | None = None,
    quiet: bool = False,
) -> CRF:
    """Have a slow teacher label text, and train a fast tagger on its answers.

    Args:
        texts: Unlabelled text: an iterable of texts or of lists of tokens, a `Corpus`, or the
            names of one or more files or folders that `tag_files` reads.
        teacher: The name or folder of a Hugging Face model for token classification. Or a
            function that takes a list of texts and returns, for each, a list of
            {"type", "text"} or {"type", "start", "end"}.
        labels: In place of `teacher`, a labelled corpus or its file, to fine-tune an encoder on.
        encoder: That encoder's name or folder. Default: "FacebookAI/roberta-base" for English,
            and otherwise "FacebookAI/xlm-roberta-base".
        dev: A labelled corpus or its file, on which the teacher and the student are scored.
        minutes: About how long all the work may take.
        tokens: The most tokens that the teacher labels. Default: two million.
        checkpoint: A folder that keeps the teacher's work, so that no later run repeats it. By
            default that work is kept only if the teacher fails or is interrupted.
        column: The column or key of a file that holds the text. By default it is recognised.
        html: Whether the texts are HTML.
        threads: How many threads to use. Default: one for each core.
        quiet: Whether to leave out the progress and the closing table, which go to standard error.

    Returns:
        The student. If plain training on `labels` is as good, that model, with a warning.

    Raises:
        ModelError: If the teacher or the encoder cannot be loaded.
        FasttagError: If the teacher fails, or PyTorch is needed and is missing.

    Example:
        >>> import fasttag
        >>> def dishes(texts):
        ...     return [[{"type": "DISH", "text": text.split()[2]}] for text in texts]
        >>> meals = ["soup", "rice", "pasta", "curry", "salad"]
        >>> texts = [f"{who} had {meal} today." for who in ("We", "I", "They") for meal in meals]
        >>> fasttag.teach(texts, teacher=dishes, quiet=True).tag(["She", "had", "rice", "today"])
        ['O', 'O', 'B-DISH', 'O']
    """

    def say(line: str) -> None:
        if not quiet:
            print(f"fasttag: {line}", file=sys.stderr, flush=True)

    job = TeachJob(
        teacher=teacher,
        labels=_batch(labels),
        encoder=encoder,
        dev=_batch(dev),
        minutes=minutes,
        tokens=tokens,
        request=Request(words=column),
        html=html,
        threads=threads,
        say=say,
    )
    folder = Path(checkpoint) if checkpoint else _temporary_folder(teacher)
    is_kept = bool(checkpoint)
    try:
        outcome = job.run(texts, folder)
    except (TeacherFailed, KeyboardInterrupt, MemoryError):
        if not checkpoint and any(path.stat().st_size for path in folder.glob("*/*")):
            _unfinished.append((teacher, folder))
            is_kept = True
        raise
    finally:
        if not is_kept:
            shutil.rmtree(folder, ignore_errors=True)
    if not quiet:
        print(outcome.table, file=sys.stderr)
    return outcome.tagger
