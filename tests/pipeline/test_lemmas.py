import pytest

import fasttag
from scripts.english.lemma_cases import lemma_answers


def test_the_model_labelled_cases():
    answers = lemma_answers()
    assert len(answers) >= 200
    assert sum(lemma == found for _, lemma, found in answers) >= 0.95 * len(answers)


@pytest.mark.parametrize(
    ("text", "place", "lemma"),
    [
        ("The leaves are brown.", 1, "leaf"),
        ("She leaves at noon.", 1, "leave"),
        ("She's taken the train.", 1, "have"),
        ("She's taking the train.", 1, "be"),
        ("He blorfed the ball.", 1, "blorfed"),
    ],
)
def test_english(pipelines, text, place, lemma):
    english = pipelines("en")[0]
    assert english(text)[place].lemma == lemma
    assert next(english.pipe([text])).field("lemma")[place] == lemma


def test_a_treebank_invents_no_stem_unlike_its_own(pipelines):
    assert pipelines("treebank")[0]("Ana leva os sapatos.")[3].lemma == "sapato"
    assert pipelines("treebank")[0]("Ana leva os xyzws.")[3].lemma == "xyzws"


def conllu(*sentences):
    """A word is form/lemma/UPOS, and a plus joins the words of a token."""
    lines = []
    for sentence in sentences:
        number = 1
        for token in sentence.split():
            words = [word.split("/") for word in token.split("+")]
            if len(words) > 1:
                form = "".join(word[0] for word in words)
                lines.append(f"{number}-{number + len(words) - 1}\t{form}" + "\t_" * 8)
            for form, lemma, upos in words:
                lines.append(f"{number}\t{form}\t{lemma}\t{upos}\tX\tFoo=Yes" + "\t_" * 4)
                number += 1
        lines.append("")
    return "\n".join(lines) + "\n"


def test_no_word_starts_with_a_combining_mark(file):
    nouns = ["כלב", "ילד", "ספר", "גן", "בית"]
    rows = [f"ה/ה/DET+{noun}/{noun}/NOUN רץ/רץ/VERB ././PUNCT" for noun in nouns]
    with pytest.warns(UserWarning, match="spaces are guessed"):
        hebrew = fasttag.Pipeline.train(file(conllu(*rows * 8), "he.conllu"))
    assert hebrew("הַכֶּלֶב רץ .").field("tokens")[:2] == ["הַ", "כֶּלֶב"]


def test_a_treebank_without_punctuation_still_splits_it_off(file, tmp_path):
    places = ["Leeds", "York", "Hull", "Bath"]
    rows = [f"show/show/VERB trains/train/NOUN to/to/ADP {x}/{x}/PROPN" for x in places]
    with pytest.warns(UserWarning, match="has no punctuation"):
        fasttag.Pipeline.train(file(conllu(*rows * 15), "a.conllu")).save(tmp_path / "m.ftag")
    document = fasttag.load(tmp_path / "m.ftag")("show trains, to (Leeds).")
    assert " ".join(f"{x.text}/{x.tag}" for x in document) == (
        "show/VERB trains/NOUN ,/PUNCT to/ADP (/PUNCT Leeds/PROPN )/PUNCT ./PUNCT"
    )
