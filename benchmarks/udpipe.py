"""UDPipe 1, trained once for each treebank and kept, because that takes up to an hour.

`python -m benchmarks.udpipe TREEBANK...` trains the models that are missing.
"""

import gzip
import json
import sys
import time
from pathlib import Path

from ufal import udpipe

from benchmarks.measure import limited
from scripts.corpora import ROOT, corpus_file

KEPT = ROOT / "build" / "udpipe"
# With Bosque's thousands of XPOS labels, training would take hours, far past the time limit.
# Without them, 20 iterations are still just past it. UDPipe keeps the best on dev data, the tenth.
_TAGGER_OPTIONS = {"pt-bosque": "use_xpostag=0;provide_xpostag=0;iterations=10"}


def _sentences(treebank: str, part: str) -> udpipe.Sentences:
    reader = udpipe.InputFormat.newConlluInputFormat()
    reader.setText(gzip.decompress(corpus_file(treebank, part).read_bytes()).decode())
    sentences = udpipe.Sentences()
    sentence = udpipe.Sentence()
    while reader.nextSentence(sentence):
        sentences.append(sentence)
        sentence = udpipe.Sentence()
    return sentences


def _train(treebank: str, path: Path) -> float:
    """Train a tokenizer and a tagger and no parser. Returns the processor's seconds."""
    start = time.process_time()
    error = udpipe.ProcessingError()
    model = udpipe.Trainer.train(
        "morphodita_parsito",
        _sentences(treebank, "train"),
        _sentences(treebank, "dev"),
        udpipe.Trainer.DEFAULT,
        _TAGGER_OPTIONS.get(treebank, udpipe.Trainer.DEFAULT),
        udpipe.Trainer.NONE,
        error,
    )
    if error.occurred():
        raise RuntimeError(error.message)
    path.write_bytes(model)
    return time.process_time() - start


def trained(treebank: str) -> tuple[Path, float]:
    """The model's file, and the seconds that training it took."""
    path = KEPT / f"{treebank}.udpipe"
    record = path.with_suffix(".json")
    if not record.exists():
        KEPT.mkdir(parents=True, exist_ok=True)
        seconds = limited(lambda: _train(treebank, path))
        record.write_text(json.dumps({"seconds": seconds}))
    return path, json.loads(record.read_text())["seconds"]


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(name, *trained(name), flush=True)
