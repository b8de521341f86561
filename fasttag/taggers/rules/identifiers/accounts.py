"""Numbers of bank accounts and payment cards, and US Social Security numbers."""

import re
from collections.abc import Iterator

from fasttag.taggers.rules.identifiers.characters import Match, PlainText, are_digits, are_letters

_IBAN = re.compile(r"[A-Za-z]{2}[0-9]{2}(?:[ -]?[A-Za-z0-9]){11,31}")
_PART = re.compile(r"[A-Za-z0-9]+")
_SHORTEST_IBAN = 15
_CARD_LAYOUT = re.compile(r"[0-9]{12,19}|[0-9]{4}([ .-])[0-9]{3,6}(?:\1[0-9]{1,6}){1,3}")
# Times in milliseconds, dates with times and ISBNs start with other digits, or are shorter.
_CARD_DIGITS = re.compile(
    r"[3-6].{11,18}|2[2-7].{14}|(?:1|2131).{11,14}(?<=.{15})|(?:8|9792).{12,15}(?<=.{16})|0604.{8}"
)
_SSN = re.compile(r"[0-9]{3}([ .-])[0-9]{2}\1[0-9]{4}")
_SSN_CUE = re.compile(r"(?i)\bss[n#]|social security")


def ibans(plain: PlainText) -> Iterator[Match]:
    starts = plain.digits[plain.digits >= 2] - 2
    starts = starts[are_letters(plain.at(starts + 1))]
    starts = starts[are_letters(plain.at(starts)) & are_digits(plain.at(starts + 3))]
    before = plain.at(starts - 1)
    for start in starts[(starts == 0) | ~are_digits(before)].tolist():
        if found := _IBAN.match(plain.text, start):
            # Words or numbers may follow it.
            ends = [part.end() for part in _PART.finditer(plain.text, start, found.end())]
            for end in reversed(ends):
                if end - start >= _SHORTEST_IBAN and _is_iban(plain.text[start:end]):
                    yield start, end, "IBAN"
                    break


def _is_iban(text: str) -> bool:
    from stdnum import iban

    return iban.is_valid(text, check_country=False)


def is_card(text: str) -> bool:
    from stdnum import luhn

    digits = re.sub("[ .-]", "", text)
    return bool(_CARD_LAYOUT.fullmatch(text) and _CARD_DIGITS.fullmatch(digits)) and luhn.is_valid(
        digits
    )


def is_ssn(text: str, before: str) -> bool:
    """Nine digits in any other layout count only after a word that announces them."""
    if _SSN.fullmatch(text):
        return True
    return len(re.sub("[ .-]", "", text)) == 9 and bool(_SSN_CUE.search(before))
