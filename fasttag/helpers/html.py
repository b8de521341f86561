"""Self-contained HTML with no script. Users' text gets in only through `escape`."""

import html
import zlib
from collections.abc import Iterable, Sequence

_STYLE = """
.fasttag { font: 15px/1.5 system-ui, sans-serif; color: #1c2330; background: #fff; padding: .5em }
.fasttag h1 { font-size: 1.4em } .fasttag h2 { font-size: 1.1em; margin: 1.6em 0 .4em }
.fasttag table { border-collapse: collapse; font-variant-numeric: tabular-nums }
.fasttag th, .fasttag td { padding: .2em .7em; text-align: left; border-bottom: 1px solid #e3e7ee }
.fasttag .number { text-align: right }
.fasttag .text { line-height: 2.6; white-space: pre-wrap }
.fasttag ruby { ruby-position: under; ruby-align: center }
.fasttag rt, .fasttag small { font-size: .7em; color: #566074 }
.fasttag rt { padding: 0 .3em }
.fasttag mark { padding: .15em .3em; border-radius: .3em; color: inherit }
.fasttag mark small { font-weight: 700; margin-left: .4em; color: inherit }
.fasttag .wide { overflow-x: auto }
.fasttag .heat td { text-align: center; min-width: 1.6em; padding: .25em; font-size: .8em }
.fasttag .heat th { font-size: .8em; padding: .25em .4em; white-space: nowrap }
.fasttag .heat thead th + th { writing-mode: vertical-rl; text-align: end }
.fasttag .cards { display: flex; flex-wrap: wrap; gap: 0 3em }
.fasttag .cards > div { min-width: min(22em, 100%) }
.fasttag #errors td:not(:last-child) { white-space: nowrap }
"""
_HEAD = (
    '<!doctype html>\n<meta charset="utf-8">\n'
    '<meta name="viewport" content="width=device-width">\n'
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
)


def escape(text: object) -> str:
    return html.escape(str(text))


def fragment(body: str) -> str:
    """For a notebook, where those classes keep MathJax from reading dollar signs."""
    return f'<style>{_STYLE}</style><div class="fasttag tex2jax_ignore mathjax_ignore">{body}</div>'


def page(title: str, body: str) -> str:
    return f"{_HEAD}<title>{escape(title)}</title>\n{fragment(f'<h1>{escape(title)}</h1>{body}')}\n"


def heading(text: str) -> str:
    return f"<h2>{escape(text)}</h2>"


def table(rows: Sequence[Sequence[object]], words: int = 1) -> str:
    """The first row is the head. The first `words` columns are flush left."""

    def line(row: Sequence[object], tag: str) -> str:
        cells = (
            f"<{tag}{' class=number' * (k >= words)}>{escape(f'{x:,}' if isinstance(x, int) else x)}</{tag}>"
            for k, x in enumerate(row)
        )
        return f"<tr>{''.join(cells)}</tr>"

    return f"<table>{line(rows[0], 'th')}{''.join(line(row, 'td') for row in rows[1:])}</table>"


def labelled_text(
    text: str, tokens: Iterable[tuple[int, int, str | None]], spans: Iterable[tuple[int, int, str]]
) -> str:
    """Tokens and spans are (start, end, label), in characters. A span has whole tokens."""
    opening, closing, parts, done = {}, {}, [], 0
    for start, end, kind in spans:
        hue = zlib.crc32(kind.encode(errors="replace")) % 360
        opening[start] = f'<mark style="background: hsl({hue} 80% 86%)">'
        closing[end] = f"<small>{escape(kind)}</small></mark>"
    for start, end, label in tokens:
        word = escape(text[start:end])
        word = f"<ruby>{word}<rt>{escape(label)}</rt></ruby>" if label else word
        parts += [
            escape(text[done:start]),
            opening.get(start, ""),
            word,
            closing.get(done := end, ""),
        ]
    return f'<p class="text">{"".join(parts)}</p>'
