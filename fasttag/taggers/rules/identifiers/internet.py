"""Email addresses, URLs and IP addresses."""

import ipaddress
import re
from collections.abc import Iterator

import numpy as np

from fasttag.helpers import Array
from fasttag.taggers.rules.identifiers.characters import (
    Match,
    PlainText,
    are_digits,
    are_letters,
    clusters,
)
from fasttag.tokenizing.native import wholes_in
from fasttag.tokenizing.raw import Raw

_LONGEST_NAME = 64  # before the @
_WORD_END = re.compile(r"\s|\Z")
_URL_START = re.compile(r"(?i)[a-z0-9]+://|www\.")
# The tokenizer's grammar ends an address at these, which prose more often has beside one.
_MORE_OF_URL = re.compile(
    r"(?:(?:\([!-'*-~]{0,200}\)|\[[!-Z^-~]{0,200}\]|['(](?=\w))[\w/.%?&=#+~-]*)+", re.ASCII
)
_MORE_OF_NAME = re.compile(r"(?:[A-Za-z0-9._+-]+['’%]){1,3}\Z|_+\Z")
_BARE_URL = re.compile(
    r"(?i)(?<![\w@./-])(?:[a-z0-9-]{1,63}\.){1,4}(?:com|org|net|edu|gov|info|io|me|ly|co|gl|be|[a-z]{2}(?<=\.co\...))"
    r"/[\w/.%?&=#+~@-]*[\w/]",
    re.ASCII,
)
_IP4 = re.compile(
    r"(?<![0-9A-Za-z])(?<![0-9]\.)(?:[0-9]{1,3}\.){3}[0-9]{1,3}(?![0-9A-Za-z]|\.[0-9])"
)
_IP6 = re.compile(
    r"(?<![0-9A-Za-z])(?:[0-9A-Fa-f]{0,4}:){2,8}(?:(?:[0-9]{1,3}\.){3}[0-9]{1,3}|[0-9A-Fa-f]{0,4})(?![0-9A-Za-z])"
)
_NUMBERING = re.compile(
    r"(?i)\b(?:version|ver|v|release|update|build|firmware|section|clause|EC)\W{0,2}\Z"
)
_LONGEST_CUE = 12


def _stretches(text: str, anchors: Array) -> Iterator[tuple[int, int]]:
    """From a little before each anchor to the next white space. They do not overlap."""
    done = 0
    for anchor in anchors.tolist():
        if anchor >= done:
            start = max(done, anchor - 2 * _LONGEST_NAME)
            done = _WORD_END.search(text, anchor).start()  # type: ignore[union-attr]
            yield start, done


def _address(text: str, start: int, end: int) -> Match | None:
    if _URL_START.match(text, start):
        more = _MORE_OF_URL.match(text, end)
        return start, end + len(more[0].rstrip(".?") if more else ""), "URL"
    if "." not in text[start:end].partition("@")[2]:
        return None
    more = _MORE_OF_NAME.search(text, max(0, start - _LONGEST_NAME), start)
    return more.start() if more else start, end, "EMAIL"


def addresses(plain: PlainText) -> Iterator[Match]:
    """By the grammar that the tokenizers use."""
    slashes, stops = plain.where("/"), plain.where(".")
    schemes = slashes[(plain.at(slashes - 1) == ord(":")) & (plain.at(slashes + 1) == ord("/"))]
    sites = stops[(plain.at(stops - 1) | 32 == ord("w")) & (plain.at(stops - 2) | 32 == ord("w"))]
    anchors = np.sort(np.concatenate([plain.where("@"), schemes, sites]))
    if stretches := list(_stretches(plain.text, anchors)):
        raw = Raw.of([plain.text[start:end] for start, end in stretches])
        edges = wholes_in(raw)
        owners = np.searchsorted(raw.offsets, edges[:, 0], "right") - 1
        edges = edges + (np.array(stretches)[:, 0] - raw.offsets[:-1])[owners, None]
        yield from filter(None, (_address(plain.text, *each) for each in edges.tolist()))
    after_domain = [plain.at(slashes - k) == ord(".") for k in (3, 4, 5)]
    paths = slashes[np.any(after_domain, 0) & are_letters(plain.at(slashes - 1))]
    for start, end in _stretches(plain.text, paths):
        yield from ((*x.span(), "URL") for x in _BARE_URL.finditer(plain.text, start, end))


def _is_ip6(address: str) -> bool:
    """One without a digit is more likely code, as in a::b."""
    try:
        return bool(ipaddress.IPv6Address(address)) and any(map(str.isdigit, address))
    except ValueError:
        return False


def ip_addresses(plain: PlainText) -> Iterator[Match]:
    text, stops = plain.text, plain.where(".")
    for start, end in clusters(stops[are_digits(plain.at(stops + 1))], 3, 3):
        for found in _IP4.finditer(text, max(0, start - 3), end + 5):
            cue = _NUMBERING.search(text, max(0, found.start() - _LONGEST_CUE), found.start())
            if max(map(int, found[0].split("."))) < 256 and not cue:
                yield *found.span(), "IP"
    for start, end in clusters(plain.where(":"), 4, 2):
        for found in _IP6.finditer(text, max(0, start - 4), end + 17):
            # A colon of the sentence may stand at either end.
            first, last = found.span()
            first += text[first] == ":" != text[first + 1]
            last -= text[last - 1] == ":" != text[last - 2]
            if _is_ip6(text[first:last]):
                yield first, last, "IP"
