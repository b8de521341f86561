"""Whether bytes are Western European text in Windows-1252, which includes Latin-1."""

import re

# Other one-byte encodings decode without error too, but give letters that no one language mixes.
_ALPHABETS = [
    "áéíóúüñ",
    "àâçéèêëîïôùûüœæ",
    "äöüßé",
    "áàâãçéêíóôõúü",
    "àèéìòóùïíúüç",
    "åäöæøé",
    "áéíóúýðþæö",
]
_SIGNS = "\xa0€£¥¢§©®°±²³µ·«»¿¡ºª½¼¾×‘’‚“”„…–—•™´\xad"


def is_western(data: bytes) -> bool:
    try:
        text = data.decode("cp1252").lower()
    except UnicodeDecodeError:
        return False
    letters = re.findall(f"[^\0-\x7f{_SIGNS}]", text)
    strays = min(sum(letter not in alphabet for letter in letters) for alphabet in _ALPHABETS)
    return strays <= len(letters) // 30 and not re.search(f"[^\0-\x7f{_SIGNS}]{{4}}", text)
