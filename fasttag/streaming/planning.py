"""Decides which models run on a file, and how, for the output that is wanted."""

import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import islice

from fasttag.corpus import Strings
from fasttag.errors import FasttagError
from fasttag.files.saved import model_of
from fasttag.helpers import cached_property
from fasttag.languages.fit import foreign_note
from fasttag.languages.guessing import script_of
from fasttag.languages.packages import BUNDLED, name_of
from fasttag.lattice import Beam
from fasttag.loading import as_pipeline, bundled_pipeline, language_of, research_note
from fasttag.morphology.field_tagger import FieldModel
from fasttag.pipeline import Pipeline
from fasttag.pipeline.annotations import ENTITIES, SPANS, Layer
from fasttag.pipeline.arguments import frozen
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.stages.tagging import TaggerStage
from fasttag.pipeline.writers.base import Writer
from fasttag.streaming.choosing import Chooser
from fasttag.taggers import Tagger
from fasttag.taggers.by_character import must_cut
from fasttag.taggers.guided import GuideModel
from fasttag.taggers.model import Model
from fasttag.taggers.scoring_model import ScoringModel
from fasttag.tokenizing.html import looks_like_html, visible_text
from fasttag.tokenizing.learned_tokenizer import LearnedTokenizer
from fasttag.tokenizing.tokenizer import Splitter, Tokenizer

SAMPLE_CHARACTERS = 20_000


@dataclass(frozen=True)
class Input:
    name: str
    start: str  # its first texts or words
    is_raw: bool  # whether the model's own splitter is to cut it, or at least to find its offsets
    is_table: bool = False
    breaks_at_lines: bool = False
    has_html: bool = False

    @cached_property
    def sample(self) -> str:
        """Its first words."""
        return (visible_text(self.start) if self.has_html else self.start)[:SAMPLE_CHARACTERS]


@dataclass(frozen=True, kw_only=True)
class Plan:
    """With no model, it takes the bundled or installed one for each file's language."""

    model: Tagger | Pipeline | None
    is_bundled: bool = False
    added: list[tuple[Layer, Tagger]] = field(default_factory=list)
    fields: list[str] | None = None
    guide: GuideModel | None = None
    confidence: bool = False
    nbest: int | None = None
    beam: Beam | None = None
    line_breaks: bool = False
    html: bool = False
    count_tokens: Callable[[int], None] = lambda count: None
    chooser: Chooser = field(default_factory=Chooser)
    # The default pipelines that have been loaded. Copies of a plan share them.
    loaded: dict[tuple[str, bool], Pipeline] = field(default_factory=dict)
    loading: threading.Lock = field(default_factory=threading.Lock)

    @property
    def language(self) -> str | None:
        return language_of(self.model) if self.model else None

    @property
    def has_learned_tokenizer(self) -> bool:
        return isinstance(getattr(self.model, "tokenizer", None), LearnedTokenizer)

    @property
    def _needs_lattice(self) -> bool:
        return bool(self.confidence or self.nbest or self.beam)

    def pipeline_for(self, input: Input, writer: type[Writer]) -> PipelineModel:
        script = "" if isinstance(self.model, Pipeline) else script_of(input.sample)
        model = self.model or self._default(input, writer)
        if isinstance(model, Tagger) and not (input.is_raw or self.added or self.fields):
            words = Strings(dict.fromkeys(input.sample.split()))
            cuts_words = not self._needs_lattice and must_cut(model_of(model), words)
            pipeline = PipelineModel.for_tokens(model_of(model), cuts_words)
        else:
            parts = as_pipeline(model, script == "zh", self.added)
            if self.line_breaks or input.breaks_at_lines:
                parts.tokenizer = _breaking_at_lines(parts.tokenizer)
            parts.probabilities = self.confidence and (parts.probabilities or bool(self.fields))
            pipeline = frozen(parts)
            if self.line_breaks or input.breaks_at_lines:
                pipeline = pipeline.prepared(joins_lines=False)
        if self.html and not input.is_raw:
            raise FasttagError(
                f"{input.name}: this input has its tokens already, so --html cannot apply"
            )
        if input.is_raw and not input.has_html and looks_like_html(input.sample):
            note = "this looks like HTML, and its markup is tagged as text. --html skips it."
            warnings.warn(f"{input.name}: {note}", stacklevel=2)
        language = language_of(model)
        if language and (doubt := foreign_note(input.sample, language, pipeline.main.schema.words)):
            warnings.warn(f"{input.name}: {doubt}", stacklevel=2)
        if self.fields is not None:
            return self._steered(pipeline.with_fields(self.fields))
        # The model's own layers come first, since a format may have room for only one unasked.
        added = [layer for layer, _ in self.added]
        pipeline = pipeline.asked_for(
            sorted(pipeline.layers, key=lambda x: x in added and x != ENTITIES)
        )
        return self._steered(pipeline.asked_for([*writer.layers(pipeline, input.is_raw), *added]))

    def _default(self, input: Input, writer: type[Writer]) -> Pipeline:
        # A table's rows get what plain text gets, unless a model with more layers is named.
        needs_all = writer.needs_all_models(input.is_raw)
        is_plain = not needs_all or (input.is_table and writer.keeps_table_rows)
        is_plain &= not (self.added or self.fields)
        (language,) = self.chooser.languages([input.sample])
        name = self.chooser.name_for(language)
        hint = f"-m {name} adds entities" if input.is_table and is_plain else "-m names another"
        hint += f". {note[0].upper()}{note[1:]}" if (note := research_note(name)) else ""
        with self.loading:
            if (language, is_plain) not in self.loaded:
                if language in BUNDLED:
                    chosen = f"the bundled {name_of(language)} model"
                    pipeline = bundled_pipeline(name, first_tagger_only=is_plain)
                else:
                    chosen = f"the installed model {name}, for {name_of(language)}"
                    pipeline = self.chooser.pipeline(language)
                    pipeline = _first_tagger_only(pipeline) if is_plain else pipeline
                warnings.warn(f"{input.name}: using {chosen}; {hint}", stacklevel=2)
                self.loaded[language, is_plain] = pipeline
        return self.loaded[language, is_plain]

    def _steered(self, pipeline: PipelineModel) -> PipelineModel:
        """With the guide, the beam and the confidence on its main model."""
        # Among named fields, the confidence of spans is their probability.
        has_spans = any(layer.kind == SPANS for layer in pipeline.fields)
        confidence = self.confidence and not has_spans
        if pipeline.fields and not (confidence or self.beam or self.nbest or self.guide):
            return pipeline
        stage, main = pipeline.main_stage, pipeline.main
        if self.guide:
            main = _guided(main, self.guide)
        if self._needs_lattice and not isinstance(main, ScoringModel):
            is_field = isinstance(main, FieldModel)
            kind = "treebank pipeline" if is_field else f"{main.schema.kind} model"
            raise FasttagError(f"a {kind} has no probabilities to report or search")
        if not isinstance(stage, TaggerStage):
            return pipeline
        if stage.cuts_words and confidence:
            raise FasttagError(
                f"{stage.writes.name} are found in characters, so words have no confidence"
            )
        return pipeline.with_stage(
            replace(stage, model=main, beam=self.beam, confidence=confidence)
        )


def _first_tagger_only(pipeline: Pipeline) -> Pipeline:
    if not pipeline.taggers:
        return pipeline
    first = dict(islice(pipeline.taggers.items(), 1))
    return Pipeline(tokenizer=pipeline.tokenizer, taggers=first, language=pipeline.language)


def _breaking_at_lines(tokenizer: Splitter) -> Splitter:
    if isinstance(tokenizer, Tokenizer | LearnedTokenizer):
        return replace(tokenizer, line_breaks=True)
    return tokenizer


def _guided(model: Model, guide: GuideModel) -> Model:
    finds_spans = bool(guide.schema.scheme and model.schema.scheme)
    remedy = "To get what the rules find too, use --add in place of --guide."
    try:
        guided = guide.guide(model)
    except FasttagError as error:
        raise FasttagError(f"{error}. {remedy}" if guide.schema.scheme else str(error)) from None
    lacking = {x[2:] for x in guide.schema.labels} - {x[2:] for x in model.schema.labels}
    if finds_spans and lacking:
        note = (
            f"the model has no {' and no '.join(sorted(lacking))}, so such entities are left out."
        )
        warnings.warn(f"{note} {remedy}", stacklevel=2)
    return guided
