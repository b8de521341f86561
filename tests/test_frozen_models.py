"""A trained model never changes. Each test runs on every kind of model that it applies to."""

import copy
import pickle
from dataclasses import fields, is_dataclass, replace
from functools import partial
from types import MappingProxyType

import pytest

import fasttag
from fasttag import CRF, HMM, Brill, ConstraintRules, Corpus, FasttagError, Pipeline, Recognizer
from fasttag.compat import nltk, sklearn
from fasttag.taggers import TAGGERS
from tests.support.data import toy_sentences
from tests.support.outputs import TEXT, output_of

pytestmark = pytest.mark.filterwarnings("ignore:the text is too small")

WORDS, TAGS = toy_sentences(60)
CORPUS = Corpus.from_sentences(
    WORDS, [[f"B-{x}" if x in "NV" else "O" for x in row] for row in TAGS]
)
OTHER = Corpus.from_sentences(
    [["我们", "去北", "京"], ["們", "a", "old dog"]] * 5, [[*"XYZ"], [*"QRS"]] * 5
)
RULES = Recognizer.from_rules(lists={"N": ["dog", "blorf"]}, ignore_case=True)
NEW_TAGGERS = {name: partial(kind, **options) for name, (kind, options) in TAGGERS.items()} | {
    "sparse crf": partial(CRF, order=2),
    "crf with a hidden layer": partial(CRF, hidden=16),
    "crf with a recognizer": partial(CRF, recognizer=RULES),
    "brill on an untrained tagger": lambda: Brill(initial=CRF(recognizer=RULES, epochs=1)),
    "brill on a trained tagger": lambda: Brill(initial=HMM(order=1).fit(CORPUS)),
}
VARIANTS = MappingProxyType({"們": "们", "京": "北", "e": "a"})
NEW_SEGMENTERS = {
    "crf segmenter": lambda: fasttag.CRFSegmenter(crf=CRF(epochs=2, seed=3), variants=VARIANTS),
    "word graph": partial(fasttag.WordGraphSegmenter, order=3, variants=VARIANTS),
}
NEW_MODELS = NEW_TAGGERS | NEW_SEGMENTERS | {"ngrams": partial(fasttag.LanguageModel, order=2)}
# Another legal value for each option that training reads.
OTHER_VALUES = {
    "add_k": 0.5, "crf": CRF(epochs=1), "dropout": 0.1, "epochs": 3, "hidden": 8, "initial": HMM(),
    "interpolate": False, "max_rules": 1, "min_count": 3, "min_gain": 7, "order": 1, "patience": 9,
    "rate": 0.3, "recognizer": Recognizer.from_rules(lists={"V": ["sees"]}), "seed": 5, "sparse": True,
    "smoothing": "none", "template": "U%x[0,0]\n", "unit": "characters", "unknown": "hapax",
    "variants": {"去": "北"},
}  # fmt: skip


def for_each(makers):
    return pytest.mark.parametrize("new", makers.values(), ids=list(makers))


@pytest.fixture
def saved(tmp_path):
    """A model's bytes, once they have been shown to load."""

    def save(model):
        model.save(tmp_path / "model.ftag")
        assert output_of(fasttag.load(tmp_path / "model.ftag")) == output_of(model)
        return (tmp_path / "model.ftag").read_bytes()

    return save


def wrappers_of(model):
    if isinstance(model, fasttag.LanguageModel):
        readings = {"北京": {"bei jing": 1}, "dog": {"wo men": 1}, "cat": {"qu": 1}}
        return [fasttag.Pinyin(model, readings)]
    if isinstance(model, fasttag.Segmenter):
        return [Pipeline(tokenizer=model)]
    later = Pipeline()
    later.taggers = {"tags": model}
    found = [Pipeline(taggers={"tags": model}), Pipeline(entities=model), later, nltk.Tagger(model)]
    found.append(Brill(initial=model).fit(CORPUS))
    if hasattr(model, "marginals"):
        found += [RULES.guide(model), ConstraintRules.from_rules("word dog = B-N\n").guide(model)]
    return found


@for_each(NEW_MODELS)
def test_a_later_fit_does_not_reach_a_wrapper(new, saved):
    model = new().fit(CORPUS)
    wrappers = wrappers_of(model)

    def states():
        return [(output_of(x), hasattr(x, "save") and saved(x)) for x in wrappers]

    before, own_bytes = states(), saved(model)
    assert saved(model.fit(OTHER)) != own_bytes
    assert states() == before


def test_one_tagger_can_train_two_nltk_taggers():
    model = HMM()
    first = nltk.Tagger.train([[("a", "X")]], model=model)
    second = nltk.Tagger.train([[("a", "Y")]], model=model)
    assert (first.tag(["a"]), second.tag(["a"])) == ([("a", "X")], [("a", "Y")])


@for_each(NEW_MODELS)
def test_every_copy_trains_the_same_model(new, saved, tmp_path):
    expected = saved(new().fit(OTHER))
    model = new().fit(CORPUS)
    model.save(tmp_path / "first.ftag")
    copies = [fasttag.load(tmp_path / "first.ftag")]
    for original in (model, new()):
        copies += [
            pickle.loads(pickle.dumps(original)),
            copy.deepcopy(original),
            copy.copy(original),
        ]
    assert [saved(x.fit(OTHER)) == expected for x in copies] == [True] * 7


@for_each(NEW_MODELS)
def test_an_option_waits_for_the_next_fit(new, saved):
    model = new().fit(CORPUS)
    before = saved(model), model.info(), output_of(model)
    changes = {x.name: OTHER_VALUES[x.name] for x in fields(model) if x.name in OTHER_VALUES}
    if isinstance(model, CRF):  # it cannot be both
        del changes["sparse" if model.hidden else "hidden"]
    for name, value in changes.items():
        setattr(model, name, value)
        assert (saved(model), model.info(), output_of(model)) == before
    expected = saved(replace(new(), **changes).fit(CORPUS))
    assert expected != before[0]
    assert (
        saved(pickle.loads(pickle.dumps(model)).fit(CORPUS)) == saved(model.fit(CORPUS)) == expected
    )


@for_each(NEW_MODELS)
def test_fit_checks_the_options_and_keeps_the_model(new, saved):
    model = new().fit(CORPUS)
    before = saved(model)
    for name in {x.name for x in fields(model)} - {"crf", "variants", "beam", "search", "vectors"}:
        value = getattr(model, name)
        setattr(model, name, "misspelt")
        with pytest.raises(FasttagError):
            model.fit(OTHER)
        setattr(model, name, value)
    assert saved(model) == before


def test_a_recognizer_keeps_the_case_rule_of_its_lists(saved):
    rules = Recognizer.from_rules(lists={"N": ["Dog"]})
    before = saved(rules)
    rules.ignore_case = True
    assert saved(rules) == before


@pytest.mark.parametrize(
    ("make", "name", "value"),
    [
        (lambda **x: fasttag.MEMM(**x).fit(CORPUS), "beam", 1),
        (lambda **x: fasttag.WordGraphSegmenter(**x).fit(CORPUS), "search", "dijkstra"),
        (partial(Recognizer.from_rules, lists={"N": ["The fish"]}), "mentions", False),
    ],
)
def test_an_option_of_the_search_acts_at_once(make, name, value, saved):
    model = make()
    setattr(model, name, value)
    assert saved(model) == saved(make(**{name: value}))


def test_an_arpa_model_can_be_told_its_unit(tmp_path):
    model = fasttag.LanguageModel(unit="characters").fit(CORPUS)
    model.save(tmp_path / "model.arpa")
    loaded = fasttag.load(tmp_path / "model.arpa")
    loaded.unit = "characters"
    assert loaded.score("the dog") == pytest.approx(model.score("the dog"), abs=1e-4)


def spoil(value):
    for inner in value.values() if isinstance(value, dict) else value:
        if isinstance(inner, dict | list):
            spoil(inner)
    value.clear()


@for_each(NEW_MODELS | {"min_count": partial(fasttag.LanguageModel, min_count=[1, 2])})
def test_info_is_a_copy(new, saved):
    model = new().fit(CORPUS)
    before = saved(model), copy.deepcopy(model.info())
    spoil(model.info())
    assert (saved(model), model.info()) == before


@for_each(NEW_MODELS | {"constraints": ConstraintRules, "recognizer": Recognizer})
def test_an_untrained_model_says_so(new, tmp_path):
    model, words = new(), ["a"]
    assert is_dataclass(model)
    arguments = {
        "add_word": None, "add_pattern": None, "remove_word": None, "load_dictionary": None, "fit": None,
        "save": [tmp_path / "model"], "info": [], "exact": [], "pruned": [1], "sample": [], "cut": ["a"],
        "with_rules": ["\n"], "guide": [HMM().fit(CORPUS)], "tag_corpus": [CORPUS], "evaluate": [CORPUS],
        "nbest": ["a" if hasattr(model, "cut") else words, 1], "transition_probability": ["a"],
        "emission_probability": ["a", "a"], "score": [words] * (1 + isinstance(model, HMM)),
    }  # fmt: skip
    options = {x.name for x in fields(model)}
    for name in dir(model):
        given = arguments.get(name, [words])
        if (
            given is not None
            and not name.startswith(("_", "from_", "random"))
            and name not in options
        ):
            with pytest.raises(FasttagError, match="not trained"):
                getattr(model, name)(*given)


def test_an_untrained_part_says_so():
    for call in (
        lambda: CRF(recognizer=Recognizer()).fit(CORPUS),
        lambda: CRF().fit(CORPUS, start=CRF()),
        lambda: RULES.guide(CRF()),
        lambda: fasttag.Pinyin(fasttag.LanguageModel(), {}),
    ):
        with pytest.raises(FasttagError, match="not trained"):
            call()


def test_a_recognizer_can_join_a_model_to_start_from(saved):
    plain = CRF().fit(CORPUS)
    names = [f"x{k}" for k in range(40)]
    rules = Recognizer.from_rules(lists={"V": names[::2]})
    labels = [["O", "O" if k % 2 else "B-V"] for k in range(30)]
    corpus = Corpus.from_sentences([["the", name] for name in names[:30]], labels)
    tagger = CRF(recognizer=rules).fit(corpus, start=plain)
    assert tagger.tag_many([["the", name] for name in names[30:]]) == labels[:10]
    assert b"%found" in saved(tagger)
    assert b"%found" not in saved(plain)


@pytest.mark.parametrize("recognizer", [None, RULES])
def test_a_model_starts_from_itself_without_its_template_file(recognizer, file, saved):
    template = file("U%x[0,0]\nB\n", "template")
    tagger = CRF(template=template, recognizer=recognizer).fit(CORPUS)
    twin = copy.copy(tagger)
    expected = saved(twin.fit(CORPUS, start=twin))
    template.write_text("U%x[1,0]\n")
    with pytest.raises(FasttagError, match="template differs"):
        tagger.fit(CORPUS, start=tagger)
    template.unlink()
    assert saved(tagger.fit(CORPUS, start=tagger)) == expected


def test_a_pruned_segmenter_has_its_own_copy_of_the_user_words():
    segmenter = NEW_SEGMENTERS["crf segmenter"]().fit(CORPUS)
    segmenter.add_word("我們去")
    segmenter.add_pattern("old d.g")
    smaller = segmenter.pruned(10**7)
    segmenter.remove_word("我們去")
    assert {"我們去", "old dog"} <= set(smaller.cut(TEXT))


@for_each(NEW_SEGMENTERS)
def test_a_dictionary_loads_whole_or_not_at_all(new, saved, file):
    segmenter = new().fit(CORPUS)
    pipeline, before = Pipeline(tokenizer=segmenter), saved(segmenter)
    with pytest.raises(fasttag.FormatError, match=":3: "):
        segmenter.load_dictionary(file("我們去\n/old d.g/\n/(/\n"))
    assert saved(segmenter) == before
    segmenter.load_dictionary(file("我們去\n"))
    assert pipeline(TEXT)[0].text == "我們去"


def test_edited_brill_rules_are_counted_anew():
    tagger = Brill().fit(CORPUS)
    before = tagger.info()
    edited = tagger.with_rules("O -> B-N if word[0] = x\n# a comment\n" * 50)
    assert (edited.info()["training"]["rules"], tagger.info()) == (50, before)


def test_the_estimator_follows_its_file_name(tmp_path):
    tokens, paths = [[["a"]]], {label: str(tmp_path / label) for label in "XYZ"}
    for label in "XY":
        fitted = sklearn.CRF(model_filename=paths[label]).fit(tokens, [[label]])
    estimator = sklearn.CRF(model_filename=paths["X"])
    assert estimator.classes_ == ["X"]
    assert estimator.set_params(model_filename=paths["Y"]).classes_ == ["Y"]
    assert fitted.set_params(model_filename=paths["Z"]).classes_ == ["Y"]
    assert fitted.set_params(model_filename=paths["X"]).classes_ == ["X"]
