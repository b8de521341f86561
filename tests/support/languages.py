"""A few sentences in each language, with the person and the place that they name."""

from typing import NamedTuple


class Sample(NamedTuple):
    text: str
    person: str
    place: str


SAMPLES = {
    "de": Sample(
        "Die Ärztin Anna Schneider wohnt seit zwei Jahren in München. Sie fährt jeden Tag mit dem Rad.",
        "Anna Schneider",
        "München",
    ),
    "fr": Sample(
        "Le peintre Pierre Martin habite à Lyon depuis deux ans. Il va tous les jours au marché.",
        "Pierre Martin",
        "Lyon",
    ),
    "es": Sample(
        "La doctora María García vive en Sevilla desde hace dos años. Todos los días va al mercado.",
        "María García",
        "Sevilla",
    ),
    "pt": Sample(
        "O pintor João Silva mora em Lisboa há dois anos. Ele vai todos os dias ao mercado.",
        "João Silva",
        "Lisboa",
    ),
    "ru": Sample(
        "Художник Иван Петров уже два года живёт в Москве. Каждый день он ходит на работу пешком.",
        "Иван Петров",
        "Москве",
    ),
    "ja": Sample(
        "画家の山田太郎は二年前から京都に住んでいる。彼は毎日歩いて市場へ行く。", "山田太郎", "京都"
    ),
}
ENGLISH = "The painter Mary Jones has lived in Boston for two years. She walks to work every day."
WITHOUT_PACKAGES = {
    "Dutch": "De schilder woont al twee jaar in een klein dorp. Hij gaat elke dag naar zijn werk.",
    "Polish": "Malarz od dwóch lat mieszka w małej wsi. Codziennie chodzi do pracy pieszo.",
    "Ukrainian": "Художник уже два роки живе в маленькому селі. Щодня він ходить на роботу пішки.",
}
