"""Trains an analyser on the fields that a treebank fills."""

from collections.abc import Sequence
from functools import reduce

from fasttag.corpus import Vocabulary
from fasttag.corpus.formats.misc import joined_by_bar
from fasttag.corpus.treebank import Treebank
from fasttag.morphology import recipes
from fasttag.morphology.analyser import Analyser, Step
from fasttag.morphology.lemmas import Lemmatizer
from fasttag.ranking.backoff import Levels
from fasttag.ranking.items import Items
from fasttag.ranking.training import Recipe, commonest_first, train_ranker

# XPOS comes second, since some treebanks put so much in it that it would crowd the shortlists.
_STEPS = [["upos", "feats"], ["xpos"]]


def train_analyser(
    treebank: Treebank,
    given: Sequence[str] = (),
    details: Recipe = recipes.DETAILS,
    lemma_levels: Levels = recipes.LEMMAS,
) -> Analyser:
    """`given` names the fields that other taggers will fill."""
    known = {field: Vocabulary.of(treebank.fields[field].vocabulary) for field in given}
    items = Analyser(known, [], None).first_items(Items.of(treebank.words), treebank.fields)
    steps: list[Step] = []
    for planned in _STEPS:
        fields = [field for field in planned if field not in given and treebank.is_filled(field)]
        if fields:
            gold = commonest_first(reduce(joined_by_bar, [treebank.fields[x] for x in fields]))
            recipe = details if steps or given else recipes.TAGS
            steps.append(Step(fields, train_ranker(recipe, items, treebank.sentence_words, gold)))
            items = steps[-1].items_with(items, gold.ids)
    lemmatizer = None
    if treebank.is_filled("lemma"):
        lemmatizer = Lemmatizer.learn(lemma_levels, items, treebank.fields["lemma"])
    return Analyser(known, steps, lemmatizer)
