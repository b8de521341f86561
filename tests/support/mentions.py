"""The document stage in plain Python, for one document."""

import numpy as np

from fasttag.pipeline.mentions import CONTEXT, FLOOR, PRIOR_VOTES, STRENGTH, VOTE_WEIGHTS

OWN, SURNAME, FIRST_NAME, ACRONYM = VOTE_WEIGHTS
LONGEST_UNTAGGED = 6


def _can_start(word):
    return word[0].isalpha() and not word[0].islower()


def _key(words):
    return tuple(word.replace(".", "").lower() for word in words)


def _is_in_capitals(words):
    return len(words) == 1 and len(_key(words)[0]) > 1 and not any(map(str.islower, words[0]))


def _tagged_mentions(tagger, sentences):
    """Each is its sentence, its span, the part of that which is compared, and its type."""
    for s, words in enumerate(sentences):
        for kind, start, end, *_ in tagger.entities(words):
            first = next((t for t in range(start, end) if _can_start(words[t])), None)
            last = end - (words[end - 1][0] in "'’" and len(words[end - 1]) <= 2)
            yield s, (start, end), first is not None and (first, last), kind


def _votes(words, kind):
    yield _key(words), OWN
    if len(words) > 1 and kind in ("PER", "PERSON"):
        yield _key(words[:1]), FIRST_NAME
        if _can_start(words[-1]):
            yield _key(words[-1:]), SURNAME


def _untagged_mentions(sentences, tagged):
    names = [(sentences[s][slice(*part)], kind) for s, _, part, kind in tagged if part]
    known = {key for words, kind in names for key, _ in _votes(words, kind)}
    taken = {(s, t) for s, span, _, _ in tagged for t in range(*span)}
    for s, words in enumerate(sentences):
        for start in range(len(words)):
            if not _can_start(words[start]):
                continue
            for end in range(min(start + LONGEST_UNTAGGED, len(words)), start, -1):
                tokens, name = {(s, t) for t in range(start, end)}, words[start:end]
                if not tokens & taken and (_key(name) in known or _is_in_capitals(name)):
                    taken |= tokens
                    yield s, (start, end), (start, end), None
                    break


def _probabilities(tagger, words, start, end, types):
    first = max(0, start - CONTEXT)
    marginals = tagger.marginals(words[first : end + CONTEXT])[start - first : end - first]
    kinds = np.array([label[2:] or None for label in tagger.labels])
    return np.array([marginals[:, kinds == kind].sum(1).mean() for kind in types])


def revised_entities(tagger, sentences):
    """Each one's sentence, start, end and type."""
    tagged = list(_tagged_mentions(tagger, sentences))
    mentions = [x for x in tagged if x[2]] + list(_untagged_mentions(sentences, tagged))
    names = [sentences[s][slice(*part)] for s, _, part, _ in mentions]
    in_capitals = {_key(name) for name in names if _is_in_capitals(name)}
    ballots = []
    for k, (name, (*_, kind)) in enumerate(zip(names, mentions, strict=True)):
        ballots += [(k, key, weight) for key, weight in _votes(name, kind)]
        acronym = _key(["".join(word[0] for word in name if _can_start(word))])
        if len(name) > 1 and kind not in (None, "PER", "PERSON") and acronym in in_capitals:
            ballots.append((k, acronym, ACRONYM))

    types = [*dict.fromkeys(label[2:] for label in tagger.labels if label != "O"), None]
    found = [(s, *span, kind) for s, span, part, kind in tagged if not part]

    def probabilities(k):
        s, _, part, _ = mentions[k]
        return _probabilities(tagger, sentences[s], *part, types)

    for k, (s, span, _, kind) in enumerate(mentions):
        others = [(j, weight) for j, key, weight in ballots if key == _key(names[k]) and j != k]
        if any(mentions[j][3] != kind for j, _ in others):
            votes = sum(weight * probabilities(j) for j, weight in others)
            kind = types[np.argmax((FLOOR + probabilities(k)) * (PRIOR_VOTES + votes) ** STRENGTH)]
        if kind:
            found.append((s, *span, kind))
    return sorted(found)
