"""Reads CoNLL-U as a Treebank."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.corpus.spans import are_span_labels
from fasttag.corpus.treebank import (
    ENTITY_LABELS,
    IS_SPACE,
    SPELLING,
    WORD_FIELDS,
    Treebank,
    joined_treebanks,
    solid_lengths,
)
from fasttag.errors import FormatError
from fasttag.files.reading import Block, FilePath, display_name
from fasttag.files.summary import summarised
from fasttag.formats.base import Request
from fasttag.formats.conllu import Conllu, fields_of
from fasttag.formats.conllu_rows import ConlluRows
from fasttag.formats.misc import value_of
from fasttag.helpers import Array, Mask, offsets_of, ranges
from fasttag.reading.file import CorpusFile
from fasttag.reading.sources import labelled_files
from fasttag.strings.codes import codes_of

_TEXT = re.compile(rb"\n#[ \t]*text[ \t]*=[ \t]*([^\n]*)")
_RARE = 0.05  # of the rate in the file that has most
_RARE_MULTIWORDS = 0.0005
_NEW_PARAGRAPH = re.compile(rb"\n#[ \t]*new(?:par|doc)")


def _refuse(rows: ConlluRows, numbers: Array, problem: str) -> None:
    if len(numbers):
        raise FormatError(f"{rows.block.place(rows.spans[numbers[0], 0, 0])}: {problem}")


def _comments(
    rows: ConlluRows, pattern: re.Pattern[bytes]
) -> Iterator[tuple[int, re.Match[bytes]]]:
    """Each match, with the sentence that follows it."""
    matches = list(pattern.finditer(b"\n" + rows.block.data))
    firsts = rows.spans[rows.offsets[:-1], 0, 0]
    sentences = np.searchsorted(firsts, [match.start() for match in matches]).tolist()
    return ((s, match) for s, match in zip(sentences, matches, strict=True) if s < len(firsts))


def _range_size(row_id: str) -> int:
    """How many words a row stands for: 0 for an empty node, and -1 for a word."""
    first, dash, last = row_id.partition("-")
    if not dash:
        return 0 if "." in row_id else -1
    return max(1, min(int(last or 0) - int(first) + 1, 1 << 20))


def treebank_of(block: Block, names: list[str]) -> Treebank | None:
    """Of some well-formed sentences, whose fields have these names. None if there are none."""
    wanted = [name for name in ["id", "form", *WORD_FIELDS, "misc"] if name in names]
    rows = ConlluRows(block, names, wanted, only_words=False)
    if not len(rows.spans):
        return None
    blank = Column(np.zeros(len(rows.spans), np.int32), Vocabulary(["_"]))
    columns = dict.fromkeys([*WORD_FIELDS, "misc"], blank) | {x: rows.column(x) for x in wanted}
    row_ids = columns["id"]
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
    _refuse(rows, range_rows[is_bad], "this range does not fit the words that follow it")

    is_token = sizes != 0
    is_token[word_rows[ranges(firsts, ends)[1]]] = False
    token_rows = np.flatnonzero(is_token)
    forms = columns["form"]
    is_blank = solid_lengths(forms.vocabulary)[forms.ids] == 0
    _refuse(rows, np.flatnonzero(is_blank & (sizes != 0)), "the word is empty")
    sentence_tokens = offsets_of(is_token)[rows.offsets]
    _refuse(rows, rows.offsets[:-1][np.diff(sentence_tokens) == 0], "the sentence has no words")

    def at(name: str, chosen: Array) -> Column:
        ids, vocabulary = columns[name]
        return Column(ids[chosen], vocabulary).between(0, len(chosen))

    misc = at("misc", token_rows)
    is_spaced = np.array(["SpaceAfter=No" not in cell.split("|") for cell in misc.vocabulary], bool)
    opens_paragraph = np.zeros(len(rows.offsets) - 1, bool)
    opens_paragraph[[sentence for sentence, _ in _comments(rows, _NEW_PARAGRAPH)]] = True
    treebank = Treebank(
        at("form", word_rows),
        {name: at(name, word_rows) for name in [*WORD_FIELDS, "misc"]},
        at("form", token_rows),
        np.append(words_before[token_rows], len(word_rows)),
        sentence_tokens,
        is_spaced[misc.ids],
        opens_paragraph,
    )
    return _spaced_as_its_texts(treebank, {s: x[1].decode() for s, x in _comments(rows, _TEXT)})


def _spaced_as_its_texts(treebank: Treebank, texts: dict[int, str]) -> Treebank:
    """`# text` decides inside each sentence whose tokens spell it."""
    offsets = treebank.sentence_tokens
    unspaced = treebank.tokens.vocabulary.joined(treebank.tokens.ids, offsets, b"")
    texts = {s: x for s, x in texts.items() if "".join(x.split()) == "".join(unspaced[s].split())}
    is_space = IS_SPACE(codes_of(" ".join(texts.values()) + " ")) > 0
    is_followed = is_space[np.flatnonzero(~is_space) + 1]
    sentences = np.array(list(texts), int)
    tokens = ranges(offsets[sentences], offsets[sentences + 1])[1]
    ends = np.cumsum(np.diff(treebank.token_borders())[tokens])
    space_after = treebank.space_after.copy()
    space_after[tokens] = is_followed[ends - 1]
    space_after[offsets[1:] - 1] = treebank.space_after[offsets[1:] - 1]
    return replace(treebank, space_after=space_after, has_texts=bool(texts))


def _parts_of(path: FilePath, request: Request) -> list[Treebank]:
    file = CorpusFile(path, request)
    name = file.head.name
    if not file.head.data.strip():
        raise FormatError(f"{name}: the file is empty")
    names = fields_of(file.head)
    if file.reader is not Conllu or not {"id", "form"} <= set(names):
        raise FormatError(f"{name}: a treebank must be CoNLL-U, but this is {file.reader.name}")
    reader = Conllu(file.head, request)
    parts: list[Treebank] = []
    for block in file.blocks:
        reader.parse(block)  # refuses bad lines
        parts += filter(None, [treebank_of(block, names)])
    if not parts:
        raise FormatError(f"{name}: the file has no words")
    parts[0].opens_paragraph[0] = True
    return parts


def _lacking(files: list[Treebank]) -> dict[str, dict[str, list[Mask]]]:
    """For each thing that a file may lack, and by what a note calls it: each file's sentences."""

    def in_whole_files(rates: list[float]) -> list[Mask]:
        lacks = [rate < _RARE * max(rates) for rate in rates]
        return [np.full(len(x.opens_paragraph), y) for x, y in zip(files, lacks, strict=True)]

    def is_filled(file: Treebank, name: str) -> Mask:
        ids, values = file.fields[name]
        return ids != values.find_all(Strings(["_"]))[0]

    def in_sentences(name: str) -> list[Mask]:
        masks = [np.diff(offsets_of(is_filled(x, name))[x.sentence_words]) == 0 for x in files]
        return [mask & (not all(x.all() for x in masks)) for mask in masks]

    multiwords = [1 - len(x.tokens.ids) / len(x.words.ids) for x in files]
    return {
        "upos": {"UPOS": in_sentences("upos")},
        "xpos": {"XPOS": in_sentences("xpos")},
        "lemma": {"lemmas": in_sentences("lemma")},
        "feats": {"features": in_whole_files([is_filled(x, "feats").mean() for x in files])},
        ENTITY_LABELS: {"entities": in_whole_files([bool(entities_of(x)) for x in files])},
        SPELLING: {
            "multiword tokens": in_whole_files([x * (x > _RARE_MULTIWORDS) for x in multiwords]),
            "SpaceAfter=No": in_whole_files([1 - x.space_after.mean() for x in files]),
        },
    }


def read_treebank(paths: FilePath | Iterable[FilePath], request: Request) -> Treebank:
    request = request._replace(labelled=False, label=None, words=None)
    named = list(labelled_files(paths))
    parts = [_parts_of(path, request) for path in named]
    if not parts:
        raise FormatError("found no treebank to read")
    treebank = joined_treebanks([part for own in parts for part in own])
    if len(parts) == 1:
        return treebank
    unknown: dict[str, Mask] = {}
    lacks: list[list[str]] = [[] for _ in named]
    for name, kinds in _lacking(list(map(joined_treebanks, parts))).items():
        for kind, masks in kinds.items():
            mask = np.concatenate(masks) | unknown.get(name, False)
            if any(x.any() for x in masks) and not mask.all():
                unknown[name] = mask
                for k in (k for k, own in enumerate(masks) if own.any()):
                    lacks[k].append(kind if masks[k].all() else f"{kind} in some sentences")
    with summarised() as summary:
        for path, kinds_lacking in (x for x in zip(named, lacks, strict=True) if x[1]):
            note = f"it has no {', no '.join(kinds_lacking)}, which the rest must teach"
            summary.note(note, display_name(path))
    return replace(treebank, unknown=unknown)


def entities_of(treebank: Treebank) -> tuple[str, Column] | None:
    """The first key in MISC whose values mark spans, and each word's value."""
    values: dict[str, set[str]] = {}
    for cell in treebank.fields["misc"].vocabulary:
        for key, _, value in (item.partition("=") for item in cell.split("|")):
            values.setdefault(key, set()).add(value)
    keys = [key for key in sorted(values) if are_span_labels(values[key])]
    return (keys[0], value_of(keys[0], treebank.fields["misc"], "O")) if keys else None
