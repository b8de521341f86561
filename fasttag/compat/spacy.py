"""The spaCy component "fasttag". Installing fasttag registers it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from fasttag.corpus import Batch, Column, Vocabulary
from fasttag.corpus.spans import Spans
from fasttag.files.saved import file_of, from_bytes
from fasttag.helpers import Array, cached_property, offsets_of
from fasttag.helpers.extras import optional
from fasttag.loading import as_pipeline, load
from fasttag.pipeline import Pipeline
from fasttag.pipeline.annotations import ENTITIES, SPANS
from fasttag.pipeline.arguments import frozen
from fasttag.pipeline.writers.conllu import conllu_fields
from fasttag.tokenizing.raw import Tokens

spacy = optional("spacy", "The spaCy component")
_FILE = "model.ftag"
_READ = ["ORTH", "IDX", "LENGTH", "IS_SPACE", "SENT_START"]
_ATTRIBUTES = {"lemma": "LEMMA", "feats": "MORPH"}
_NOUN_CHUNKS = "noun_chunks"
_BEGINS = 3  # spaCy's number for B, which a blocked token has without a type
_FULL_STOPS = [".", "!", "?", "。", "！", "？"]


class Component:
    """Sets `pos_`, `tag_`, `morph`, `lemma_`, `ents` and `spans`, as far as the model has them."""

    def __init__(self, model: str) -> None:
        self._name = model

    @cached_property
    def pipeline(self) -> Pipeline:
        """Loaded late: after `from_disk`, the file that the config names need not exist."""
        return as_pipeline(load(self._name), chinese=False)

    def __call__(self, doc: Any) -> Any:
        self._label([doc])
        return doc

    def pipe(self, docs: Iterable[Any], batch_size: int = 1000) -> Iterator[Any]:
        for batch in spacy.util.minibatch(docs, batch_size):
            self._label(batch)
            yield from batch

    def score(self, examples: Iterable[Any], **options: Any) -> dict[str, Any]:
        """For `nlp.evaluate`, under the names that spaCy's own components use."""
        examples, scorer = list(examples), spacy.scorer.Scorer
        scores: dict[str, Any] = {}
        for attribute in ("TAG", "POS", "MORPH", "LEMMA"):
            if any(x.predicted.has_annotation(attribute) for x in examples):
                getter = _morph_key if attribute == "MORPH" else getattr
                scores |= scorer.score_token_attr(examples, attribute.lower(), getter=getter)
        if "morph_acc" in scores:
            scores |= scorer.score_token_attr_per_feat(examples, "morph", getter=_morph_key)
        if self.pipeline.entities:
            scores |= spacy.scorer.get_ner_prf(examples)
        return scores

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return file_of(self.pipeline).to_bytes()

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Component:
        self.pipeline = as_pipeline(from_bytes(data))
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        self.pipeline.save(Path(path, _FILE))

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Component:
        self.pipeline = as_pipeline(load(Path(path, _FILE)))
        return self

    def _label(self, docs: list[Any]) -> None:
        borders = offsets_of(np.array(list(map(len, docs))))
        batch, tokens, places = _batch_of(docs, borders)
        model = frozen(self.pipeline)
        annotations = model.asked_for(model.named_layers).annotate_tokens(batch, tokens)
        attributes = _attributes(conllu_fields(annotations)[0], docs[0].vocab)
        values = np.empty((borders[-1], len(attributes)), np.uint64)
        for k, (for_spaces, for_words) in enumerate(attributes.values()):
            values[:, k] = for_spaces
            values[places, k] = for_words
        # English lemmas and features only fill a blank, as they do in a CoNLL-U file.
        unlisted = [_ATTRIBUTES.get(x.name) for x in model.named_layers if x not in model.layers]
        for doc, first, last in zip(docs, borders, borders[1:], strict=False):
            is_set = [not (x in unlisted and doc.has_annotation(x)) for x in attributes]
            if any(is_set) and len(doc):
                doc.from_array(list(compress(attributes, is_set)), values[first:last, is_set])
        for layer in (x for x in annotations.layers if x.kind == SPANS):
            found = _spans_by_doc(docs, borders, places, annotations.spans(layer))
            for doc, spans in zip(docs, found, strict=True):
                if layer == ENTITIES:
                    _add_entities(doc, spans)
                else:
                    doc.spans[layer.name] = spans
                if layer.name == _NOUN_CHUNKS and not doc.has_annotation("DEP"):
                    doc.noun_chunks_iterator = _noun_chunks


def _add_entities(doc: Any, spans: list[Any]) -> None:
    """The entities that an earlier component has set stay, and so do the tokens that it blocked."""
    marks, types = doc.to_array(["ENT_IOB", "ENT_TYPE"]).reshape(-1, 2).T
    is_blocked = (marks == _BEGINS) & (types == 0)
    is_taken = is_blocked | (types != 0)
    free = [span for span in spans if not is_taken[span.start : span.end].any()]
    blocked = [doc[k : k + 1] for k in np.flatnonzero(is_blocked).tolist()]
    doc.set_ents([*doc.ents, *free], blocked=blocked)


def _noun_chunks(doc: Any) -> list[tuple[int, int, int]]:
    """In place of spaCy's own way, which needs a parse."""
    return [(chunk.start, chunk.end, chunk.label) for chunk in doc.spans[_NOUN_CHUNKS]]


def _morph_key(token: Any, attribute: str) -> int:
    return token.morph.key


def _batch_of(docs: list[Any], borders: Array) -> tuple[Batch, Tokens, Array]:
    """Without white space, and with each token's place among all. Unmarked sentences end at full stops."""
    strings = docs[0].vocab.strings
    orth, starts, lengths, space, marks = np.concatenate([doc.to_array(_READ) for doc in docs]).T
    places = np.flatnonzero(space == 0)
    after_stop = np.roll(np.isin(orth, np.array([strings[x] for x in _FULL_STOPS], np.uint64)), 1)
    firsts = np.append(borders, np.flatnonzero((marks == 1) | ((marks == 0) & after_stop)))
    offsets = np.unique(np.searchsorted(places, firsts)).astype(np.int64)
    keys, ids = np.unique(orth[places], return_inverse=True)
    words = Column(ids.astype(np.int32), Vocabulary(strings[key] for key in keys.tolist()))
    documents = np.searchsorted(borders, places[offsets[:-1]], "right").astype(np.int32)
    tokens = Tokens(starts[places].astype(np.int64), (starts + lengths)[places].astype(np.int64))
    return Batch((words,), offsets, documents=documents), tokens, places


def _attributes(fields: dict[str, Column], vocab: Any) -> dict[str, tuple[int, Array]]:
    """For each of spaCy's attributes: its value for white space, and for the other tokens."""
    universal = spacy.parts_of_speech.IDS
    targets = {
        "POS": (fields.get("upos"), "SPACE", lambda label: universal.get(label, universal["X"])),
        "TAG": (fields.get("xpos") or fields.get("upos"), "_SP", vocab.strings.add),
        "MORPH": (fields.get("feats"), "_", vocab.morphology.add),
        "LEMMA": (fields.get("lemma"), " ", vocab.strings.add),
    }
    return {
        name: (key(blank), np.array(list(map(key, labels.vocabulary)), np.uint64)[labels.ids])
        for name, (labels, blank, key) in targets.items()
        if labels
    }


def _spans_by_doc(docs: list[Any], borders: Array, places: Array, spans: Spans) -> list[list[Any]]:
    found: list[list[Any]] = [[] for _ in docs]
    starts, ends = places[spans.starts], places[spans.ends - 1] + 1
    owners = np.searchsorted(borders, starts, "right") - 1
    for k, start, end, kind in zip(owners, starts, ends, spans.types.to_list(), strict=True):
        found[k].append(
            spacy.tokens.Span(docs[k], start - borders[k], end - borders[k], kind or "SPAN")
        )
    return found


@spacy.Language.factory(  # type: ignore[untyped-decorator]
    "fasttag",
    default_config={"model": "en"},
    assigns=["token.tag", "token.pos", "token.morph", "token.lemma", "doc.ents"],
)
def make_component(nlp: Any, name: str, model: str) -> Component:
    return Component(model)
