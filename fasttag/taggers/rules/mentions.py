"""Other mentions, within a document, of names that were already found."""

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.corpus.spans import Spans
from fasttag.features.attributes import capitalised, lower
from fasttag.helpers.arrays import Mask, ranges


def mentions(corpus: Corpus, found: Spans, is_name: Mask) -> Spans:
    """Runs of a name's capitalised words, such as `Villanueva` after `Jane Villanueva`.

    A word that the document also has in lower case does not count, and neither does a run that
    goes on with another capital, as `New` does in `New Jersey`.
    """
    (ids, words), tokens = corpus._columns[0], corpus.token_count
    documents = np.repeat(
        corpus._document_numbers().astype(np.int64), np.diff(corpus._offsets)
    ) * len(words)
    capital, small = capitalised(words)[ids], words.find_all(lower(words))[ids]
    names = found.where(is_name)
    parts = ranges(names.starts, names.ends)[1]
    kinds = np.repeat(names.types.ids, names.ends - names.starts)
    distinctive = capital[parts] & (
        (small[parts] < 0) | ~np.isin(documents[parts] + small[parts], documents + ids)
    )
    keys, first = np.unique((documents + ids)[parts[distinctive]], return_index=True)
    at = np.searchsorted(keys, documents + ids)
    hit = (np.append(keys, -1)[at] == documents + ids) & (
        found.by_token(tokens, found.types.ids) < 0
    )
    kind = np.where(hit, np.append(kinds[distinctive][first], -1)[at], -1)
    border = np.append(True, np.append(np.diff(kind) != 0, True))
    border[corpus._offsets] = True
    starts, ends = np.flatnonzero(border[:-1] & hit), np.flatnonzero(border[1:] & hit) + 1
    goes_on = np.append(capital, False)[ends] & ~np.isin(ends, corpus._offsets)
    return Spans(starts, ends, found.types._replace(ids=kind[starts].astype(np.int32))).where(
        ~goes_on
    )
