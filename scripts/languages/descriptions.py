"""What each language's pipeline is made from. The names are those of the corpora's folders."""

from typing import NamedTuple


class Language(NamedTuple):
    code: str
    name: str
    treebank: str
    conventions: str  # the treebank whose conventions it keeps, as `# origin` lines name it
    entities: str | None  # the corpus that its entities are learned from and scored on
    words_to_label: int = 1_300_000  # of its unlabelled text, at most
    has_spaces: bool = True


LANGUAGES = {
    language.code: language
    for language in [
        Language("de", "German", "de-gsd", "UD_German-GSD", "de-germeval"),
        Language("fr", "French", "fr-gsd", "UD_French-GSD", "fr-winer"),
        Language("es", "Spanish", "es-gsd", "UD_Spanish-GSD", None),
        Language("pt", "Portuguese", "pt-bosque", "UD_Portuguese-Bosque", "pt-uner"),
        Language("ru", "Russian", "ru-gsd", "UD_Russian-GSD", "ru-factrueval"),
        Language("ja", "Japanese", "ja-gsd", "UD_Japanese-GSD", "ja-stockmark", has_spaces=False),
    ]
}
