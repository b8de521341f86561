"""What every corpus format provides."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.errors import FormatError
from fasttag.files.reading import Block
from fasttag.files.summary import AT_ONCE, Summary
from fasttag.helpers import Ids, Offsets, one_run

Label: TypeAlias = str | int | None
# More values for each token, by name, written beside its label.
Extras: TypeAlias = Sequence[tuple[str, Column]]
CONFIDENCE = "confidence"  # the one of them that is a number

_UNREADABLE = rb"\xed[\xa0-\xbf]"  # half of a surrogate pair
_LONGEST_SAMPLED_LINE = 1 << 17
SPACES = " \t\u3000"
_DOCUMENT_BORDER = re.compile(f"[{SPACES}]*-DOCSTART-(?![^{SPACES}])")
LINE_END = re.compile(rb"\n")
BLANK_LINE = re.compile(rb"\n(?:[ \t]|\xe3\x80\x80)*\n")


class Request(NamedTuple):
    """What is wanted from a file."""

    label: Label = None  # the column that holds the labels, or is to hold them
    labelled: bool | None = None  # whether to read labels; None: if the file has them
    columns: int | None = None  # how many input columns; None: all
    skip_bad: bool = False  # whether to leave out the lines that break the format
    format: str | None = None  # None: recognise it
    encoding: str | None = None
    likely_label: str | None = None  # a key to prefer, if the file has it
    predicted: bool = False  # whether to read the labels that `tag` added, in place of `label`
    words: str | None = None  # the column or key that holds the words or texts
    chinese: bool = False  # whether Chinese text is expected
    tell: Callable[[str], None] | None = None  # is told how a file is read, where that is a guess
    progress: Callable[[int], None] | None = None  # is told how many of a file's bytes are read
    label_names: tuple[str, ...] = ()  # of labels that are numbers from 0
    takes_bare_types: bool = False  # whether PER, among O, is to become a span
    summary: Summary = AT_ONCE  # is told what is left out


class BadLines(FormatError):
    """Lines that can be left out, by a position in each. The message is about the first."""

    def __init__(self, block: Block, positions: list[int], problem: str) -> None:
        super().__init__(f"{block.place(positions[0])}: {problem}")
        self.positions = positions

    def __reduce__(self) -> tuple[Any, ...]:
        return FormatError, self.args


class Parsed(NamedTuple):
    batch: Batch
    block: Block
    spans: Ids  # [tokens, cells, 2], the words first
    more: Any = None  # whatever else the format needs to write the block back

    def place(self, token: int) -> str:
        return self.block.place(self.spans[token, 0, 0])


class Format(ABC):
    """An instance reads one file, whose first block tells it the layout."""

    name: ClassVar[str]
    written_as: ClassVar[str]  # the format of `tag`'s output for this input
    sentence_end: ClassVar[re.Pattern[bytes]] = LINE_END
    document_border: ClassVar[bytes | None] = None  # how a line that opens a document starts
    ranking: ClassVar[str | None] = "{}\t{:.6g}\t"  # a labelling's rank and probability, before it

    def __init__(self, head: Block, request: Request) -> None:
        self.request = request

    @classmethod
    def variant(cls, head: Block, request: Request) -> type[Format]:
        """The reader for the kind of this format that the file is."""
        return cls

    @classmethod
    def packaged(cls, parts: Iterator[bytes]) -> Iterator[bytes]:
        """The whole file, from all that `write` gave."""
        return parts

    def description(self) -> str:
        """How the file is read, for its user."""
        return self.name

    def is_obvious(self) -> bool:
        """Whether its labels could be read in no other way, so that nobody need be told."""
        return False

    def surveyed(self, blocks: Iterator[Block]) -> Iterator[Block]:
        """The same blocks. A reader that must see them all before it parses any does so here."""
        return blocks

    def check(self, block: Block) -> None:
        """Raises BadLines as `parse` would."""
        self.parse(block)

    @classmethod
    def cutter(cls, head: Block) -> Callable[[bytes], int]:
        """Finds a border between sentences near the end of some lines, or else gives 0."""
        return len if cls.sentence_end is LINE_END else cutter_at(cls.sentence_end)

    @abstractmethod
    def parse(self, block: Block) -> Parsed:
        """Read whole sentences. Safe to call from several threads."""

    @classmethod
    def write(
        cls, batch: Batch, extras: Extras = (), heads: Strings | None = None, before: int = 0
    ) -> bytes:
        """`heads` has a text to put before each sentence. `before` sentences are written already."""
        raise FormatError(f"{cls.name} are only read. Write {cls.written_as} instead.")

    def annotate(self, parsed: Parsed, tagged: Batch, extras: Extras = ()) -> bytes:
        """The block with the labels of `tagged`, and whatever else it held."""
        return self.write(tagged, extras)

    def relabel(self, parsed: Parsed, batch: Batch) -> bytes:
        """The block with the labels of `corpus` in place of its own."""
        return self.annotate(parsed, batch)

    def _require_columns(self, head: Block, found: int) -> None:
        wanted = self.request.columns or 0
        if head.data.strip() and wanted > found:
            raise FormatError(
                f"{head.name}: the model reads {wanted} columns a token, "
                f"but this {self.name} file gives {found}"
            )


def cutter_at(sentence_end: re.Pattern[bytes]) -> Callable[[bytes], int]:
    def cut(data: bytes) -> int:
        end = sentence_end.search(data, max(0, len(data) - 4096)) or sentence_end.search(data)
        return end.end() if end else 0

    return cut


def document_numbers(block: Block, border: bytes, spans: Ids, offsets: Offsets) -> Ids | None:
    """For each sentence, how many lines before it start with `border`; None if no line does."""
    if border not in block.data:
        return None
    places = [match.start() for match in re.finditer(b"\n(?=%b)" % border, b"\n" + block.data)]
    return np.searchsorted(places, spans[offsets[:-1], 0, 0]).astype(np.int32)


def sample_lines(head: Block, size: int = 1 << 16) -> list[str]:
    """The first lines, without trailing white space. A very long last one is cut short."""
    cut = head.data.find(b"\n", size)
    cut = min(cut if cut >= 0 else len(head.data) - 1, size + _LONGEST_SAMPLED_LINE)
    text = head.data[:cut].decode(errors="ignore")
    return [line.rstrip(SPACES) for line in text.split("\n")]


def token_rows(lines: list[str]) -> list[str]:
    return [line for line in lines if line and not _DOCUMENT_BORDER.match(line)]


def split_on_spaces(line: str) -> list[str]:
    return re.findall(f"[^{SPACES}]+", line)


def refuse_unwritable(
    column: Column, pattern: bytes, format_name: str, remedy: str, empty: bool = False
) -> None:
    """Raise if a token would be read back as another: if it matches `pattern`, is no
    valid Unicode or, unless that is allowed, is `empty`."""
    data, offsets = column.vocabulary.to_arrays()
    # One pattern with both would be several times slower.
    starts = [x.start() for each in (pattern, _UNREADABLE) for x in re.finditer(each, data.data)]
    suspect = (np.diff(offsets) == 0) & (not empty)
    suspect[np.searchsorted(offsets, starts, "right") - 1] = True
    if suspect.any() and (tokens := suspect[column.ids]).any():
        token = column.vocabulary[column.ids[np.argmax(tokens)]]
        raise FormatError(f"the {format_name} format cannot hold {token!r:.80}. {remedy}".strip())


def refuse_words(column: Column, pattern: str, format_name: str, remedy: str) -> None:
    """The same for a pattern that starts at the start of a token. Call it after that check."""
    every = np.arange(len(column.vocabulary), dtype=np.int32)
    lines = column.vocabulary.joined(every, one_run(len(every)), b"\n")
    for match in re.finditer(f"(?m)^(?:{pattern}).*", lines[0]):
        if column.vocabulary.find_all(Strings([match[0]]))[0] in column.ids:
            raise FormatError(f"the {format_name} format cannot hold {match[0]!r:.80}. {remedy}")
