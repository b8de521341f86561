"""Plain counterparts of the ranker's native loops."""

import zlib
from collections import defaultdict

from fasttag.ranking.attributes import ATTRIBUTES

FACTORS = [0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9, 0xD6E8FEB86659FD93]


def key_of(line, row_at):
    """`row_at` gives the attributes of the token at an offset."""
    key = zlib.crc32(line.encode())
    for cell, factor in zip(line.split(), FACTORS, strict=False):
        name, _, offset = cell.rstrip("]").partition("[")
        key += int(row_at(int(offset or 0))[ATTRIBUTES[name]]) * factor
    key %= 2**64
    return (key ^ key >> 32) * FACTORS[3] % 2**64


def places_of(lines, rows, token, outside, bits):
    def row_at(offset):
        return rows[token + offset] if 0 <= token + offset < len(rows) else outside

    return [key_of(line, row_at) >> (64 - bits) for line in lines]


def listed(sparse, item):
    return sparse.ids[sparse.starts[item] : sparse.starts[item + 1]].tolist()


def shares_of(backoff, row):
    """Every label's share, before the list is cut."""
    nodes, shares = {int(key): k for k, key in enumerate(backoff.keys)}, defaultdict(float)
    rest, trunk = 1.0, None
    for line, branch in zip(backoff.lines.texts, backoff.branches, strict=True):
        if branch:
            trunk = rest if trunk is None else trunk
            rest = trunk * branch
        node = nodes.get(key_of(line, lambda _: row))
        if node is not None and rest >= backoff.min_ratio:
            values = backoff.entries.values[backoff.entries.starts[node] :]
            for label, share in zip(listed(backoff.entries, node), values, strict=False):
                shares[label] += rest * share
            rest *= backoff.backoff_weights[node]
    return shares


def path_score(path, emissions, lanes, moves):
    """`emissions` has a dict by label for each token."""
    befores = [len(moves) - 1, *path[:-1]]
    steps = zip(path, befores, emissions, strict=True)
    return sum(
        scores[label] + moves[before, listed(lanes, label)].sum() for label, before, scores in steps
    )
