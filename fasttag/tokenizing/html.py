"""The text that a reader of HTML sees."""

import html
import re

import numpy as np

from fasttag._constants import UNDECIDED
from fasttag.corpus import Strings
from fasttag.helpers import Mask, one_run
from fasttag.strings.native import intern_spans
from fasttag.tokenizing.native import markup_changes
from fasttag.tokenizing.raw import Raw
from fasttag.tokenizing.rewriting import Changes, Rewritten

_PARAGRAPH_BREAK = "\u2029"
_NAMES = "a|b|body|div|em|h[1-6]|html|i|li|p|script|span|strong|table|td|title|ul"
_COMMON_TAG = re.compile(rf"</(?:{_NAMES})>|<br ?/?>|<(?:p|html|!doctype html)[ >]", re.IGNORECASE)


def looks_like_html(text: str) -> bool:
    return bool(_COMMON_TAG.search(text))


def _meaning(reference: str) -> tuple[int, int]:
    """Its character, and its length: the semicolon is optional, so other text may follow it."""
    meaning = html.unescape(reference)
    if meaning == reference:
        return UNDECIDED, 0
    if not meaning:  # the standard drops control characters
        return ord(" "), len(reference)
    rest = meaning[1:] if reference.endswith(meaning[1:]) else ""
    return ord(meaning[0]), len(reference) - len(rest)


def without_markup(raw: Raw, is_html: Mask) -> Rewritten:
    """`is_html` has an item for each text."""
    starts, ends, codes = markup_changes(raw, is_html.view(np.uint8))
    undecided = np.flatnonzero(codes == UNDECIDED)
    ids, references = intern_spans(raw.codes, starts[undecided], ends[undecided])
    meanings = np.array(list(map(_meaning, references)), np.int64).reshape(-1, 2)
    codes[undecided] = meanings[ids, 0]
    ends[undecided] = starts[undecided] + meanings[ids, 1]
    is_known = codes != UNDECIDED
    return Rewritten(raw, Changes(starts[is_known], ends[is_known], codes[is_known]))


def visible_text(markup: str) -> str:
    text = without_markup(Raw.of([markup]), np.ones(1, bool)).raw.text
    return text.replace(_PARAGRAPH_BREAK, "\n\n").strip()


def last_block_start(markup: bytes) -> int:
    """The byte at which the tags before the last block of text start, or 0."""
    data = np.frombuffer(markup, np.uint8)
    raw = Raw.of(Strings.from_arrays(data, one_run(len(data))))
    starts, _, codes = markup_changes(raw, np.ones(1, np.uint8))
    start = starts[codes == ord(_PARAGRAPH_BREAK)].max(initial=0)
    return len(raw.text[:start].encode(errors="surrogatepass"))
