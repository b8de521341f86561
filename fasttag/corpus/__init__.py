"""The columnar Corpus, and the file formats that it is read from and written to."""

from fasttag.corpus.batch import Batch
from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus, batch_of
from fasttag.corpus.sentences import Sentence, from_sentences
from fasttag.corpus.strings import Strings, Vocabulary

__all__ = ["Batch", "Column", "Corpus", "Sentence", "Strings", "Vocabulary"]
__all__ += ["batch_of", "from_sentences"]
