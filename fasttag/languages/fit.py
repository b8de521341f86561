"""Whether a text is in a model's language, and what to do if it is not."""

import re
from collections import Counter
from itertools import islice

from fasttag.corpus import Strings, Vocabulary
from fasttag.languages.guessing import KANA, languages_of
from fasttag.languages.packages import (
    BUNDLED,
    PACKAGED,
    install_command,
    installed_languages,
    main_part,
    name_of,
)
from fasttag.strings.scripts import HAN, is_chinese

_WORD = re.compile(r"(?<![\w@#/.\\'’-])[^\W\d_]{2,}(?![\w@/\\]|\.\w)")
_KANA_OR_HANGUL = re.compile("[\u3041-\u30fa\uac00-\ud7a3]")
_BEYOND_LATIN = re.compile(r"[^\W\d_\x00-\u024f\u1e00-\u1eff\uff00-\uffef]")
_ENGLISH_WORDS = ["the", "with", "would", "which"]
_LONG_SENTENCE = re.compile(r"[^.!?。\n]{30,}")  # a shorter one may not show its language
_TRAINING = "fasttag train TREEBANK.conllu --task pipeline -o MODEL"


def language_of_words(words: Vocabulary) -> str | None:
    """That of a model which states none, if its words show that it is English or Chinese."""
    first_words = "".join(islice(words, 1000))
    if is_chinese(first_words):
        return None if 10 * len(KANA.findall(first_words)) > len(first_words) else "zh"
    return "en" if len(words) > 20_000 and min(map(words.id_of, _ENGLISH_WORDS)) >= 0 else None


def _languages_of_sentences(text: str) -> list[str]:
    """Those of a fair share of the long sentences, if most are in known languages."""
    sentences = _LONG_SENTENCE.findall(text)
    counts = Counter(languages_of(sentences) if sentences else [])
    if 4 * counts[None] > len(sentences):
        return []
    return [code for code, count in counts.items() if code and 10 * count >= len(sentences)]


def advice_for(text: str, language: str) -> str:
    """For a text that is not in `language`."""
    (found,) = languages_of([text])
    if not found and len(mixed := _languages_of_sentences(text)) > 1:
        names = ", ".join(map(name_of, mixed))
        return f"It mixes languages ({names}), so put each in a file of its own."
    if found == main_part(language) or not found:
        return f"Train a pipeline for its language: {_TRAINING}"
    if name := found if found in BUNDLED else installed_languages().get(found):
        return f"For {name_of(found)}, use the model {name}."
    packaged = f"For {name_of(found)}, run `{install_command(found)}`."
    return f"{packaged} For another language, train a pipeline: {_TRAINING}"


def foreign_note(text: str, language: str, known_words: Vocabulary) -> str | None:
    if not looks_foreign(text, language, known_words):
        return None
    problem = f"this does not look like {name_of(language)}, so its labels will be wrong"
    return f"{problem}. {advice_for(text, language)}"


def looks_foreign(text: str, language: str, known_words: Vocabulary) -> bool:
    """`known_words` are those of the language's model."""
    language = main_part(language)
    letters = sum(map(str.isalpha, text))
    if language == "zh":
        han = len(HAN.findall(text))
        return 4 * len(_KANA_OR_HANGUL.findall(text)) > han or 20 * han < letters
    if language == "ja":
        return 20 * (len(HAN.findall(text)) + len(KANA.findall(text))) < letters
    if language == "en":
        has_other_script = 3 * len(_BEYOND_LATIN.findall(text)) > letters
        return has_other_script or (
            _is_unknown(text, known_words) and languages_of([text]) != ["en"]
        )
    (found,) = languages_of([text])
    if found == language:
        return False
    is_another = language in PACKAGED and found not in ("en", None)
    return is_another or _is_unknown(text, known_words)


def _is_unknown(text: str, known_words: Vocabulary) -> bool:
    words = _WORD.findall(text)
    spellings = (
        known_words.find_all(Strings(map(spell, words))) for spell in (str.lower, str.capitalize)
    )
    unknown = [word for word, *ids in zip(words, *spellings, strict=True) if max(ids) < 0]
    # Names are unknown in any language, so capitalised words count for little.
    small_words = sum(map(str.islower, words))
    small_unknown = sum(map(str.islower, unknown))
    return (
        len(words) >= 3
        and 5 * len(unknown) >= 2 * len(words)
        and 2 * small_unknown >= small_words > 0
    )
