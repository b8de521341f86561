"""The text that HTML holds where a reader does not see it."""

import re

# Only what has a capital can hold a name. The rest is mostly styles and code.
_UNSEEN = re.compile(
    r"<!--.*?(?:-->|\Z)|<script\b.*?(?:</script|\Z)|<[A-Za-z][^<>]*", re.DOTALL | re.IGNORECASE
)
_STRING = re.compile(r""""[^"\n]*"|'[^'\n]*'""")
_CAPITAL = re.compile(r"[^\W\d_a-z]")


def unseen_texts(html: str) -> list[tuple[int, str]]:
    """Its comments, and the strings in its tags and scripts, each with its start."""
    found = []
    for part in _UNSEEN.finditer(html):
        if part[0].startswith("<!--"):
            found.append((part.start() + len("<!--"), part[0][len("<!--") :].removesuffix("-->")))
        else:
            found += [(x.start() + 1, x[0][1:-1]) for x in _STRING.finditer(html, *part.span())]
    return [(start, text) for start, text in found if _CAPITAL.search(text)]
