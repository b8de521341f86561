import pytest

from fasttag.corpus import from_sentences
from fasttag.teaching.students import FROM_ENGLISH, Lesson

ILLNESSES = ["flu", "gout", "asthma", "measles", "mumps", "rabies", "cholera", "malaria"]
THINGS = ["time", "money", "books", "friends", "luck", "plans", "shoes", "cats"]


def batch(illnesses, things):
    pairs = [(x, "B-ILL") for x in illnesses] + [(x, "O") for x in things]
    rows = [([who, "has", x], ["O", "O", y]) for who in ("Ann", "He", "She") for x, y in pairs]
    return from_sentences(*zip(*rows, strict=True))


def test_a_student_of_en_ner_has_only_the_teachers_types():
    student = Lesson(batch(ILLNESSES, THINGS), None, None, 1).trained(FROM_ENGLISH)
    assert student.labels == ["B-ILL", "I-ILL", "O"]
    assert student.tag(["Bob", "has", "gout"]) == ["O", "O", "B-ILL"]


def test_a_good_teacher_gives_a_student(quick_students):
    labelled, dev = batch(ILLNESSES[:2], THINGS[:2]), batch(ILLNESSES[2:], THINGS[2:])
    student = Lesson(batch(ILLNESSES, THINGS), labelled, dev, 1).best_student()
    assert not student.is_plain
    assert student.tagger.tag_many(dev.word_lists()) == dev.label_lists()


@pytest.mark.parametrize("has_dev", [False, True])
def test_plain_training_is_kept_if_the_teacher_misleads(has_dev, quick_students):
    labelled = batch(ILLNESSES, THINGS)
    lesson = Lesson(batch(THINGS * 9, ILLNESSES * 9), labelled, labelled if has_dev else None, 1)
    with pytest.warns(UserWarning, match="the plain model is kept"):
        student = lesson.best_student()
    assert student.tagger.tag_many(labelled.word_lists()) == labelled.label_lists()
