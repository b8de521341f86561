"""What each language's pipeline is made from. The names are those of the corpora's folders."""

from typing import NamedTuple


class Language(NamedTuple):
    code: str
    name: str
    treebank: str
    conventions: str  # the treebank whose conventions it keeps, as `# origin` lines name it
    entities: str | None  # the corpus that its entities are learned from and scored on
    other_treebanks: str  # this and the next are credits, for the card
    entity_credit: str
    words_to_label: int = 900_000  # of its unlabelled text, at most
    has_spaces: bool = True
    relatives: tuple[str, ...] = ()  # languages whose model-labelled entities it also learns from
    teacher_tags_known_words: bool = True  # or else the first pipeline does, which is better at it
    favours_entity_corpus: bool = False  # over the teacher's other sources


LANGUAGES = {
    language.code: language
    for language in [
        Language(
            "de",
            "German",
            "de-gsd",
            "UD_German-GSD",
            "de-germeval",
            "UD_German-PUD (CC BY-SA 3.0), and the EmpiriST corpus (Proisl and others; CC BY-SA 4.0)",
            "GermEval 2014 (Benikova and others; CC BY)",
        ),
        Language(
            "fr",
            "French",
            "fr-gsd",
            "UD_French-GSD",
            "fr-winer",
            "UD_French-PUD (CC BY-SA 3.0) and UD_French-Rhapsodie (CC BY-SA 4.0)",
            "WiNER-fr (Dupont; labels CC BY 4.0, text of Wikinews CC BY 2.5)",
            relatives=("es", "pt"),
        ),
        Language(
            "es",
            "Spanish",
            "es-gsd",
            "UD_Spanish-GSD",
            None,
            "UD_Spanish-PUD (CC BY-SA 3.0)",
            "none in Spanish, so the teacher's labels carry over from the other languages",
            relatives=("pt", "fr"),
        ),
        Language(
            "pt",
            "Portuguese",
            "pt-bosque",
            "UD_Portuguese-Bosque",
            "pt-uner",
            "",
            "Universal NER Portuguese Bosque (Mayhew and others; CC BY-SA 4.0)",
            words_to_label=800_000,
            relatives=("es",),
            favours_entity_corpus=True,
        ),
        Language(
            "ru",
            "Russian",
            "ru-gsd",
            "UD_Russian-GSD",
            "ru-factrueval",
            "UD_Russian-PUD (CC BY-SA 3.0), UD_Russian-Taiga and UD_Russian-Poetry (CC BY-SA 4.0)",
            "FactRuEval 2016 (Starostin and others, and OpenCorpora; MIT licence)",
        ),
        Language(
            "ja",
            "Japanese",
            "ja-gsd",
            "UD_Japanese-GSD",
            "ja-stockmark",
            "",
            "Stockmark's Wikipedia entity set (CC BY-SA 3.0), and the treebank's own entity labels "
            "(Megagon Labs; CC BY-SA 4.0)",
            words_to_label=700_000,
            has_spaces=False,
            teacher_tags_known_words=False,
        ),
    ]
}
