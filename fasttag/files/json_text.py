"""JSON, read within a limit on nesting; and a JSON array as one record a line."""

import ast
import codecs
import json
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from fasttag.errors import FormatError
from fasttag.helpers import limits

# An array of records, or records that each take several lines.
OPENS_RECORDS = re.compile(rb'\s*(\[\s*\{|\{[ \t\r]*\n)\s*"[^"\n]*"\s*:')
_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?')
_NUMPY_ITEM = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|-?[0-9]+""")
_NUMPY_LIST = re.compile(rf"\[\s*(?:(?:{_NUMPY_ITEM.pattern})(?:\s+|(?=\])))+\]")
_SPACE = re.compile(r"[ \t\r\n\ufeff\x1a]*")  # also a byte-order mark and Ctrl-Z


def parsed_json(text: str) -> Any:
    """Raises a ValueError that says what is wrong."""
    if text.count("[") + text.count("{") > limits.JSON_DEPTH:
        marks = np.frombuffer(_STRING.sub("", text).encode(errors="ignore"), "S1")
        steps = np.isin(marks, [b"[", b"{"]).astype(np.int8) - np.isin(marks, [b"]", b"}"])
        if steps.cumsum().max(initial=0) > limits.JSON_DEPTH:
            raise ValueError(f"it is nested more than {limits.JSON_DEPTH} levels deep")
    return json.loads(text)


def _python_literal(text: str) -> Any:
    """NumPy prints a list without commas, and Python would join its strings."""
    if len(text) > limits.LITERAL_CHARACTERS:
        raise ValueError("it is too long")
    if _NUMPY_LIST.fullmatch(text):
        text = f"[{','.join(_NUMPY_ITEM.findall(text))}]"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of escapes such as \d
        return json.loads(json.dumps(ast.literal_eval(text)))


def literal_in(text: str) -> list[Any] | dict[str, Any] | None:
    """The list or object that a string spells in JSON or in Python, also in Markdown's fences."""
    text = text.strip()
    if text.startswith("```"):
        text = text.strip("`").removeprefix("json").removeprefix("python").strip()
    if text[:1] + text[-1:] not in ("[]", "{}"):
        return None
    for parse in (parsed_json, _python_literal):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return parse(text)
    return None


class _Stream:
    """JSON text that is read only as far as needed."""

    def __init__(self, chunks: Iterator[bytes], name: str) -> None:
        self._chunks = chunks
        self._name = name
        self._decoder = codecs.getincrementaldecoder("utf-8")("surrogatepass")
        self._text = ""
        self._at = 0
        self._lines_before = 0

    def _read_more(self) -> bool:
        """At least doubles the unread text, so that a long record is not parsed too often."""
        self._lines_before += self._text.count("\n", 0, self._at)
        parts = [self._text[self._at :]]
        added = 0
        for chunk in self._chunks:
            parts.append(self._decoder.decode(chunk))
            added += len(parts[-1])
            if added > len(parts[0]):
                break
        self._text = "".join(parts)
        self._at = 0
        return added > 0

    def peek(self) -> str:
        """The next character that is not white space, or nothing at the end."""
        while True:
            self._at = _SPACE.match(self._text, self._at).end()  # type: ignore[union-attr]
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def takes(self, mark: str) -> bool:
        found = self.peek() == mark
        self._at += found
        return found

    def value(self) -> str:
        """The next value, as it is written."""
        self.peek()
        while True:
            try:
                end = json.JSONDecoder().raw_decode(self._text, self._at)[1]
            except RecursionError:
                raise self.error(
                    f"it is nested more than {limits.JSON_DEPTH} levels deep"
                ) from None
            except ValueError as error:
                offset = getattr(error, "pos", self._at) - self._at
                if len(self._text) - self._at > limits.LINE_BYTES or not self._read_more():
                    self._at += offset
                    raise self.error(
                        getattr(error, "msg", str(error))
                        .removesuffix(" at")
                        .removesuffix(" starting")
                    ) from None
            else:
                start, self._at = self._at, end
                return self._text[start:end]

    def error(self, problem: str) -> FormatError:
        line = self._lines_before + self._text.count("\n", 0, self._at) + 1
        return FormatError(f"{self._name}:{line}: this is no JSON: {problem}")


def _values(stream: _Stream) -> Iterator[str]:
    while stream.peek():
        if not stream.takes("["):
            yield stream.value()
        elif not stream.takes("]"):
            yield stream.value()
            while stream.takes(","):
                yield stream.value()
            if not stream.takes("]"):
                raise stream.error("expected a comma or the closing ]")


def record_lines(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Each item of the array as an object on a line of its own."""
    for value in _values(_Stream(chunks, name)):
        if value.startswith('"') or value == "null":
            value = f'{{"text": {value}}}'
        elif pair := re.fullmatch(r'(?s)\[\s*("(?:[^"\\]|\\.)*")\s*,\s*\{(.*)\}\s*\]', value):
            comma = ", " * bool(pair[2].strip())
            value = f'{{"text": {pair[1]}{comma}{pair[2]}}}'  # as spaCy's examples have them
        if "\n" in value or "\r" in value:  # never inside a string
            value = " ".join(part.strip(" \t") for part in re.split(r"[\r\n]+", value))
        yield value.encode(errors="surrogatepass") + b"\n"


def as_array(lines: Iterator[bytes]) -> Iterator[bytes]:
    """JSON Lines as one array."""
    before = b"[\n"
    for data in filter(None, lines):
        yield before + data.rstrip(b"\n").replace(b"\n", b",\n")
        before = b",\n"
    yield b"[]\n" if before == b"[\n" else b"\n]\n"
