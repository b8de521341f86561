"""The columnar Corpus, its batches and its spans."""

from fasttag.corpus.batch import Batch
from fasttag.corpus.corpus import Corpus, batch_of
from fasttag.corpus.sentences import Sentence, from_sentences
from fasttag.strings.column import Column
from fasttag.strings.native import Strings, Vocabulary

__all__ = ["Batch", "Column", "Corpus", "Sentence", "Strings", "Vocabulary"]
__all__ += ["batch_of", "from_sentences"]
