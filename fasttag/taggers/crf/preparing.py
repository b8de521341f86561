"""What is decided before a CRF is trained, whether it is linear or has a hidden layer."""

import os
import warnings
from dataclasses import replace
from typing import NamedTuple, TypeVar

from fasttag.corpus import Batch, Vocabulary
from fasttag.errors import FasttagError
from fasttag.features.extractor import Extractor
from fasttag.features.given import GivenExtractor
from fasttag.features.native import FeatureIndex
from fasttag.features.template import Template, default_template, template_text
from fasttag.features.vectors import WordVectors
from fasttag.files.reading import FilePath
from fasttag.files.saved import model_of
from fasttag.helpers.options import json_value
from fasttag.optim.adagrad import Settings
from fasttag.optim.checkpoint import Checkpoint
from fasttag.optim.problem import Problem
from fasttag.taggers.crf.hidden_model import HiddenCRF
from fasttag.taggers.crf.model import CRFModel, bioes_states, with_found_column
from fasttag.taggers.crf.options import TRAINER_OPTIONS, CRFOptions
from fasttag.taggers.crf.pretraining import Pretraining
from fasttag.taggers.crf.problem import in_states, span_costs
from fasttag.taggers.decoding import States
from fasttag.taggers.model import Schema, with_columns
from fasttag.taggers.rules.recognizer import RecognizerModel
from fasttag.taggers.training import Training

_FOUND_LINES = "\nUfound:%found[0]\nUfound-1:%found[-1]\nUfound+1:%found[1]\nUfound&shape:%found[0] %shape[0,0]\n"
_CLUSTER_LINES = """
Uc100-1:%cluster[-1,0,100]
Uc100:%cluster[0,0,100]
Uc100+1:%cluster[1,0,100]
Uc500-1:%cluster[-1,0,500]
Uc500:%cluster[0,0,500]
Uc500+1:%cluster[1,0,500]
Uc2000-1:%cluster[-1,0,2000]
Uc2000:%cluster[0,0,2000]
Uc2000+1:%cluster[1,0,2000]
Uc100&shape:%cluster[0,0,100] %shape[0,0]
Uc500&shape:%cluster[0,0,500] %shape[0,0]
Uc100<:%cluster[-1,0,100] %cluster[0,0,100]
Uc100>:%cluster[0,0,100] %cluster[1,0,100]
"""
# A word's clusters take a quarter of the room that its vector does.
_MOST_CLUSTERED_WORDS = 400_000
_MOST_VECTORS = 200_000
# A model that has seen many spans misses fewer, and needs less of a push towards them.
_COST_WITH_PRETRAINING = 0.35
# In all epochs together. New labels start from nothing, and a small corpus gives few steps.
_TOKENS_TO_RELEARN, _MOST_EPOCHS_TO_RELEARN = 400_000, 40

Options = TypeVar("Options", bound=CRFOptions)


class Setup(NamedTuple):
    """`schema` is the model's. `training` has the labels and columns that the lattice sees."""

    schema: Schema
    training: Training
    options: CRFOptions
    extractor: Extractor
    states: States | None
    recognizer: RecognizerModel | None
    vectors: WordVectors | None  # for a hidden layer, if they are new
    start: CRFModel | None
    pretraining: Pretraining | None
    relearns: bool = False  # whether many of the corpus's labels are new to `start`

    def settings(self) -> Settings:
        options, costs = self.options, span_costs(self.training)
        if options.hidden:
            usual_epochs, usual_dropout = (15, 0.4 if costs is None else 0.5)
        else:
            usual_epochs, usual_dropout = (10, 0.2) if costs is None else (30, 0.5)
        if options.hidden and self.relearns:
            enough = _TOKENS_TO_RELEARN // self.training.batch.token_count
            usual_epochs = max(usual_epochs, min(enough, _MOST_EPOCHS_TO_RELEARN))
        if options.hidden and self.pretraining and costs is not None:
            costs = costs * _COST_WITH_PRETRAINING
        epochs = options.epochs or usual_epochs
        dropout = usual_dropout if options.dropout is None else options.dropout
        return Settings(epochs, options.rate, dropout, options.seed, costs)

    def dev(self) -> Batch:
        dev = self.training.dev
        assert dev
        batch = replace(with_columns(dev, self.schema.columns), labels=dev.gold())
        return with_found_column(batch, self.recognizer)

    def checkpoint(self, path: FilePath | None, problem: Problem) -> Checkpoint | None:
        # Options that are not in use are left out, so that older checkpoints still resume.
        facts = repr(self.options).replace(", hidden=None, vectors=None", "")
        if self.pretraining:
            facts += f" after {self.pretraining.fingerprint}"
        return Checkpoint(path, problem, facts) if path else None


def set_up(
    training: Training,
    options: CRFOptions,
    start: CRFModel | None,
    pretraining: Pretraining | None,
) -> Setup:
    inherited = start.recognizer if start else None
    recognizer = model_of(options.recognizer) if options.recognizer else inherited
    extractor = _new_extractor(training, options, start)
    states = _finer_states(training, start)
    words = Vocabulary.of(training.schema.words)
    if start:
        words.add_all(start.schema.words)
    if pretraining:
        pretraining.check_columns(extractor.template)
        words.add_all(pretraining.sample().words.vocabulary)
    schema = training.schema._replace(columns=extractor.template.columns, words=words)

    vectors = None
    if options.vectors and not (start and start.schema.options.get("vectors")):
        most_words = _MOST_VECTORS if options.hidden else _MOST_CLUSTERED_WORDS
        vectors = WordVectors.read(options.vectors, words, most_words)
        clusters = vectors.clusters(extractor.template.cluster_sources, options.seed)
        extractor.lexicon = extractor.lexicon | clusters
    training = training._replace(batch=with_found_column(training.batch, recognizer))
    training = in_states(training, states) if states else training
    vectors = vectors if options.hidden else None
    return Setup(
        schema, training, options, extractor, states, recognizer, vectors, start, pretraining
    )


def with_inherited(options: Options, start: CRFModel) -> Options:
    """A model goes on with its own hidden layer and vectors, whose file need not exist any more."""
    hidden, vectors = start.schema.options.get("hidden"), start.schema.options.get("vectors")
    if options.hidden not in (None, hidden):
        size = f"{hidden} hidden units" if hidden else "no hidden layer"
        raise FasttagError(f"hidden is {options.hidden}, but the model to start from has {size}")
    has_vectors = vectors or (isinstance(start, HiddenCRF) and len(start.vector_words))
    if has_vectors and options.vectors and _file_name(options.vectors) != _file_name(vectors or ""):
        origin = f", from {_file_name(vectors)}" if vectors else ""
        raise FasttagError(
            f"the model to start from keeps its own vectors{origin}. Leave out the option."
        )
    if hidden and options.trainer != "adagrad":
        # No error, since programs go on from bundled models that were once linear.
        note = f"the model to start from has a hidden layer, so adagrad trains it, not {options.trainer}"
        warnings.warn(note, stacklevel=3)
        defaults = {name: getattr(CRFOptions, name) for name in TRAINER_OPTIONS[options.trainer]}
        options = replace(options, trainer="adagrad", **defaults)
    return replace(options, hidden=hidden, vectors=vectors or options.vectors)


def _file_name(path: FilePath) -> str:
    return os.path.basename(path)


def _new_extractor(training: Training, options: CRFOptions, start: CRFModel | None) -> Extractor:
    reads_words = start.extractor.reads_words if start else training.batch.given is None
    if not reads_words:
        if options.template or options.recognizer:
            raise FasttagError("a corpus of given features takes no template or recognizer")
        if options.hidden or options.vectors:
            raise FasttagError("a hidden layer and vectors need words, not given features")
        return start.extractor.copy() if start else GivenExtractor.with_names(FeatureIndex())
    if start:
        text = start.extractor.template.text
        _check_same_template(options.template, start)
    else:
        default = default_template(list(training.schema.labels), bool(training.schema.scheme))
        text = template_text(options.template or default)
    if options.recognizer and "%found[" not in text:
        text += _FOUND_LINES
    if options.vectors and not options.hidden and not Template.parse(text).cluster_sources:
        text += _CLUSTER_LINES
    has_recognizer = bool(options.recognizer or (start and start.recognizer))
    template = Template.parse(text).for_crf(has_recognizer, bool(options.vectors))
    template = template.for_one_word() if options.hidden else template
    return replace(start.extractor.copy(), template=template) if start else Extractor(template)


def _check_same_template(template: FilePath | None, start: CRFModel) -> None:
    """The file that the earlier model was trained with need not exist any more."""
    same_name = json_value(template) == start.schema.options["template"]
    if not template or (same_name and not os.path.exists(template)):
        return
    text, earlier = template_text(template), start.extractor.template.text
    texts = [text, text + _FOUND_LINES]
    if start.schema.options.get("hidden"):
        texts = [Template.parse(each).for_one_word().text for each in texts]
    if earlier.replace(_CLUSTER_LINES, "") not in texts and earlier not in texts:
        raise FasttagError("the template differs from that of the model to start from")


def _finer_states(training: Training, start: CRFModel | None) -> States | None:
    if start and not start.states:
        return None
    if training.schema.scheme == "BIO" and (start or training.label_sets is None):
        return bioes_states(training.schema.labels)
    if start:
        raise FasttagError("to continue from this model, the corpus needs BIO labels")
    return None
