import copy
import json
import pickle
import random
from dataclasses import replace

import conllu
import pytest
import regex
from hypothesis import given, settings
from hypothesis import strategies as st

import fasttag
from fasttag import Pipeline
from fasttag.compat import arrow
from fasttag.pipeline.single_text import SingleText
from fasttag.tokenizing.gaps import _CLASSES, graphemes
from fasttag.tokenizing.raw import Raw
from tests.support.treebanks import (
    METRICS,
    check_against_the_scorer,
    official_scores,
    toy_treebank,
    validator_errors,
)

TEXT = "Ana ama os gatos nos barcos. Rui nos olha! Dr. Ivo, Eva pintalhe o muro do lobo."


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("treebank")
    (folder / "toy.conllu").write_text(toy_treebank(), encoding="utf-8")
    Pipeline.train(folder / "toy.conllu").save(folder / "toy.ftag")
    return folder / "toy.ftag"


@pytest.fixture(scope="module")
def pipeline(model):
    return fasttag.load(model)


def sentences(document):
    return [" ".join(token.text for token in sentence) for sentence in document.sentences]


def test_sentences_words_and_fields(pipeline):
    document = pipeline(TEXT)
    assert sentences(document) == [
        "Ana ama os gatos em os barcos .",
        "Rui nos olha !",
        "Dr. Ivo , Eva pinta lhe o muro de o lobo .",
    ]
    assert document[3] == ("gatos", 11, 16, {"upos": "NOUN", "xpos": "NPlur"})
    assert [(x.lemma, x.feats) for x in document[3:6]] == [
        ("gato", "Number=Plur"),
        ("em", ""),
        ("o", "Number=Plur"),
    ]
    assert [TEXT[x.start : x.end] for x in document[4:6] + document[16:18]] == [
        "nos",
        "nos",
        "pinta",
        "lhe",
    ]
    assert [x.text for x in document.entities] == ["Ana", "Rui", "Ivo", "Eva"]
    assert pipeline.tokenizer.cut_many(["Do muro", "", "DOS"]) == [
        ["De", "o", "muro"],
        [],
        ["DE", "OS"],
    ]


def test_new_words_and_words_with_spaces(pipeline):
    document = pipeline("O gato cantalhe 7\n000 ratos e sapos.")
    assert document.field("lemma")[:6] == ["o", "gato", "cantar", "ele", "7 000", "rato"]
    assert document[-2].lemma == "sapos"  # no known lemma ends as "sapo" does


def test_it_is_the_same_saved_pickled_on_threads_and_in_any_batch(pipeline, model, file):
    def facts(document):
        return [(*token, token.lemma, token.feats) for token in document]

    again = Pipeline.train(model.with_suffix(".conllu"), threads=1)
    again.save(path := file(b"", "again.ftag"))
    assert path.read_bytes() == model.read_bytes()
    expected = facts(pipeline(TEXT))
    assert facts(pickle.loads(pickle.dumps(again))(TEXT)) == expected
    assert facts(pickle.loads(pickle.dumps(pipeline(TEXT)))) == expected
    assert facts(copy.deepcopy(pipeline(TEXT).tokens)) == expected
    assert facts(list(pipeline.pipe(["Dr.", TEXT, "lhe"], threads=2))[1]) == expected
    tagger = pickle.loads(pickle.dumps(pipeline.taggers["xpos"]))
    assert tagger.tag(["os", "gatos"]) == ["DPlur", "NPlur"]


def visible(text):
    return regex.sub(r"[\p{Cf}>-]", "", "".join(text.split()))


@settings(max_examples=200)
@given(
    st.lists(
        st.text()
        | st.lists(
            st.sampled_from([*"o1 .,\n\t\u0301\ud800", "do", "lhe", "000", "www.a", "@b.c"])
        ).map("".join),
        max_size=3,
    )
)
def test_every_character_is_in_one_token(pipeline, texts):
    for text, document in zip(texts, pipeline.pipe(texts), strict=True):
        spans = list(dict.fromkeys((x.start, x.end) for x in document))
        assert "".join(visible(text[a:b]) for a, b in spans) == visible(text)
        assert all(token.text.strip() and token.lemma for token in document)


@given(st.text("aB1. \n北", max_size=30))
def test_atoms_equal_the_plain_cut(pipeline, text):
    raw, joins = Raw.of([text]), pipeline.tokenizer.rules.joins[0]
    classes = [
        _CLASSES.index(dict(zip("aB1.北", "xXdpH", strict=True)).get(x, " ")) for x in raw.text
    ]
    ends = [
        k + 1
        for k, kind in enumerate(classes)
        if kind and not joins[kind * len(_CLASSES) + classes[k + 1]]
    ]
    assert pipeline.tokenizer.rules.atoms(raw).edges()[1].tolist() == ends
    assert len(graphemes(raw).edges()[1]) == len("".join(text.split()))


def test_the_output_passes_the_scorer_and_the_validator(run, model, file):
    gold = toy_treebank(40, seed=1)
    text = " ".join(x.metadata["text"] for x in conllu.parse(gold))
    found = run("tag", "-m", model, "--placeholder-heads", file(text)).out
    assert validator_errors(file(found, "found.conllu")) == ""
    assert {official_scores(gold, found)[name] for name in METRICS} == {1}
    assert "\tNE=B-PER\n" in found
    headless = run("tag", "-m", model, file(text)).out
    assert "HEAD" in validator_errors(file(headless, "headless.conllu"))


@pytest.mark.parametrize("name", ["toy", "en"])
@pytest.mark.parametrize("form", ["text", "tokens"])
def test_awkward_text_is_valid_too(run, model, file, name, form):
    text = "Do\xa0muro,dos.\n\n_ # a|b\n\n(nos)  1\n000 www.x.pt/do 👩‍🔬!!! Não"
    found = run(
        "tag",
        "-m",
        model if name == "toy" else name,
        "--placeholder-heads",
        "--format",
        form,
        file(text.replace("\xa0", " " if form == "tokens" else "\xa0")),
    )
    assert validator_errors(file(found.out, "found.conllu")) == ""


def test_it_fills_a_file_that_has_its_words(run, model, file):
    gold = toy_treebank(20, seed=1)
    blank = toy_treebank(20, seed=1, without=["lemma", "upos", "xpos", "feats", "NE"])
    filled = run("tag", "-m", model, file(blank, "blank.conllu")).out
    assert conllu.parse(filled) == conllu.parse(gold)
    assert run("tag", "-m", model, "--placeholder-heads", "blank.conllu").out == filled


def test_placeholders_add_what_the_validator_needs(run, model, file):
    rows = [row.split("\t") for row in toy_treebank(5).splitlines() if not row.startswith("#")]
    bare = "\n".join("\t".join([*x[:2], *"_" * 7, x[9]]) if x[0] else "" for x in rows) + "\n"
    found = run("tag", "-m", model, "--placeholder-heads", file(bare, "bare.conllu")).out
    assert validator_errors(file(found, "found.conllu")) == ""


def test_tables_and_records_get_every_field(run, model, pipeline):
    record = json.loads(run("tag", "-m", model, "--to", "jsonl", stdin=b"Os gatos do lobo.").out)
    assert record["lemma"] == ["o", "gato", "de", "o", "lobo", "."]
    assert record["offsets"][2:4] == [[9, 11], [9, 11]]
    assert arrow.annotate(pipeline, ["Os gatos"])["feats"].to_pylist() == [["Number=Plur"] * 2]
    assert arrow.tag(pipeline, ["Os gatos"]).to_pylist() == [["DET", "NOUN"]]


def garbled(treebank, seed):
    """With random tokens joined, so that the pipeline cuts them differently."""
    rng, sentences = random.Random(seed), conllu.parse(treebank)
    for sentence in sentences:
        for token in sentence[:-1]:
            if rng.random() < 0.2:
                token["misc"] = {"SpaceAfter": "No"}
            if rng.random() < 0.1 and isinstance(token["id"], int):
                token["lemma"], token["feats"] = "_", {**(token["feats"] or {}), "Typo": "Yes"}
        del sentence.metadata["text"]
    return "".join(sentence.serialize() for sentence in sentences)


@pytest.mark.parametrize("seed", range(3))
def test_eval_gives_the_official_figures(run, model, file, seed):
    gold = garbled(toy_treebank(150, seed), seed)
    own, _ = check_against_the_scorer(run, model, file(gold, "gold.conllu"), gold, file)
    assert 0.3 < own["Words"]["f1"] < 0.95


@pytest.mark.parametrize("missing", ["text", "SpaceAfter", "lemma", "upos", "xpos", "feats", "NE"])
def test_a_small_treebank_that_lacks_something(run, file, missing):
    path = file(toy_treebank(50, without=[missing]), "small.conllu")
    notes = run("train", path, "--task", "pipeline", "-o", "small.ftag").notes
    said = {
        "text": "`# text`",
        "lemma": "no lemmas",
        "upos": "no UPOS",
        "xpos": "no XPOS",
        "feats": "no features",
        "NE": "treebank: entities",
    }
    assert said.get(missing, "Learned") in notes
    row = run("tag", "-m", "small.ftag", stdin=b"Os gatos.\n").out.splitlines()[3].split("\t")
    fields = {"lemma": "gato", "upos": "NOUN", "xpos": "NPlur", "feats": "Number=Plur"}
    assert row[1:6] == ["gatos", *("_" if name == missing else x for name, x in fields.items())]


def test_spaces_are_guessed_if_the_treebank_shows_none(file):
    path = file(toy_treebank(50, without=["text", "SpaceAfter"]), "spaced.conllu")
    with pytest.warns(UserWarning, match="spaces are guessed"):
        pipeline = Pipeline.train(path)
    assert sentences(pipeline("Ana ama o gato. Rui nos olha!")) == [
        "Ana ama o gato .",
        "Rui nos olha !",
    ]


def test_a_language_without_spaces(file):
    pipeline = Pipeline.train(file(toy_treebank(space=""), "unspaced.conllu"))
    assert sentences(pipeline("Anaamaosgatos.Evalevaomuro!\nRuiolhaolobo.")) == [
        "Ana ama os gatos .",
        "Eva leva o muro !",
        "Rui olha o lobo .",
    ]


def unspaced_pipeline(file, endings):
    """Trained on random words with no spaces. Each sentence has one of these endings."""
    rng = random.Random(0)
    text = ""
    for _ in range(600):
        words = rng.choices("山川花鳥風月雨雪", k=rng.randint(4, 9))
        words += rng.choice(endings)
        for number, word in enumerate(words, 1):
            misc = "SpaceAfter=No" if number < len(words) else "_"
            text += f"{number}\t{word}\t_\tX\t_\t_\t_\t_\t_\t{misc}\n"
        text += "\n"
    with pytest.warns(UserWarning, match="no XPOS"):
        return Pipeline.train(file(text, "unspaced.conllu"))


def test_a_space_can_stand_for_a_stop_though_the_treebank_never_shows_it(file):
    pipeline = unspaced_pipeline(file, [["だ", "。"]])
    assert sentences(pipeline("月雨雪山だ 川花鳥風だ。")) == ["月 雨 雪 山 だ", "川 花 鳥 風 だ 。"]


def test_a_stray_space_ends_no_sentence_in_a_language_without_spaces(file):
    # Sentences with no stop, such as headlines, tempt the model to trust every space.
    pipeline = unspaced_pipeline(file, [["だ", "。"], ["だ", "。"], ["だ"]])
    assert sentences(pipeline("山川 花鳥 風だ。月雨 雪山だ 川花鳥風だ。")) == [
        "山 川 花 鳥 風 だ 。",
        "月 雨 雪 山 だ",
        "川 花 鳥 風 だ 。",
    ]


ROW = "\t_\tX\t_\t_\t_\t_\t_\t_\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "bad.conllu: the file is empty"),
        ("# text = a\n", "bad.conllu: the file has no words"),
        (f"1\ta{ROW}2-4\tbc{ROW}2\tb{ROW}3\tc{ROW}", "bad.conllu:2: this range does not fit"),
        (f"1\ta{ROW}2\t{ROW}", "bad.conllu:2: the word is empty"),
        (f"1\ta{ROW}2\tb\tc\n", "bad.conllu:2: found 3 columns"),
        (f"1\ta{ROW}".replace("X", "_"), "neither UPOS nor XPOS"),
    ],
)
def test_bad_treebanks(file, text, message):
    with pytest.raises(fasttag.FasttagError, match=message):
        Pipeline.train(file(text, "bad.conllu"))


def test_options_that_do_not_apply(cli, model):
    done = cli("train", "x.conllu", "--task", "pipeline", "--hidden", 8, "-o", "x", status=2)
    assert "--hidden does not apply" in done.stderr
    done = cli("tag", "-m", model, "--placeholder-heads", "--to", "jsonl", status=2)
    assert "only to CoNLL-U" in done.stderr


def test_english_lemmas_wait_until_they_are_read():
    english = fasttag.load("en")
    _, token, *_ = english("The children were running.")
    text, _, _, tags = token
    assert (text, tags) == ("children", {"upos": "NOUN", "xpos": "NNS"})
    assert "analyser" not in vars(english.morphology)
    assert (token.lemma, token.feats) == ("child", "Number=Plur")
    assert pickle.loads(pickle.dumps(english))("She ran.")[1].lemma == "run"
    assert replace(english, taggers={"pos": english.taggers["upos"]})("She ran.")[1].lemma is None


def test_english_fills_only_the_blanks_of_other_fields(run, file):
    rows = "1\tCats\tCAT\tX\t_\t_\t_\t_\t_\t_\n2\tran\t_\tX\tmine\t_\t_\t_\t_\t_\n"
    found = conllu.parse(run("tag", "-m", "en", file(rows, "in.conllu")).out)[0]
    assert [(x["lemma"], x["upos"], x["xpos"]) for x in found] == [
        ("CAT", "NOUN", "NNS"),
        ("run", "VERB", "mine"),
    ]


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from([*TEXT.split(), *" \n\t.", "\n\n", "DO", "xyzlhe", "北京"]), max_size=14
    ),
    st.sampled_from(["", " "]),
)
def test_one_short_text_gets_the_answers_of_many(pipeline, pieces, gap):
    def facts(document):
        return [(*x, x.lemma, x.feats) for x in document], document.sentences, document.entities

    text = gap.join(pieces)
    assert isinstance(pipeline(text)._lists, SingleText)
    assert facts(pipeline(text)) == facts(next(pipeline.pipe([text])))
    tagger = pipeline.taggers["upos"]
    assert tagger.tag(pieces) == tagger.tag_many([pieces])[0]
