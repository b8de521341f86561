import pytest

from fasttag.teaching import students


@pytest.fixture
def quick_students(monkeypatch):
    """Only linear ones are trained. Gives the text of each run, with its teacher's labels."""
    taught = []

    def kinds(lesson):
        taught.append(lesson.by_teacher)
        return [students.LINEAR]

    monkeypatch.setattr(students.Lesson, "_kinds", kinds)
    return taught
