"""Explains each sentence of a text."""

from fasttag.corpus._strings import Strings
from fasttag.corpus.formats.base import split_on_spaces
from fasttag.explaining.explanation import Explanation
from fasttag.explaining.reasons import explain
from fasttag.files.saved import Saved
from fasttag.loading import as_pipeline, as_tagger
from fasttag.taggers import Tagger
from fasttag.text import Pipeline


def explain_text(model: Saved, text: str, is_tokenised: bool) -> list[Explanation]:
    """With a pipeline's first tagger, and its entities."""
    tagger, pipeline = as_tagger(model), as_pipeline(model)
    if is_tokenised:
        sentences = [words for line in text.split("\n") if (words := split_on_spaces(line))]
    else:
        sentences = Pipeline(tokenizer=pipeline.tokenizer)._annotate([text]).corpus.words()
    found = []
    for words in sentences:
        seen = list(pipeline.tokenizer._for_taggers(Strings(words)))
        own = explain(tagger, seen)
        choices = [x._replace(word=word) for x, word in zip(own.choices, words, strict=True)]
        finder = pipeline.entities
        found.append(
            Explanation(choices, finder.entities(seen) if isinstance(finder, Tagger) else [])
        )
    return found
