"""All that a CoNLL-U file says about its text: tokens, words, fields and spacing."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fasttag.corpus.codes import CharacterTable, codes_of, spelled
from fasttag.corpus.column import Column
from fasttag.corpus.file import CorpusFile
from fasttag.corpus.formats.base import Request
from fasttag.corpus.formats.conllu import Conllu, fields_of
from fasttag.corpus.formats.misc import value_of
from fasttag.corpus.formats.scan import scan_rows
from fasttag.corpus.sources import labelled_files
from fasttag.corpus.spans import are_span_labels
from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.errors import FormatError
from fasttag.files.reading import Block, FilePath
from fasttag.helpers import Array, Mask, Offsets, offsets_of, ranges

WORD_FIELDS = ["lemma", "upos", "xpos", "feats"]
_TEXT = re.compile(rb"\n#[ \t]*text[ \t]*=[ \t]*([^\n]*)")
_NEW_PARAGRAPH = re.compile(rb"\n#[ \t]*new(?:par|doc)")
_IS_SPACE = CharacterTable(str.isspace)


@dataclass(frozen=True)
class Treebank:
    """A token is what the text shows. It is one word, or several if it is a multiword token."""

    words: Column
    fields: dict[str, Column]  # by word: the WORD_FIELDS and "misc"
    tokens: Column
    token_words: Offsets  # each token's first word, and the end
    sentence_tokens: Offsets  # each sentence's first token, and the end
    space_after: Mask  # by token
    opens_paragraph: Mask  # by sentence
    has_texts: bool = False  # whether any sentence has a `# text`

    @property
    def sentence_words(self) -> Offsets:
        return self.token_words[self.sentence_tokens]

    def is_filled(self, field: str) -> bool:
        """A field is empty if no word but `_` itself has a value in it."""
        return bool(set(self.fields[field].vocabulary) - {"_", ""})

    def token_borders(self) -> Offsets:
        """The tokens' starts and end, counted in the characters that are not white space."""
        return offsets_of(solid_lengths(self.tokens.vocabulary)[self.tokens.ids])

    def with_tokens(self, is_kept: Mask) -> Treebank:
        """Only these tokens, and their words. Each sentence must keep one."""
        word_counts = np.diff(self.token_words)
        is_kept_word = np.repeat(is_kept, word_counts)

        def kept(column: Column, mask: Mask) -> Column:
            return Column(column.ids[mask], column.vocabulary)

        return replace(
            self,
            words=kept(self.words, is_kept_word),
            fields={name: kept(column, is_kept_word) for name, column in self.fields.items()},
            tokens=kept(self.tokens, is_kept),
            token_words=offsets_of(word_counts[is_kept]),
            sentence_tokens=offsets_of(is_kept)[self.sentence_tokens],
            space_after=self.space_after[is_kept],
        )

    def entities(self) -> tuple[str, Column] | None:
        """The first key in MISC whose values mark spans, and each word's value."""
        values: dict[str, set[str]] = {}
        for cell in self.fields["misc"].vocabulary:
            for key, _, value in (item.partition("=") for item in cell.split("|")):
                values.setdefault(key, set()).add(value)
        keys = [key for key in sorted(values) if are_span_labels(values[key])]
        return (keys[0], value_of(keys[0], self.fields["misc"], "O")) if keys else None

    def paragraphs(self) -> list[str]:
        """The raw text, with a space between sentences unless their last token forbids it."""
        count = len(self.tokens.vocabulary)
        pieces = Strings.of(self.tokens.vocabulary)
        pieces.extend(Strings(["", " "]))
        ids = np.stack([self.tokens.ids, count + self.space_after], axis=1).astype(np.int32)
        firsts = self.sentence_tokens[np.append(self.opens_paragraph, True)]
        return [text.strip() for text in pieces.joined(ids.ravel(), 2 * firsts, b"")]


def solid_lengths(texts: Strings) -> Array:
    """How many characters of each are not white space."""
    codes, offsets = spelled(texts)
    return np.diff(offsets_of(_IS_SPACE(codes) == 0)[offsets])


class _Rows(NamedTuple):
    """The rows of a block: words, ranges of words and empty nodes."""

    block: Block
    columns: dict[str, Column]
    places: Array  # of each row in the block
    offsets: Offsets  # of the sentences

    @classmethod
    def of(cls, block: Block, names: list[str]) -> _Rows:
        wanted = [name for name in ["id", "form", *WORD_FIELDS, "misc"] if name in names]
        numbers = [names.index(name) for name in wanted]
        spans, offsets = scan_rows(
            block.data, 0, len(names), numbers, tabs=True, comments=True, untabbed_comments=True
        )
        blank = Column(np.zeros(len(spans), np.int32), Vocabulary(["_"]))
        columns = dict.fromkeys([*WORD_FIELDS, "misc"], blank)
        columns |= {x: Column.from_spans(block.data, spans[:, k]) for k, x in enumerate(wanted)}
        return cls(block, columns, spans[:, 0, 0], offsets)

    def refuse(self, rows: Array, problem: str) -> None:
        if len(rows):
            raise FormatError(f"{self.block.place(self.places[rows[0]])}: {problem}")

    def comments(self, pattern: re.Pattern[bytes]) -> Iterator[tuple[int, re.Match[bytes]]]:
        """Each match, with the sentence that follows it."""
        matches = list(pattern.finditer(b"\n" + self.block.data))
        firsts = self.places[self.offsets[:-1]]
        sentences = np.searchsorted(firsts, [match.start() for match in matches]).tolist()
        return ((s, match) for s, match in zip(sentences, matches, strict=True) if s < len(firsts))


def _range_size(row_id: str) -> int:
    """How many words a row stands for: 0 for an empty node, and -1 for a word."""
    first, dash, last = row_id.partition("-")
    if not dash:
        return 0 if "." in row_id else -1
    return max(1, min(int(last or 0) - int(first) + 1, 1 << 20))


def _treebank_of(rows: _Rows) -> Treebank:
    row_ids = rows.columns["id"]
    sizes = np.array(list(map(_range_size, row_ids.vocabulary)), int)[row_ids.ids]
    words_before = offsets_of(sizes < 0)
    word_rows = np.flatnonzero(sizes < 0)
    range_rows = np.flatnonzero(sizes > 0)
    firsts = words_before[range_rows]
    ends = firsts + sizes[range_rows]
    sentence_ends = words_before[rows.offsets[np.searchsorted(rows.offsets, range_rows, "right")]]
    is_bad = (ends > np.minimum(sentence_ends, np.append(firsts, len(sizes))[1:])) | (
        ends - firsts < 2
    )
    rows.refuse(range_rows[is_bad], "this range does not fit the words that follow it")

    is_token = sizes != 0
    is_token[word_rows[ranges(firsts, ends)[1]]] = False
    token_rows = np.flatnonzero(is_token)
    forms = rows.columns["form"]
    is_blank = solid_lengths(forms.vocabulary)[forms.ids] == 0
    rows.refuse(np.flatnonzero(is_blank & (sizes != 0)), "the word is empty")
    sentence_tokens = offsets_of(is_token)[rows.offsets]
    rows.refuse(rows.offsets[:-1][np.diff(sentence_tokens) == 0], "the sentence has no words")

    def at(name: str, chosen: Array) -> Column:
        ids, vocabulary = rows.columns[name]
        return Column(ids[chosen], vocabulary).between(0, len(chosen))

    misc = at("misc", token_rows)
    is_spaced = np.array(["SpaceAfter=No" not in cell.split("|") for cell in misc.vocabulary], bool)
    opens_paragraph = np.zeros(len(rows.offsets) - 1, bool)
    opens_paragraph[[sentence for sentence, _ in rows.comments(_NEW_PARAGRAPH)]] = True
    treebank = Treebank(
        at("form", word_rows),
        {name: at(name, word_rows) for name in [*WORD_FIELDS, "misc"]},
        at("form", token_rows),
        np.append(words_before[token_rows], len(word_rows)),
        sentence_tokens,
        is_spaced[misc.ids],
        opens_paragraph,
    )
    return _spaced_as_its_texts(treebank, {s: x[1].decode() for s, x in rows.comments(_TEXT)})


def treebank_of(block: Block, names: list[str]) -> Treebank:
    """Of some well-formed sentences, whose fields have these names."""
    return _treebank_of(_Rows.of(block, names))


def _spaced_as_its_texts(treebank: Treebank, texts: dict[int, str]) -> Treebank:
    """`# text` decides inside each sentence whose tokens spell it."""
    offsets = treebank.sentence_tokens
    unspaced = treebank.tokens.vocabulary.joined(treebank.tokens.ids, offsets, b"")
    texts = {s: x for s, x in texts.items() if "".join(x.split()) == "".join(unspaced[s].split())}
    is_space = _IS_SPACE(codes_of(" ".join(texts.values()) + " ")) > 0
    is_followed = is_space[np.flatnonzero(~is_space) + 1]
    sentences = np.array(list(texts), int)
    tokens = ranges(offsets[sentences], offsets[sentences + 1])[1]
    ends = np.cumsum(np.diff(treebank.token_borders())[tokens])
    space_after = treebank.space_after.copy()
    space_after[tokens] = is_followed[ends - 1]
    space_after[offsets[1:] - 1] = treebank.space_after[offsets[1:] - 1]
    return replace(treebank, space_after=space_after, has_texts=bool(texts))


def joined_treebanks(parts: list[Treebank]) -> Treebank:
    def joined_offsets(each: Iterable[Offsets]) -> Offsets:
        return offsets_of(np.concatenate([np.diff(offsets) for offsets in each]))

    return Treebank(
        Column.concatenate([part.words for part in parts]),
        {x: Column.concatenate([part.fields[x] for part in parts]) for x in parts[0].fields},
        Column.concatenate([part.tokens for part in parts]),
        joined_offsets(part.token_words for part in parts),
        joined_offsets(part.sentence_tokens for part in parts),
        np.concatenate([part.space_after for part in parts]),
        np.concatenate([part.opens_paragraph for part in parts]),
        any(part.has_texts for part in parts),
    )


def _parts_of(path: FilePath, request: Request) -> list[Treebank]:
    file = CorpusFile(path, request)
    name = file.head.name
    if not file.head.data.strip():
        raise FormatError(f"{name}: the file is empty")
    names = fields_of(file.head)
    if file.reader is not Conllu or names[0] != "id" or "form" not in names:
        raise FormatError(f"{name}: a treebank must be CoNLL-U, but this is {file.reader.name}")
    reader = Conllu(file.head, request)
    parts = []
    for block in file.blocks:
        reader.parse(block)  # refuses bad lines
        if len((rows := _Rows.of(block, names)).places):
            parts.append(_treebank_of(rows))
    if not parts:
        raise FormatError(f"{name}: the file has no words")
    parts[0].opens_paragraph[0] = True
    return parts


def read_treebank(paths: FilePath | Iterable[FilePath], request: Request) -> Treebank:
    request = request._replace(labelled=False, label=None, words=None)
    parts = [part for path in labelled_files(paths) for part in _parts_of(path, request)]
    if not parts:
        raise FormatError("found no treebank to read")
    return joined_treebanks(parts)
