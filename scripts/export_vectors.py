"""python -m scripts.export_vectors FOLDER OUTPUT: a spaCy model's vectors as a word2vec binary file.

FOLDER is the model's `vocab` folder. The words keep spaCy's order, which has the commonest first.
"""

import sys

from spacy.vocab import Vocab

if __name__ == "__main__":
    folder, output = sys.argv[1:]
    vocab = Vocab().from_disk(folder)
    table = vocab.vectors.data.astype("<f4")
    rows = {vocab.strings[key]: row for key, row in vocab.vectors.key2row.items()}
    words = [word for word in rows if word.split() == [word]]
    with open(output, "wb") as file:
        file.write(b"%d %d\n" % (len(words), table.shape[1]))
        for word in words:
            file.write(word.encode() + b" " + table[rows[word]].tobytes() + b"\n")
