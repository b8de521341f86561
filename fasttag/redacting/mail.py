"""Mail messages: their headers, and every form of their body."""

import re
from email import message_from_bytes, policy
from email.headerregistry import HeaderRegistry
from email.utils import getaddresses

from fasttag.errors import FormatError
from fasttag.reading.mail import decoded_body, header_text, is_body
from fasttag.redacting.job import Job

# "[PER] <[EMAIL]>" is no address, so every header is taken as plain text.
_POLICY = policy.default.clone(header_factory=HeaderRegistry(use_default_map=False))
_TITLE = "Mr.\u2003"  # no header has this space, since its white space is made plain
_KEPT = re.compile(r"(?i)content-(type|transfer-encoding|disposition)|mime-version|date")
_ADDRESSES = re.compile(r"(?i)(resent-)?(from|to|cc|bcc|sender|reply-to)")


def _with_title(name: str, value: str) -> str:
    """A model misses a name that stands alone, so in a header of addresses each gets a title."""
    pairs = getaddresses([value]) if _ADDRESSES.fullmatch(name) else []
    for own in {own for own, _ in pairs if own}:
        value = value.replace(own, _TITLE + own)
    return value


def redacted_mail(job: Job, data: bytes) -> bytes:
    encoding = job.request.encoding
    try:
        message = message_from_bytes(data, policy=_POLICY)
        parts = list(message.walk())
        bodies = [part for part in parts if not part.is_multipart()]
        if not all(is_body(part) and not part.get_filename() for part in bodies):
            raise FormatError(f"{job.name}: the mail has an attachment, which cannot be redacted")
        headers = [
            (part, name, header_text(part, stored, job.name, encoding))
            for part in parts
            for name, stored in part.raw_items()
            if not _KEPT.fullmatch(name)
        ]
        texts = [decoded_body(part, job.name, encoding) for part in bodies]
    except (RecursionError, IndexError, AttributeError):
        raise FormatError(f"{job.name}: the mail's headers or parts cannot be read") from None

    is_html = [False] * len(headers) + [part.get_content_subtype() == "html" for part in bodies]
    values = [_with_title(name, value) for _, name, value in headers]
    redacted = job.redact(values + texts, is_html=is_html)
    for part, name, _ in headers:
        del part[name]
    for (part, name, _), value in zip(headers, redacted, strict=False):
        part[name] = value.replace(_TITLE, "")
    for part, text in zip(bodies, redacted[len(headers) :], strict=True):
        subtype = "html" if part.get_content_subtype() == "html" else "plain"
        part.set_content(
            text, subtype, cte="8bit" if max(map(len, text.split("\n"))) < 300 else None
        )
    for part in parts:
        part.preamble = part.epilogue = None
    message.set_unixfrom(None)  # type: ignore[arg-type]
    return message.as_bytes(policy=_POLICY.clone(linesep="\r\n" if b"\r\n" in data else "\n"))
