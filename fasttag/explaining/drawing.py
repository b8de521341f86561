"""Draws a lattice: a column for each word, and a node for each label that is likely there."""

from itertools import pairwise, product
from unicodedata import east_asian_width

from fasttag.helpers.html import escape

_ROW, _HEIGHT, _GAP, _TOP = 50, 36, 26, 30


def _width(text: str) -> int:
    return 16 + sum(15 if east_asian_width(character) in "WF" else 9 for character in text)


def lattice_svg(columns: list[tuple[str, str, dict[str, float]]]) -> str:
    """Each column has a word, its label on the best path, and its labels' probabilities."""
    boxes, sides, left = [], [], 2
    for word, best, shares in columns:
        labels = list(shares) or [best]
        width = max(56, *map(_width, [word, *labels]))
        middle = left + width / 2
        boxes.append(f'<text x="{middle}" y="18" font-weight="600">{escape(word)}</text>')
        for row, label in enumerate(labels):
            top, share = _TOP + row * _ROW, shares.get(label, 1)
            outline = (
                'class="best" stroke="#c2410c" stroke-width="2.5"'
                if label == best
                else 'stroke="#b6bfcd"'
            )
            boxes.append(
                f'<rect x="{left}" y="{top}" width="{width}" height="{_HEIGHT}" rx="6" '
                f'fill="hsl(212 85% {98 - 20 * share:.0f}%)" {outline}/>'
                f'<text x="{middle}" y="{top + 16}" font-size="13">{escape(label)}</text>'
                + f'<text x="{middle}" y="{top + 30}" font-size="11">{share:.1%}</text>'
                * bool(shares)
            )
        sides.append(
            [
                (left, left + width, _TOP + row * _ROW + _HEIGHT / 2, x == best)
                for row, x in enumerate(labels)
            ]
        )
        left += width + _GAP
    lines = sorted(
        (a[3] and b[3], f'x1="{a[1]}" y1="{a[2]}" x2="{b[0]}" y2="{b[2]}"')
        for before, after in pairwise(sides)
        for a, b in product(before, after)
    )
    strokes = ['stroke="#d3d9e3"', 'stroke="#c2410c" stroke-width="3"']
    edges = "".join(f"<line {ends} {strokes[is_best]}/>" for is_best, ends in lines)
    size = f'width="{left}" height="{_TOP + _ROW * max(map(len, sides), default=0)}"'
    return f'<svg {size} text-anchor="middle" role="img" aria-label="The lattice">{edges}{"".join(boxes)}</svg>'
