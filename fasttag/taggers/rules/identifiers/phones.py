"""Tells telephone numbers from other numbers.

Many real numbers are mistyped or newer than any table, so the layout and the words around a number
decide. Only a bare run of digits must be one that a country could have given out.
"""

import re

_FEWEST_DIGITS, _MOST_DIGITS = 7, 15
_CUE_BEFORE = re.compile(
    r"(?i)\b(?:t[eé]l[eé]?(?:phone|f[oó]n[oe]?)?|ph|phones?|fax|mob|mobile?|cell|celular|handy|m[oó]vil|portable"
    r"|whatsapp|sms|hotline|helpline|landline|call\w{0,3}|dial\w{0,3}|ring|text|reach\w{0,2}|contact|тел\w{0,6})\b"
    r"[^0-9.!?]{0,24}\.?\W{0,3}\Z|(?:电话|電話|手机|手機|致电|拨打|传真|热线|携帯|전화)[^0-9]{0,8}\Z"
)
_CUE_AFTER = re.compile(r"(?i)\W{0,3}(?:office|fax|mobile|cell|home|work|phone)\b")
_OTHER_BEFORE = re.compile(
    r"(?i)(?:[$€£¥₹§]|\b(?:IS[BS]N(?:-1[03])?|OCLC|PMID|doi|CAS|USD|EUR|GBP|Rs|version|build|order|invoice|"
    r"patent|serial|ref|pp?)\b(?: no| number)?[.:# ]{0,3}) ?\Z"
)
_OTHER_AFTER = re.compile(
    r"(?i) ?(?:[%$€£¥°元人]|(?:km|kg|m|ft|MHz|kHz|BCE?|USD|EUR|euros|dollars|people|tons)\b)"
)
_YEAR, _DAY = r"(?:1[0-9]|20)[0-9]{2}", r"(?:[0-2]?[0-9]|3[01])"
_DATE = rf"(?:{_YEAR}[./-]{_DAY}[./-]{_DAY}|{_DAY}[./-]{_DAY}[./-]{_YEAR})"
_NEVER = re.compile(
    rf"(?:{_DATE}|{_DAY}[./-]{_DAY}[./-][0-9]{{2}} )(?:[ -]*{_DATE}| ?[0-9]{{1,2}})?"
    rf"|(?:{_DAY}[ -])?\(?{_YEAR}\)?(?: ?[/ -] ?\(?(?:{_YEAR}|[0-9]{{1,2}})\)?)+"
    rf"|[0-9]{{1,4}} \({_YEAR}\).*|.* {_DATE}|{_DAY}[/-]{_DAY} {_YEAR}"
    r"|[0-9]+\.[0-9]+|97[89]-?(?:[0-9]-?){10}"
)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[ .][0-9]{3})+")
_AREA_CODE = re.compile(
    r"(?:[0-9]{1,3}[ -]?)?\( ?(?!(?:19|20)[0-9]{2})[0-9]{2,5} ?\)[ .-]?[0-9]{2}.*"
)
_SIMPLE_COUNTRIES = ["US", "CN", "IN"]  # where a mobile's number has no leading 0


def _is_given_out(digits: str) -> bool:
    import phonenumbers

    kinds = (phonenumbers.PhoneNumberType.MOBILE, phonenumbers.PhoneNumberType.FIXED_LINE_OR_MOBILE)
    numbers = (phonenumbers.parse(digits, country) for country in _SIMPLE_COUNTRIES)
    return any(phonenumbers.number_type(number) in kinds for number in numbers)


def is_possible_abroad(text: str) -> bool:
    """Whether a number that starts with + has a length that its country uses."""
    import phonenumbers

    return phonenumbers.is_possible_number_string(text, "ZZ")


def _is_round(group: str) -> bool:
    return group.endswith("00") or bool(re.fullmatch(_YEAR, group))


def _has_phone_layout(text: str, groups: list[str]) -> bool:
    count, sizes = sum(map(len, groups)), list(map(len, groups))
    if _THOUSANDS.fullmatch(text):
        return sizes in ([3, 3, 3], [3, 3, 3, 3]) and " " in text and groups[-1] != "000"
    if "(" in text:
        return bool(_AREA_CODE.fullmatch(text))
    if text[0] == "0" and count > 8:
        return min(sizes) > 1 and (len(groups) > 1 or count < 12 or text[1] == "0")
    if "." in text and re.search("[-/]", text):  # decimals in a range or a ratio
        return False
    if len(groups) == 1:
        return count in (10, 11) and _is_given_out(text)
    if len(groups) == 2:
        is_range = _is_round(groups[1]) or (_is_round(groups[0]) and sizes[0] == 4)
        is_range |= sizes[0] == sizes[1] and groups[0][:2] == groups[1][:2] and "-" in text
        is_postcode = sizes == [5, 4]
        return min(sizes) > 1 and sizes[1] > 3 and not (is_range or is_postcode or "/" in text)
    # Scores, pages and lists of numbers mix spaces with other separators.
    is_list = (
        " - " in text or text.count("/") > 1 or (max(sizes) < 4 and " " in text and "-" in text)
    )
    return count > 7 and min(sizes[1:] if sizes[0] > 1 or count > 9 else sizes) > 1 and not is_list


def is_phone(text: str, before: str, after: str) -> bool:
    """`text` has only digits, separators and perhaps a leading +."""
    groups = re.findall("[0-9]+", text.replace("(0)", ""))
    count = sum(map(len, groups)) - 2 * text.startswith("00")
    if not _FEWEST_DIGITS <= count <= _MOST_DIGITS:
        return False
    if text.startswith("00") and is_possible_abroad(f"+{text[2:]}") and len(groups) > 1:
        return True
    if "+" in text:
        is_decimal = "." in text and (groups[0] == "0" or (count < 11 and len(groups) == 2))
        return not is_decimal and (count > 9 or is_possible_abroad(text))
    if _NEVER.fullmatch(text) or _OTHER_BEFORE.search(before[-16:]) or _OTHER_AFTER.match(after):
        return False
    return _has_phone_layout(text, groups) or bool(
        _CUE_BEFORE.search(before) or _CUE_AFTER.match(after)
    )
