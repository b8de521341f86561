"""Spark, on separate executor processes, gives what one process does."""

import os
import signal

import pyarrow as pa
import pytest

import fasttag
from fasttag import Corpus, FasttagError
from fasttag.compat import arrow, spark
from tests.support.data import toy_sentences
from tests.support.needs import needs

needs("pyspark", program="java")
pytestmark = [pytest.mark.xdist_group("spark"), pytest.mark.filterwarnings("ignore")]
WORDS, LABELS = toy_sentences(400)
WORDS = [[f"{x}{k % 37}" if k % 3 else x for x in row] for k, row in enumerate(WORDS)]
SPANS = [[{"A": "B-X", "N": "B-Y"}.get(x, "O") for x in row] for row in LABELS]
TEXTS = ["Dr. Li flew to Chicago. He left.", None, "", "Café ☕ time"]


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    from tests.support.cluster import local_cluster

    with local_cluster(tmp_path_factory.mktemp("spark")) as started:
        yield started


@pytest.fixture(scope="module")
def frame(session):
    rows = session.sparkContext.parallelize(list(zip(WORDS, LABELS, SPANS, strict=True)), 3)
    return rows.toDF("tokens array<string>, gold array<string>, spans array<string>").cache()


def column(frame, name):
    return frame.toArrow()[name].to_pylist()


@pytest.mark.parametrize("hidden", [None, 16])
def test_tags_lists(frame, hidden):
    tagger = fasttag.CRF(hidden=hidden).fit(Corpus.from_sentences(WORDS, LABELS))
    assert column(spark.tag(tagger, frame, "tokens"), "tags") == tagger.tag_many(WORDS)


def test_annotates_and_cuts_texts(session):
    texts = session.createDataFrame(pa.table({"text": TEXTS}))
    found = spark.annotate("en", texts, "text").drop("text").toArrow()
    assert found.to_pylist() == arrow.annotate("en", TEXTS).to_pylist()
    chinese = session.createDataFrame([("我们明天去北京",)], "text string")
    assert column(spark.cut("zh-seg", chinese, "text"), "tokens") == [
        ["我们", "明天", "去", "北京"]
    ]


@pytest.mark.parametrize("kind", [fasttag.HMM, fasttag.DecisionTree])
def test_counts_for_a_tagger_are_the_same(frame, kind):
    ours = spark.fit(kind(), frame, "tokens", "gold")
    alone = kind().fit(Corpus.from_sentences(WORDS, LABELS))
    assert ours._to_file().to_bytes() == alone._to_file().to_bytes()


def test_counts_of_ngrams_are_the_same(frame):
    """With so many partitions, they are merged as a tree."""
    rows = frame.rdd.flatMap(lambda row: [(" ".join(row.tokens),)]).collect()
    lines = frame.sparkSession.sparkContext.parallelize(rows, 17).toDF("text string")
    ours, alone = spark.fit(fasttag.LanguageModel(), lines, "text"), fasttag.LanguageModel()
    assert ours._to_file().to_bytes() == alone.fit(WORDS)._to_file().to_bytes()


def new_crf():
    return fasttag.CRF(trainer="lbfgs", epochs=5, min_count=2)


@pytest.mark.parametrize(
    ("name", "labels"), [("gold", LABELS), ("spans", SPANS)], ids=["tags", "spans"]
)
def test_a_crf_has_the_same_objective(frame, name, labels):
    ours, alone = [], []
    found = spark.fit(new_crf(), frame, "tokens", name, progress=ours.append)
    expected = new_crf().fit(Corpus.from_sentences(WORDS, labels), progress=alone.append)
    assert ours[-1].loss == pytest.approx(alone[-1].loss, rel=1e-4)
    assert found.tag_many(WORDS) == expected.tag_many(WORDS)


def test_mistakes_are_found_before_any_job(frame):
    with pytest.raises(FasttagError, match="no column 'text', only tokens"):
        spark.tag("en-upos", frame, "text")
    with pytest.raises(FasttagError, match="already has a column 'gold'"):
        spark.tag("en-upos", frame, "tokens", output="gold")
    with pytest.raises(FasttagError, match='trainer="lbfgs"'):
        spark.fit(fasttag.CRF(), frame, "tokens", "gold")
    with pytest.raises(FasttagError, match="cannot train a MEMM"):
        spark.fit(fasttag.MEMM(), frame, "tokens", "gold")


def test_a_killed_executor_changes_nothing(frame, tmp_path):
    def executor_of_this_task():
        with open(f"/proc/{os.getppid()}/stat") as daemon:
            return int(daemon.read().rpartition(")")[2].split()[1])

    def kill_once(batches, mark=str(tmp_path / "killed")):
        for batch in batches:
            yield batch
            if not os.path.exists(mark):
                open(mark, "x").close()
                os.kill(executor_of_this_task(), signal.SIGKILL)

    tagger = fasttag.load("en-upos")
    tagged = spark.tag(tagger, frame, "tokens")
    assert column(tagged.mapInArrow(kill_once, tagged.schema), "tags") == tagger.tag_many(WORDS)
    assert (tmp_path / "killed").exists()

    def kill_in_training(progress):
        if progress.epoch >= 2 and not killed:
            killed.append(frame.rdd.map(lambda _: executor_of_this_task()).first())
            os.kill(killed[0], signal.SIGKILL)

    killed = []
    models = [
        spark.fit(new_crf(), frame, "tokens", "gold", progress=x) for x in (None, kill_in_training)
    ]
    assert killed
    assert models[0]._to_file().to_bytes() == models[1]._to_file().to_bytes()
