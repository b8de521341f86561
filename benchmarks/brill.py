"""The Brill tagger compared with NLTK's: from the same first tagger, and from our default one."""

import pickle
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from nltk.tag import BrillTagger, DefaultTagger, UnigramTagger
from nltk.tag.brill import brill24
from nltk.tag.brill_trainer import BrillTaggerTrainer

import fasttag
from benchmarks.measure import SLOW_RUNS, fresh_times_of
from benchmarks.rows import Row, rate_row, score_row, time_row
from benchmarks.tagging import Sentences, as_pairs, read, score, tag_each, tag_many

PAGE = "docs/rules.md"
PEERS = ["nltk"]
_RULES = 500


def nltk_brill(words: Sentences, labels: Sentences, rules: int) -> BrillTagger:
    pairs = as_pairs(words, labels)
    ((commonest, _),) = Counter(label for each in labels for label in each).most_common(1)
    first = UnigramTagger(pairs, backoff=DefaultTagger(commonest))
    return BrillTaggerTrainer(first, brill24()).train(pairs, max_rules=rules)


def rows(folder: Path) -> Iterator[Row]:
    train, test = read("ewt", "train", "xpos"), read("ewt", "test", "xpos")
    words, labels = train.words(), train.labels()

    def ours(start: str) -> None:
        corpus = fasttag.Corpus.from_sentences(words, labels)
        initial = fasttag.Baseline().fit(corpus) if start == "Same start" else None
        fasttag.Brill(initial=initial, max_rules=_RULES).fit(corpus, threads=1).save(folder / start)

    def theirs() -> None:
        (folder / "peer").write_bytes(pickle.dumps(nltk_brill(words, labels, _RULES)))

    starts = ["Same start", "Our default start"]
    trainings = [partial(partial, ours, start) for start in starts]
    *training, peer_training = fresh_times_of(*trainings, lambda: theirs, runs=SLOW_RUNS)
    peer = pickle.loads((folder / "peer").read_bytes())
    taggings = [tag_many(folder / start, test.words()) for start in starts]
    *tagging, peer_tagging = fresh_times_of(*taggings, tag_each(peer.tag, test.words()))
    peer_labels = [[label for _, label in peer.tag(each)] for each in test.words()]
    for k, start in enumerate(starts):
        accuracy = fasttag.evaluate(fasttag.load(folder / start), test).accuracy
        yield score_row(f"{start}: accuracy", accuracy, score(test, peer_labels).accuracy, "NLTK")
        yield time_row(f"{start}: training", training[k], peer_training, "NLTK")
        yield rate_row(
            f"{start}: tagging, tokens", test.token_count, tagging[k], peer_tagging, "NLTK"
        )
