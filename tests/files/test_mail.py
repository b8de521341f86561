import json
from email.message import EmailMessage

import pytest

from fasttag.reading.mail import read_mail

SUBJECT = "Plans for the café in Zürich, which need a subject long enough to be folded"
BODY = "I spoke with Renée Müller about the new office that we plan to open in the north of Zürich."
TEXT = f"{SUBJECT}\n\n{BODY}\n"


def message(body=BODY, **options):
    mail = EmailMessage()
    mail["From"], mail["Subject"] = "ann@example.org", SUBJECT
    mail.set_content(body, **options)
    return mail


@pytest.mark.parametrize("cte", ["quoted-printable", "base64", "8bit"])
@pytest.mark.parametrize("charset", ["utf-8", "iso-8859-1"])
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_every_encoding_gives_the_subject_and_the_text(file, cte, charset, line_end):
    data = bytes(message(cte=cte, charset=charset)).replace(b"\n", line_end)
    assert read_mail(file(data, "a.eml"), None) == (TEXT, 0)


def test_the_plain_part_is_read_or_else_the_html(file):
    both = message()
    both.add_alternative("<p>Other words</p>", subtype="html")
    html = message(f"<style>p {{}}</style><p>{BODY.replace('é', '&eacute;')}</p>", subtype="html")
    assert read_mail(file(bytes(both), "a.eml"), None).text == TEXT
    assert read_mail(file(bytes(html), "b.eml"), None).text == TEXT


@pytest.mark.parametrize("charset", ["us-ascii", "no-such-charset"])
def test_a_wrong_charset_is_corrected(file, charset):
    data = f"Subject: {SUBJECT}\nContent-Type: text/plain; charset={charset}\n\n{BODY}\n"
    assert read_mail(file(data, "a.eml"), None).text == TEXT


def test_a_file_without_headers_is_plain_text(file):
    assert read_mail(file(f"Note: {BODY}\n", "a.eml"), None).text == f"Note: {BODY}\n"


def test_attachments_are_counted(run, file, tmp_path):
    mail = message(cte="base64")
    mail.add_attachment(b"%PDF", maintype="application", subtype="pdf", filename="a.pdf")
    (tmp_path / "inbox").mkdir()
    path = file(bytes(mail), "inbox/a.eml")
    alone = run("tag", "-m", "en", "--to", "brackets", path)
    assert "[PER Renée Müller]" in alone.out
    assert "left out 1 attachment" in alone.notes
    folder = run("tag", "-m", "en", "--fields", "entities", "--to", "jsonl", "inbox")
    assert json.loads(folder.out)["text"] == TEXT.strip()
    assert "left out 1 attachment" in folder.notes
