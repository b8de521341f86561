"""Cuts runs of digits and separators into cards, Social Security numbers and telephone numbers."""

import re
from collections.abc import Iterator
from typing import TypeAlias

from fasttag.taggers.rules.identifiers.accounts import is_card, is_ssn
from fasttag.taggers.rules.identifiers.characters import Match, PlainText, clusters
from fasttag.taggers.rules.identifiers.phones import is_phone, is_possible_abroad

_WIDEST_SEPARATOR, _FEWEST_DIGITS = 3, 7
_CONTEXT, _SHORTEST_CARD = 40, 12
_BRACKETED = r"\( ?\+?[0-9]{1,5} ?\)"
_RUN = re.compile(
    rf"(?<![0-9])(?:\+ ?)?(?:{_BRACKETED}[ .-]?)?[0-9]+(?:(?: [-/] |[ ./-]|[ .-]?{_BRACKETED}[ .-]?)[0-9]+)*"
)
_CHUNK = re.compile(r"[^ /-][^ /]*")  # a number can start and end only where these do
_MOST_CHUNKS = 10
# A run that touches these is a part of a code, a time or an amount.
_GOES_ON_BEFORE = re.compile(r"(?:[A-Za-z_]|[0-9][,:]|[A-Z0-9]-)\Z")
_GOES_ON_AFTER = re.compile(r"[A-Za-z_]|[,:][0-9]{2}(?![0-9]{2})|-[A-Z]\b")
_LABEL = re.compile(r"(?i)(?:tel|fax|phone|ssn|card)\Z")
_EXTENSION = re.compile(r"(?i),? ?(?:x|ext\.?|extension) ?[0-9]{1,6}(?![0-9A-Za-z])")


_Chunks: TypeAlias = list[tuple[int, int]]


def _before(text: str, start: int) -> str:
    return text[max(0, start - _CONTEXT) : start]


def _ends(text: str, chunks: _Chunks) -> list[int]:
    """Of a number that starts with the first chunk, the longest first. None, if it cannot start there."""
    start = chunks[0][0]
    goes_on = _GOES_ON_BEFORE.search(text, max(0, start - 2), start) and text[start] not in "+("
    if goes_on and not _LABEL.search(_before(text, start)):
        return []
    ends = (end for _, end in reversed(chunks))
    return [x for x in ends if not _GOES_ON_AFTER.match(text, x) or _EXTENSION.match(text, x)]


def _account(text: str, chunks: _Chunks) -> Match | None:
    start = chunks[0][0]
    for end in _ends(text, chunks):
        if end - start >= _SHORTEST_CARD and is_card(text[start:end]):
            return start, end, "CARD"
        if is_ssn(text[start:end], _before(text, start)):
            return start, end, "SSN"
    return None


def _phone(text: str, chunks: _Chunks, is_alone: bool) -> Match | None:
    start, ends = chunks[0][0], _ends(text, chunks)
    if "+" in text[start : start + 2]:
        ends = [x for x in ends if is_possible_abroad(text[start:x])][:1] or ends
    elif text[start] not in "(0":
        # Any few numbers of a table would pass for one, so it is all the chunks or just one.
        ends = [x for x in ends if x == chunks[0][1] or (is_alone and x == chunks[-1][1])]
    for end in ends:
        if is_phone(text[start:end], _before(text, start), text[end : end + _CONTEXT]):
            extension = _EXTENSION.match(text, end)
            return start, extension.end() if extension else end, "PHONE"
    return None


def _phones(text: str, chunks: _Chunks) -> Iterator[Match]:
    done, is_first = 0, True
    for k, (start, _) in enumerate(chunks):
        if start >= done:
            is_alone = is_first and len(chunks) - k <= _MOST_CHUNKS
            found = _phone(text, chunks[k : k + _MOST_CHUNKS], is_alone)
            is_first = bool(found)
            if found:
                done = found[1]
                yield found


def _numbers_in_run(text: str, run: re.Match[str]) -> Iterator[Match]:
    """Cards and Social Security numbers are surer, so telephone numbers get what they leave."""
    chunks = [chunk.span() for chunk in _CHUNK.finditer(text, *run.span())]
    left: _Chunks = []
    # What follows a + is a telephone number, whatever its digits add up to.
    done, first = 0, 3 * ("+" in run[0])
    for k, chunk in enumerate(chunks):
        if chunk[0] < done:
            continue
        if k >= first and (found := _account(text, chunks[k : k + _MOST_CHUNKS])):
            yield from _phones(text, left)
            yield found
            left, done = [], found[1]
        else:
            left.append(chunk)
    yield from _phones(text, left)


def numbers(plain: PlainText) -> Iterator[Match]:
    for start, end in clusters(plain.digits, _WIDEST_SEPARATOR, _FEWEST_DIGITS):
        for run in _RUN.finditer(plain.text, max(0, start - 3), end):
            if len(run[0]) >= _FEWEST_DIGITS:
                yield from _numbers_in_run(plain.text, run)
