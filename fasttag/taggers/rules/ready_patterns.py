"""Token patterns for dates, times, money and percentages."""

_MONTH = (
    r"/(Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sept?|Oct|Nov|Dec)\.?|"
    r"January|February|March|April|May|June|July|August|September|October|November|December/"
)
_DAY, _YEAR = r"/(0?[1-9]|[12]\d|3[01])(st|nd|rd|th)?/", r"/(1\d|20)\d\d/"
_NUMBER = (
    r"/\d+([.,]\d+)*|one|two|three|four|five|six|seven|eight|nine|ten|twenty|thirty|forty|fifty/i"
)
# The tokenizer makes three tokens of "$5bn". A bare T is left out here because of "$5 T-shirts".
_MAGNITUDE = "[kKmMbB]|MM|(?i:mn|mln|bn|bln|tn|trn)"
_SCALE = f"(/{_MAGNITUDE}/ | /hundred|thousand|lakh|crore|million|billion|trillion/i+)?"
_CURRENCY = "[$€£¥₹]"
_HOUR, _HALF = r"([01]?\d|2[0-3])", r"[ap]\.?m\.?"
_FIGURES = "[\\d〇○零一二两三四五六七八九十百千万亿.,点]+"
# For English and Chinese.
READY_PATTERNS = {
    "DATE": [
        f"{_MONTH} {_DAY} (,? {_YEAR})?",
        f"{_DAY} of? {_MONTH} (,? {_YEAR})?",
        f"{_MONTH} ,? {_YEAR}",
        r"/\d{4}-\d\d-\d\d|\d\d?\/\d\d?\/(\d\d){1,2}|\d\d?\.\d\d?\.\d{4}|(Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day/",
        r"/[\d〇○零一二三四五六七八九]{4}年|[\d一二三四五六七八九十]{1,3}[月日]/+",
    ],
    "TIME": [
        rf"/{_HOUR}:[0-5]\d(:[0-5]\d)?/ /{_HALF}/i?",
        rf"/{_HOUR}/ (/{_HALF}/i | o'clock)",
        rf"/{_HOUR}(:[0-5]\d)?{_HALF}|noon|midnight/i",
        r"/\d\d?[时点]/ /\d\d?分/?",
    ],
    "MONEY": [
        rf"/(US)?{_CURRENCY}|USD|EUR|GBP/ (/\d+\.\d/ /t/i | {_NUMBER} {_SCALE})",
        rf"/(US)?{_CURRENCY}|USD|EUR|GBP/ /\d+([.,]\d+)*({_MAGNITUDE}|[tT])/",
        rf"/(US)?{_CURRENCY}\d+([.,]\d+)*({_MAGNITUDE}|[tT])?/ {_SCALE}",
        rf"{_NUMBER} {_SCALE} /dollars?|euros?|cents?|yuan|yen|USD|EUR|GBP|€/i",
        rf"/\d+([.,]\d+)*({_MAGNITUDE})/ /dollars|euros|yuan|yen|USD|EUR|GBP|€/i",
        f"/{_FIGURES}/ /[美欧日港]?元|英镑/",
    ],
    "PERCENT": [f"{_NUMBER} (% | percent | per cent)", rf"/[-+]?\d+([.,]\d+)?%|百分之{_FIGURES}/"],
}
# These read characters. The package `identifiers` has them.
IDENTIFIERS = ["EMAIL", "URL", "PHONE", "IP", "CARD", "IBAN", "SSN"]
READY_TYPES = [*READY_PATTERNS, *IDENTIFIERS]
