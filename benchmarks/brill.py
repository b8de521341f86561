"""The Brill tagger beside NLTK's."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from nltk.tag import DefaultTagger, UnigramTagger
from nltk.tag.brill import brill24
from nltk.tag.brill_trainer import BrillTaggerTrainer

import fasttag
from benchmarks.measure import Row, limited, rate_row, score_row, time_row, timed
from benchmarks.tagging import as_pairs, fresh_words, read, score, tag_many

PEERS = ["nltk"]


def rows(folder: Path) -> Iterator[Row]:
    train, test = read("ewt", "train", "xpos"), read("ewt", "test", "xpos")
    unseen = fresh_words(test)
    pairs = as_pairs(train.words(), train.labels())

    def peer() -> tuple[float, list[list[str]], float]:
        commonest = Counter(tag for each in pairs for _, tag in each).most_common(1)[0][0]
        trainer = BrillTaggerTrainer(
            UnigramTagger(pairs, backoff=DefaultTagger(commonest)), brill24()
        )
        tagger, seconds = timed(lambda: trainer.train(pairs, max_rules=500))
        return seconds, *timed(lambda: [[tag for _, tag in tagger.tag(each)] for each in unseen])

    peer_training, peer_labels, peer_tagging = limited(peer)
    brill, training = timed(lambda: fasttag.Brill(max_rules=500).fit(train), 2)
    brill.save(folder / "brill")
    found, tagging = tag_many(folder / "brill", unseen)
    yield score_row(
        "Accuracy, 500 rules", *(score(test, x).accuracy for x in (found, peer_labels)), "NLTK"
    )
    yield Row(
        "Accuracy, default options",
        f"{100 * fasttag.evaluate(fasttag.Brill().fit(train), test).accuracy:.2f}",
    )
    yield time_row("Training", training, peer_training, "NLTK")
    yield rate_row("Tagging, tokens", test.token_count, tagging, peer_tagging, "NLTK")
