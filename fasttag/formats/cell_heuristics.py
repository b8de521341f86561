"""What tokens, labels, headings and running text look like."""

import re
from collections.abc import Callable, Sequence

from fasttag.strings.scripts import UNSPACED, is_unspaced

UNIVERSAL_TAGS = {
    *("ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM"),
    *("PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"),
}
_CELLS_TO_JUDGE = 500
FILLERS = {"", "-", "_", "*"}
_PENN_TAG = re.compile(r"NNP?S?|VB[DGNPZ]?|JJ[RS]?|RB[RS]?|PRP\$?|DT")
_SPAN_LABEL = re.compile(r"O|[BIMELSU][-_]\S+|\S+-[BIMELSU]")
_TAG = re.compile(r"[A-Z][A-Z0-9$*+_:.\-]{0,19}(?<![.:])|[A-Z]+\|\S+|-[A-Z]+-|[^\w\s]{1,3}|_")
_SHORT_CODE = re.compile(r"[A-Za-z][A-Za-z0-9$*+_\-]{0,11}")
_NUMBER = re.compile(r"[-+]?\d[\d.,:/ \-T]*%?|\.\d+")

_LONE_PUNCTUATION = re.compile(r"[.,!?;:。，！？；：、]|n['’]t|['’](s|m|re|ve|ll)")
_CLINGING = re.compile(
    r"(?:[^\W_]|[)\]\"”])(?:[,!?;:]|\.\.)\W*$"  # again,
    r"|^[(\[\"“][^\W_]|[^\W_][)\]\"”]\W*$"  # (roughly)
    r"|[^\W_](?:n['’]t|['’](?:s|m|re|ve|ll|d))$"  # it's
    r"|^[a-z]{5,}\.$"
    r"|[^\W_][，。！？；：、]|[，。！？；：、][^\W_]"
)
_ENDS_WITH_FULL_STOP = re.compile(r"(?<![.\w])\w{2,}\.$")
_UNSPACED_RUN = f"[{UNSPACED}](?:[{UNSPACED}]{{5}}|[，。！？])"
_SMALL_WORD = re.compile(r"(?<!\S)[^\W\d_A-Z]+(?![\w@/])")


def fraction(test: Callable[[str], object], cells: Sequence[str]) -> float:
    return sum(bool(test(cell)) for cell in cells) / max(1, len(cells))


def is_number(cell: str) -> bool:
    """Also a date or a time."""
    return bool(_NUMBER.fullmatch(cell.strip()))


def is_lone_punctuation(token: str) -> bool:
    return bool(_LONE_PUNCTUATION.fullmatch(token))


def has_clinging_punctuation(token: str, ends_line: bool = False) -> bool:
    """Whether a tokenizer would have taken punctuation off it."""
    token = token[-100:]
    return bool(_CLINGING.search(token) or (ends_line and _ENDS_WITH_FULL_STOP.search(token)))


def is_tag(cell: str) -> bool:
    return bool(_TAG.fullmatch(cell) or _SPAN_LABEL.fullmatch(cell))


def mark_spans(cells: Sequence[str]) -> bool:
    return fraction(_SPAN_LABEL.fullmatch, cells) > 0.8


def are_tokens(cells: Sequence[str]) -> bool:
    """A few may hold spaces or punctuation, as New York and Yahoo! do."""
    odd = fraction(lambda x: not x or x.count(" ") > 2 or has_clinging_punctuation(x), cells)
    return odd < 0.25


def are_labels(cells: Sequence[str], words: Sequence[str]) -> bool:
    """Labels are of a well-known set, or look unlike the words, or recur far more than those."""
    if not any(map(str.isalnum, "".join(cells))) or fraction(lambda x: " " in x, cells) > 0.1:
        return False
    if fraction(is_tag, cells) > 0.9:
        is_known = any(x in UNIVERSAL_TAGS or _PENN_TAG.fullmatch(x) for x in cells)
        is_known |= any(len(x) > 2 and _SPAN_LABEL.fullmatch(x) for x in cells)
        words_differ = len(set(words)) > 1 and not all(map(str.isupper, words))
        if is_known or words_differ:
            return True
    are_codes = len(cells) > 1 and fraction(_SHORT_CODE.fullmatch, cells) > 0.9
    are_amounts = all(any(map(str.isdigit, word)) for word in words)  # as in 5元/kg
    if are_codes and is_unspaced("".join(words)) and not are_amounts:
        return True
    could_be_verse = all(word[:1].isupper() for word in words)
    recur = len(cells) >= 4 and 2 * len(set(cells)) <= len(set(words)) and not could_be_verse
    return recur and fraction(lambda x: has_clinging_punctuation(x, True), cells) < 0.1


def is_running_text(cell: str) -> bool:
    """A phrase or more; not a name, an address or a date."""
    cell = cell[:300].strip()
    words = cell.split()
    if len(words) > 1 and cell.rstrip("\"”'’)")[-1:] in tuple(".!?") and not is_number(cell):
        return len(words) > 3 or bool(_SMALL_WORD.search(cell)) or cell[-1] != "."
    # A name has no small word, or only short ones inside it, as Rio de Janeiro has.
    may_be_name = not any(
        _SMALL_WORD.match(x) for x in words if len(x) > 3 or x in (words[0], words[-1])
    )
    is_long_name = may_be_name and 2 * len(_SMALL_WORD.findall(cell)) < len(words) <= 6
    if len(words) > 2 and not is_long_name:
        return True
    return not cell.isascii() and bool(re.search(_UNSPACED_RUN, cell))


def holds_running_text(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return fraction(is_running_text, filled[:: len(filled) // _CELLS_TO_JUDGE + 1]) >= 0.3


def is_heading(cell: str) -> bool:
    """A survey's headings are whole questions, so those count too."""
    cell = cell.strip()
    return not is_number(cell) and not cell.endswith((".", "!", "。", "！")) and len(cell) < 200
