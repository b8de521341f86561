"""CoNLL-U: each layer in its field, or else under a key in MISC."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.corpus.spans import are_span_labels
from fasttag.files.workbook import Workbook
from fasttag.formats.base import Format, Parsed
from fasttag.formats.conllu import FIELDS, Conllu, TokenRanges, field_for, split_label, write_fields
from fasttag.formats.conllu_rows import ConlluRows
from fasttag.formats.misc import ENTITY_KEY, IN_MISC
from fasttag.formats.native import Rows
from fasttag.formats.rendering import Field, Section, each_of
from fasttag.helpers import ranges
from fasttag.pipeline.annotations import ENTITIES, FIELD, SPANS, TAGS, Annotations, Layer
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.nbest import ranked_labellings
from fasttag.pipeline.writers.base import Part, Written, confidence_extras
from fasttag.pipeline.writers.plain import FormatWriter

# In a CoNLL-U file, "en" replaces the UPOS, and fills only the blanks of these.
_KEPT_FIELDS = ["lemma", "xpos", "feats"]
_SPACES = Strings(["", " "])


def conllu_fields(annotations: Annotations) -> tuple[dict[str, Column], dict[str, Column]]:
    """The token layers by their field, and by their key in MISC. An earlier one wins a field."""
    fields: dict[str, Column] = {}
    keys = {}
    for layer in (x for x in annotations.layers if x.kind != SPANS):
        labels = annotations[layer].labels
        names = field_for(layer.name, labels.vocabulary).split("+")
        if layer.kind == TAGS and (layer.name.startswith(IN_MISC) or fields.keys() >= set(names)):
            values = Strings(label.replace("|", ",") for label in labels.vocabulary)
            keys[_key_of(layer)] = Column.from_strings(values, labels.ids)
        else:
            fields = dict(zip(names, split_label(labels, len(names)), strict=True)) | fields
    return fields, keys


def _key_of(layer: Layer) -> str:
    return re.sub(r"[\s|=]", "_", layer.name.removeprefix(IN_MISC))


def _text_comments(annotations: Annotations) -> Strings:
    """The format wants just the tokens there, and the spaces between them."""
    tokens, offsets = annotations.tokens, annotations.batch.offsets
    ids, forms = annotations.batch.words
    has_space = ~tokens.touch_next()
    has_space[offsets[1:] - 1] = False
    spellings: Strings = forms
    if multiwords := tokens.multiwords:
        spellings, ids = Strings.of(forms), ids.copy()
        spellings.extend(Strings([""]))
        spellings.extend(multiwords.forms.vocabulary)
        earlier_words = ranges(multiwords.firsts, multiwords.ends - 1)[1]
        ids[earlier_words], has_space[earlier_words] = len(forms), False
        ids[multiwords.ends - 1] = len(forms) + 1 + multiwords.forms.ids
    fields: list[Field] = [(b"", ids, spellings), (b"", has_space.astype(np.int32), _SPACES)]
    return Rows(
        len(offsets) - 1, [Section(b"# text = ", fields, offsets), Section(b"\n")]
    ).to_strings()


def _numbered(sentences: Strings, written: Written) -> bytes:
    numbers = written.sentences + np.arange(1, len(sentences) + 1, dtype=np.int64)
    written.sentences += len(sentences)
    fields = [(b"# sent_id = ", numbers, None), each_of(sentences, b"\n")]
    return Rows(len(sentences), [Section(b"", fields)]).to_bytes()


def _ranks_numbered(data: bytes, written: Written) -> bytes:
    first, *others = (b"\n" + data).split(b"\n# text = ")
    numbered = enumerate(others, written.sentences + 1)
    written.sentences += len(others)
    return b"".join([first, *(b"\n# sent_id = %d\n# text = %b" % x for x in numbered)])[1:]


def _placed(tagged: Batch) -> Batch:
    """Entities belong in MISC."""
    name = tagged.label_name or ""
    if name in FIELDS or name.startswith(IN_MISC) or not are_span_labels(tagged.gold().vocabulary):
        return tagged
    return replace(tagged, label_name=IN_MISC + ENTITY_KEY)


class ConlluWriter(FormatWriter):
    format = Conllu

    @classmethod
    def layers(cls, pipeline: PipelineModel, is_raw: bool) -> Sequence[Layer]:
        if not any(stage.kind == "morphology" for stage in pipeline.stages.values()):
            return super().layers(pipeline, is_raw)
        has_spans = is_raw or pipeline.is_from_treebank
        listed = [layer for layer in pipeline.layers if has_spans or layer.kind != SPANS]
        return listed + [layer for layer in pipeline.stages if layer.kind == FIELD]

    def _fields(self, annotations: Annotations) -> tuple[dict[str, Column], dict[str, Column]]:
        self.columns()  # refuses offsets
        fields, keys = conllu_fields(annotations)
        for layer in (x for x in annotations.layers if x.kind == SPANS):
            key = self._entity_key() if layer == ENTITIES else _key_of(layer)
            while key in keys:
                key = f"predicted_{key}"
            keys[key] = annotations[layer].labels
        return fields, keys

    @classmethod
    def packaged(cls, parts: Iterator[Any], workbooks: list[Workbook]) -> Iterator[bytes]:
        return Conllu.packaged(parts)

    def _entity_key(self) -> str:
        """A treebank's pipeline uses the treebank's."""
        model = self.pipeline.stage_behind(ENTITIES).model
        name = (model and self.pipeline.is_from_treebank and model.schema.label_name) or ""
        return name.removeprefix(IN_MISC) if name.startswith(IN_MISC) else ENTITY_KEY

    def _has_one_label(self, annotations: Annotations) -> bool:
        is_plain = not (self.pipeline.is_from_treebank or self.pipeline.fields)
        return is_plain and len(annotations.layers) == 1

    def write(self, annotations: Annotations) -> Part:
        batch, tokens, extras = annotations.batch, annotations.tokens, self.extras(annotations)
        if not annotations.has_text and self._has_one_label(annotations):
            return Conllu.write(_placed(self.tagged(annotations)[0]), extras)
        fields, keys = self._fields(annotations)
        if not annotations.has_text:
            return write_fields(batch, fields, keys, extras, None).to_bytes()

        touches_next = tokens.touch_next().copy()
        token_rows = None
        if multiwords := tokens.multiwords:
            token_rows = TokenRanges(*multiwords, touches_next[multiwords.ends - 1])
            touches_next[ranges(multiwords.firsts, multiwords.ends)[1]] = False
        spacing = Column.from_strings(Strings(["", "SpaceAfter=No"]), touches_next.astype(np.int32))
        heads = _text_comments(annotations)
        rows = write_fields(batch, fields, keys, extras, heads, [spacing], token_rows)
        return partial(_numbered, rows.to_strings())

    def rewrite(self, reader: Format, parsed: Parsed, annotations: Annotations) -> Part:
        if not isinstance(reader, Conllu) or self._has_one_label(annotations):
            return super().rewrite(reader, parsed, annotations)
        fields, keys = self._fields(annotations)
        kept = () if self.pipeline.is_from_treebank else _KEPT_FIELDS
        rows = ConlluRows(parsed.block, reader.names)
        return rows.with_fields(fields, kept, keys, self.extras(annotations))

    def write_ranked(
        self, annotations: Annotations, count: int, source: tuple[Format, Parsed] | None
    ) -> Part:
        has_text = annotations.has_text
        comments = (
            _text_comments(annotations) if has_text else Strings([""] * len(annotations.batch))
        )
        parts = []
        for found in ranked_labellings(self.pipeline, annotations, count, Conllu):
            extras = confidence_extras(found.confidence)
            if source and isinstance(reader := source[0], Conllu):
                repeated = reader.repeated(source[1], found.sentences, found.heads)
                parts.append(reader.annotate(repeated, found.batch, extras))
            else:
                pairs = zip(found.heads, found.sentences.tolist(), strict=True)
                heads = Strings(head + comments[sentence] for head, sentence in pairs)
                parts.append(Conllu.write(_placed(found.batch), extras, heads))
        return partial(_ranks_numbered, b"".join(parts)) if has_text else b"".join(parts)
