"""The last step in making a bundled model."""

from dataclasses import replace

import fasttag
from fasttag.corpus import Vocabulary
from fasttag.files.saved import model_of, stored_options
from fasttag.taggers.base import tagger_of
from fasttag.teaching.sentences import Sentence


def finished(
    tagger: fasttag.CRF, features: int, vectors: int, sentences: list[Sentence]
) -> fasttag.CRF:
    """Pruned, and with no option that names a file, so that it can be trained again anywhere."""
    model = model_of(tagger).with_most(features, vectors)
    options = stored_options(fasttag.CRF(hidden=tagger.hidden, template=tagger.template))
    # Text is taken for foreign if few of its words are known, and Wikipedia has all languages.
    words = Vocabulary(dict.fromkeys(word for x in sentences for word in x.words))
    return tagger_of(replace(model, schema=model.schema._replace(options=options, words=words)))
