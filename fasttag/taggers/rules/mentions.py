"""Other mentions, within a document, of names that were already found."""

import numpy as np

from fasttag.corpus import Batch
from fasttag.corpus.spans import Spans
from fasttag.features.native import capitalised, lower
from fasttag.helpers import Array, Mask, ranges


def mentions(batch: Batch, found: Spans, is_name: Mask) -> Spans:
    """Runs of a name's capitalised words, such as `Villanueva` after `Jane Villanueva`.

    A word that the document also has in lower case does not count, and neither does a run that
    goes on with another capital, as `New` does in `New Jersey`.
    """
    ids, words = batch.words
    capital = capitalised(words)
    small = words.find_all(lower(words))
    names = found.where(is_name)
    parts = ranges(names.starts, names.ends)[1]
    kinds = np.repeat(names.types.ids, names.ends - names.starts)

    def keys(tokens: Array, word_ids: Array) -> Array:
        """One number for each pair of a document and a word."""
        sentences = np.searchsorted(batch.offsets, tokens, "right") - 1
        return batch.document_numbers()[sentences].astype(np.int64) * (len(words) + 1) + word_ids

    in_lower_case = np.flatnonzero(np.isin(ids, small[ids[parts]], kind="table"))
    also_small = np.isin(keys(parts, small[ids[parts]]), keys(in_lower_case, ids[in_lower_case]))
    distinctive = capital[ids[parts]] & ~also_small
    parts, kinds = parts[distinctive], kinds[distinctive]
    name_keys, first = np.unique(keys(parts, ids[parts]), return_index=True)
    is_free = found.by_token(len(ids), found.types.ids) < 0
    tokens = np.flatnonzero(np.isin(ids, ids[parts], kind="table") & is_free)
    tokens = tokens[np.isin(keys(tokens, ids[tokens]), name_keys)]
    kind = kinds[first][np.searchsorted(name_keys, keys(tokens, ids[tokens]))]
    border = np.ones(len(tokens) + 1, bool)
    border[1:-1] = (np.diff(tokens) > 1) | (np.diff(kind) != 0) | np.isin(tokens[1:], batch.offsets)
    starts, ends = tokens[border[:-1]], tokens[border[1:]] + 1
    goes_on = capital[ids.take(ends, mode="clip")] & ~np.isin(ends, batch.offsets)
    return Spans(starts, ends, found.types._replace(ids=kind[border[:-1]])).where(~goes_on)
