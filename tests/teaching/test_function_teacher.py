import json
import re

import numpy as np
import pytest

import fasttag
from fasttag import FasttagError
from fasttag.teaching import budget, job

pytestmark = pytest.mark.usefixtures("quick_students")
DISHES = ["soup", "rice", "pasta", "curry", "green salad", "fish pie"]
PEOPLE = ["We", "They", "The cooks", "Our guests", "You"]
TEXTS = [f"{x} had {dish} {day}." for x in PEOPLE for dish in DISHES for day in ("today", "again")]
DISH = re.compile("|".join(DISHES))
WORDS, LABELS = ["She", "had", "fish", "pie", "today"], ["O", "O", "B-DISH", "I-DISH", "O"]


class Teacher:
    """It notes what it is asked, and may fail after some calls."""

    def __init__(self, shape=lambda x: {"type": "DISH", "text": x[0]}, calls=None):
        self.shape, self.calls, self.asked = shape, calls, []

    def __call__(self, texts):
        if self.calls == 0:
            raise ConnectionError("the server is away")
        self.calls = self.calls and self.calls - 1
        self.asked += texts
        return [list(map(self.shape, DISH.finditer(text))) for text in texts]


def teach(texts=TEXTS, teacher=None, **options):
    return fasttag.teach(texts, teacher=teacher or Teacher(), **{"quiet": True} | options)


@pytest.mark.parametrize(
    "shape",
    [
        lambda x: {"type": "DISH", "text": x[0]},
        lambda x: {"type": "DISH", "start": x.start(), "end": x.end()},
        lambda x: {"label": "DISH", "start": np.int64(x.start()), "end": x.end(), "score": 0.5},
        lambda x: {"type": "DISH", "start": 0, "end": 900, "text": x[0]},
        lambda x: {"type": "DISH", "start": x.start() + 1, "end": x.end() - 1},
        lambda x: (x.start(), x.end(), "DISH"),
    ],
)
def test_any_shape_of_answer_gives_the_same_labels(shape, quick_students):
    assert teach(teacher=Teacher(shape)).tag(WORDS) == LABELS
    taught = fasttag.Corpus(quick_students[-1])
    found = {
        " ".join(word for word, label in zip(*pair, strict=True) if label != "O")
        for pair in zip(taught.words(), taught.labels(), strict=True)
    }
    assert found == set(DISHES)


def test_each_sentence_is_asked_about_once():
    texts = [f"{TEXTS[0]} {TEXTS[1]}", f"{TEXTS[0]} {TEXTS[2]}", *TEXTS, *TEXTS]
    teach(texts, teacher := Teacher())
    assert sorted(re.findall(r"\w[^.]*\.", " ".join(teacher.asked))) == sorted(TEXTS)


def test_a_long_text_comes_in_passages_of_whole_sentences():
    sentences = [f"Table {number} had soup today." for number in range(400)]
    teach([" ".join(sentences)], teacher := Teacher())
    assert 1900 < max(map(len, teacher.asked)) <= 2000
    assert sorted(re.findall(r"\w[^.]*\.", " ".join(teacher.asked))) == sorted(sentences)


def test_a_checkpoint_spares_the_teacher(tmp_path):
    teach(teacher=(first := Teacher()), checkpoint=tmp_path, tokens=100)
    assert 90 < sum(len(text.split()) + 1 for text in first.asked) <= 100
    (answers,) = tmp_path.glob("*/answers.jsonl")
    assert len(fasttag.read(answers)) == len(first.asked)
    answers.write_bytes(answers.read_bytes() + b'{"text": "half a li')
    teach(teacher=(second := Teacher()), checkpoint=tmp_path)
    assert sorted(first.asked + second.asked) == sorted(TEXTS)


def test_a_teacher_that_fails_loses_nothing():
    teacher = Teacher(calls=2)
    with pytest.raises(FasttagError, match=r"ConnectionError: the server is away\. Its 20 answers"):
        teach(teacher=teacher)
    teacher.calls = None
    assert teach(teacher=teacher).tag(WORDS) == LABELS
    assert sorted(teacher.asked) == sorted(TEXTS)


@pytest.mark.parametrize(
    ("function", "problem"),
    [
        (lambda texts: None, "returned None"),
        (lambda texts: [[]], "1 answer for 4 texts"),
        (lambda texts: ["Sorry."] * len(texts), "answer for '.*' is not a list"),
        (lambda texts: [[{"type": "A", "start": 500, "end": 501}]] * len(texts), "covers none"),
        (lambda texts: [[]] * len(texts), "found no span"),
    ],
)
def test_bad_answers(function, problem, tmp_path):
    with pytest.raises(FasttagError, match=problem):
        teach(teacher=function, checkpoint=tmp_path)


def test_what_is_left_out_is_counted():
    def teacher(texts):
        more = [{"type": "DISH", "text": "caviar"}]
        return [own + more for own in Teacher()(texts)]

    with pytest.warns(UserWarning, match="left out 60 strings"):
        teach(teacher=teacher)


def test_minutes_bound_the_labelling(monkeypatch, capsys):
    monkeypatch.setattr(budget.Budget, "labelling_deadline", lambda self, tokens: 0)
    teach(teacher=(teacher := Teacher()), minutes=1, quiet=False)
    assert len(teacher.asked) == 4
    assert "the time allowed" in capsys.readouterr().err


def test_it_forecasts_reports_and_records_its_teacher(capsys, tmp_path):
    dev = fasttag.Corpus.from_sentences([WORDS], [LABELS])
    teach(dev=dev, quiet=False).save(tmp_path / "student")
    printed = capsys.readouterr().err
    assert "this will take about" in printed
    assert re.search(r"Dev F1 +100.00% +100.00%\nTokens a second +[\d,]+ +[\d,]+\n", printed)
    assert fasttag.load(tmp_path / "student").info()["training"]["teacher"] == "Teacher"


def test_it_reads_what_tag_reads(file, tmp_path):
    (tmp_path / "pages").mkdir()
    paths = [
        file("\n\n".join(TEXTS[:15]).encode("utf-16"), "a.txt"),
        file("".join(json.dumps({"body": x}) + "\n" for x in TEXTS[15:30]), "b.jsonl"),
        file("id,body\n" + "".join(f"1,{x}\n" for x in TEXTS[30:45]), "c.csv"),
        file("".join(f"<p><b>{x}</b></p>" for x in TEXTS[45:]), "pages/d.html").parent,
    ]
    teach(paths, teacher := Teacher())
    assert sorted(teacher.asked) == sorted(TEXTS)


def test_a_script_without_spaces_gets_a_student_of_characters():
    cities = ["北京", "上海", "广州", "深圳"]
    texts = [f"{who}昨天去了{city}。" for who in ("我们", "他们", "老师") for city in cities]
    student = teach(texts, lambda texts: [[{"type": "CITY", "text": x[6:8]}] for x in texts])
    assert student.tag(list("他们去了上海。"))[4:6] == ["B-CITY", "I-CITY"]
    assert student.info()["unit"] != "word"


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"texts": ["", " "]}, "no tokens"),
        ({"texts": 5}, "texts is a int"),
        ({"teacher": 5}, "must be a name"),
        ({"encoder": "bert"}, "cannot go with a teacher"),
        ({"minutes": 0}, "minutes"),
        ({"labels": fasttag.Corpus.from_sentences([WORDS], [LABELS])}, "either a teacher"),
    ],
)
def test_bad_arguments(options, problem):
    with pytest.raises(FasttagError, match=problem):
        teach(**options)


def test_without_pytorch_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setattr(job, "find_spec", lambda name: None)
    with pytest.raises(FasttagError, match=r"pip install torch transformers.*\[teach\]"):
        teach(teacher="dslim/bert-base-NER")


def test_the_command_needs_one_kind_of_teacher(cli):
    assert "either --teacher or --labels" in cli("teach", "a.txt", "-o", "m", status=2).stderr
