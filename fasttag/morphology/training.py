"""Trains an analyser on the fields that a treebank fills."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from fasttag.corpus import Vocabulary
from fasttag.corpus.treebank import PEOPLES_LABELS, Treebank
from fasttag.formats.misc import joined_by_bar
from fasttag.helpers import Floats, Ids, Mask
from fasttag.morphology import recipes
from fasttag.morphology.analyser import TAG_FIELDS, Analyser, Step
from fasttag.morphology.lemmas import Lemmatizer
from fasttag.optim.supervise import Listener
from fasttag.ranking.native import WordTable
from fasttag.ranking.training import Recipe, commonest_first, train_ranker

# XPOS comes second, since some treebanks put so much in it that it would crowd the shortlists.
_STEPS = [["upos", "feats"], ["xpos"]]
# So that the sentences whose features are unknown can still teach the UPOS.
_SEPARATE_STEPS = [["upos"], ["feats"], ["xpos"]]
_TRUST_IN_PEOPLE = 3  # where a model's label counts once


def _trust(treebank: Treebank) -> Floats | None:
    """By sentence."""
    if PEOPLES_LABELS not in treebank.unknown:
        return None
    return np.where(treebank.is_known(PEOPLES_LABELS), _TRUST_IN_PEOPLE, 1).astype(np.float32)


def _lemmatizer(treebank: Treebank, table: WordTable) -> Lemmatizer:
    lemmas = treebank.fields["lemma"]
    if (trust := _trust(treebank)) is None:
        return Lemmatizer.learn(recipes.LEMMAS, table, lemmas)
    by_token = np.repeat(trust, np.diff(treebank.sentence_words))
    return Lemmatizer.learn(recipes.LEMMAS_OF_MUCH_TEXT, table, lemmas, by_token)


def train_analyser(
    treebank: Treebank,
    progress: Listener,
    given: Sequence[str] = (),
    details: Recipe = recipes.DETAILS,
) -> Analyser:
    """`given` names the fields that other taggers will fill."""
    treebank = treebank.where_known(*[x for x in TAG_FIELDS if treebank.is_filled(x)][:1])
    known = {field: Vocabulary.of(treebank.fields[field].vocabulary) for field in given}
    steps: list[Step] = []
    labels: list[Ids] = []  # of each step, for all words: guesses stand in for the unknown ones

    def table_of(part: Treebank, is_in_part: Mask | slice) -> WordTable:
        table = Analyser(known, [], None).with_given(WordTable(*part.words), part.fields)
        for step, ids in zip(steps, labels, strict=True):
            table = step.table_with(table, ids[is_in_part])
        return table

    table = table_of(treebank, slice(None))
    for planned in _SEPARATE_STEPS if "feats" in treebank.unknown else _STEPS:
        fields = [field for field in planned if field not in given and treebank.is_filled(field)]
        if not fields:
            continue
        recipe = details if steps or given else recipes.TAGS
        recipe = recipes.FEATURES if steps and fields == ["feats"] else recipe
        part = treebank.where_known(*fields)
        trust = _trust(part)
        recipe = recipe if trust is None else recipes.for_much_text(recipe)
        gold = commonest_first(reduce(joined_by_bar, [part.fields[x] for x in fields]))
        if part is treebank:
            ranker = train_ranker(recipe, table, part.sentence_words, gold, progress, trust=trust)
            ids = gold.ids
        else:
            is_known = np.repeat(treebank.is_known(*fields), np.diff(treebank.sentence_words))
            own_table = table_of(part, is_known)
            ranker = train_ranker(
                recipe, own_table, part.sentence_words, gold, progress, trust=trust
            )
            ids = ranker.best(table, treebank.sentence_words)
            ids[is_known] = gold.ids
        steps.append(Step(fields, ranker))
        labels.append(ids)
        table = steps[-1].table_with(table, ids)
    lemmatizer = _lemmatizer(treebank, table) if treebank.is_filled("lemma") else None
    return Analyser(known, steps, lemmatizer)
