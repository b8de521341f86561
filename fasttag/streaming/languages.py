"""Which bundled model suits a text, and whether the text is in that model's language at all."""

import re

from fasttag.corpus import Strings, Vocabulary
from fasttag.strings.scripts import HAN, is_chinese

_WORD = re.compile(r"(?<![\w@#/.\\'’-])[^\W\d_]{2,}(?![\w@/\\]|\.\w)")
_KANA_OR_HANGUL = re.compile("[\u3041-\u30fa\uac00-\ud7a3]")
_BEYOND_LATIN = re.compile(r"[^\W\d_\x00-\u024f\u1e00-\u1eff\uff00-\uffef]")


def script_of(text: str) -> str:
    """ "zh" or "en". Chinese text often holds Latin names and addresses."""
    has_much_han = 8 * len(HAN.findall(text)) > len(re.findall("[a-z]", text))
    return (
        "zh"
        if is_chinese(text) or (has_much_han and is_chinese(re.sub("[A-Za-z]", "", text)))
        else "en"
    )


def looks_foreign(text: str, language: str, known_words: Vocabulary) -> bool:
    """`known_words` are those of the language's model."""
    letters = sum(map(str.isalpha, text))
    if language == "zh":
        han = len(HAN.findall(text))
        return 4 * len(_KANA_OR_HANGUL.findall(text)) > han or 20 * han < letters
    if 3 * len(_BEYOND_LATIN.findall(text)) > letters:
        return True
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
