"""Text files and HTML pages. Their line ends and byte-order marks stay."""

import re
from collections.abc import Iterator
from dataclasses import replace

from fasttag.files.reading import Block
from fasttag.helpers import limits
from fasttag.redacting.job import Job

_BLANK_LINE = re.compile(r"\n[ \t\r]*\n")
_LINE_END = re.compile(r"\r\n|[\r\n]")
_PAGE = re.compile(rb"(?i)\s*<(!doctype html|html)\b")
_LONGEST_SEARCH = 1 << 16  # for a paragraph's end


def _documents(blocks: Iterator[Block]) -> Iterator[str]:
    """A long file is cut between paragraphs, or failing that between lines."""
    size, rest = limits.DOCUMENT_BYTES, ""
    for block in blocks:
        rest += block.as_saved.decode()
        while len(rest) > size + _LONGEST_SEARCH:
            end = _BLANK_LINE.search(rest, size, size + _LONGEST_SEARCH) or _LINE_END.search(
                rest, size
            )
            if not end:
                break
            yield rest[: end.end()]
            rest = rest[end.end() :]
    yield rest


def redacted_text(
    job: Job, head: Block, blocks: Iterator[Block], is_typed: bool
) -> Iterator[bytes]:
    if job.is_html or (not job.request.format and _PAGE.match(head.data)):
        job = replace(job, is_html=True)
        documents = iter(["".join(block.as_saved.decode() for block in blocks)])
    elif is_typed:
        job = replace(job, threads=1)
        documents = (block.as_saved.decode() for block in blocks)
    else:
        documents = _documents(blocks)
    return job.in_turn(lambda text: job.redact([text])[0].encode(), documents)
