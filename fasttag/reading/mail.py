"""The text of a mail message: its subject, a blank line, and its body."""

import re
from collections.abc import Iterator
from email import message_from_bytes, policy
from email.message import EmailMessage
from typing import NamedTuple, cast

from fasttag.errors import FormatError
from fasttag.files.decoding import as_utf8
from fasttag.files.reading import FilePath, display_name, raw_chunks, read_text
from fasttag.tokenizing.html import visible_text

_USUAL_HEADERS = ["from", "to", "subject", "date", "content-type", "message-id"]
# Mail programs name these, and write the larger sets that contain them.
_LARGER_CHARSETS = {
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "iso-8859-1": "cp1252",
    "shift_jis": "cp932",
    "us-ascii": "utf-8",
}


class Mail(NamedTuple):
    text: str
    attachments: int  # which are left out


def _decoded(data: bytes, charset: str | None, name: str, encoding: str | None) -> str:
    """If the declared charset is missing or wrong, it is recognised as a file's is."""
    if charset and not encoding:
        try:
            return data.decode(_LARGER_CHARSETS.get(charset, charset))
        except (ValueError, LookupError):
            pass
    return b"".join(as_utf8(iter([data]), name, encoding, False, False)).decode()


def decoded_body(part: EmailMessage, name: str, encoding: str | None) -> str:
    data = cast(bytes, part.get_payload(decode=True) or b"")
    return re.sub("\r\n?", "\n", _decoded(data, part.get_content_charset(), name, encoding))


def _body_text(part: EmailMessage, name: str, encoding: str | None) -> str:
    text = decoded_body(part, name, encoding)
    if part.get_content_subtype() == "html":
        return visible_text(text)
    if str(part.get_param("delsp")).lower() == "yes":  # such a space only marks a wrapped line
        text = re.sub(r"(?<!--) \n>*", "", text)
    return text.strip("\n")


def _leaves(part: EmailMessage) -> Iterator[EmailMessage]:
    """Of several forms of one text, only the plain one, or else that in HTML."""
    if not part.is_multipart():
        yield part
        return
    parts = cast(list[EmailMessage], part.get_payload())
    if part.get_content_subtype() == "alternative":
        bodies = (part.get_body([kind]) for kind in ("plain", "html"))
        filled = [x for x in bodies if x is not None and str(x.get_payload()).strip()]
        parts = cast(list[EmailMessage], filled[:1]) or parts
    for each in parts:
        yield from _leaves(each)


def is_body(part: EmailMessage) -> bool:
    is_text = part.get_content_type() in ("text/plain", "text/html")
    is_unparsed = part.get_content_maintype() == "multipart"  # its boundary is missing
    return (is_text or is_unparsed) and part.get_content_disposition() != "attachment"


def read_mail(path: FilePath, encoding: str | None) -> Mail:
    """A file without any of the usual headers is read as plain text."""
    name, data = display_name(path), b"".join(raw_chunks(path, 1 << 20))
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):  # saved again, by an editor
        data, encoding = read_text(path).encode(), None
    try:
        message = message_from_bytes(data.removeprefix(b"\xef\xbb\xbf"), policy=policy.default)
        if not any(header in message for header in _USUAL_HEADERS):
            return Mail(read_text(path, encoding), 0)
        parts = list(_leaves(message))
        texts = [_subject(message, name, encoding)]
        texts += [_body_text(part, name, encoding) for part in parts if is_body(part)]
    except (RecursionError, IndexError, AttributeError) as error:  # as the parser's faults show
        raise FormatError(f"{name}: the mail's headers or parts cannot be read: {error}") from None
    return Mail("\n\n".join(filter(None, texts)) + "\n", len(parts) + 1 - len(texts))


def header_text(part: EmailMessage, stored: str, name: str, encoding: str | None) -> str:
    """From a header's value as it is stored."""
    text = str(policy.default.header_fetch_parse("subject", stored))
    if "\ufffd" in text:  # it has bytes beyond ASCII, which the standard does not allow
        data = stored.encode("ascii", "surrogateescape")
        text = _decoded(data, part.get_content_charset(), name, encoding)
    return " ".join(text.split())


def _subject(message: EmailMessage, name: str, encoding: str | None) -> str:
    stored = next((value for key, value in message.raw_items() if key.lower() == "subject"), "")
    return header_text(message, stored, name, encoding)
