"""The cells of a CSV file, written so that no spreadsheet runs them."""

import re

# A spreadsheet would run these. One more apostrophe makes them text, and reading takes it off.
FORMULA = re.compile(r"'*(?![-+]?[0-9]+(\.[0-9]+)?\Z)[=+\-@\t＝＋－＠]")
_NEEDS_QUOTES = re.compile(r'["\t;,\r\n]|^[ \u3000]|[ \u3000]\Z')


def guarded(text: str) -> str:
    return "'" + text if FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text


def quoted(text: str, delimiter: str = ",") -> str:
    if delimiter in text or _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text
