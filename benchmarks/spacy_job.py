"""python -m benchmarks.spacy_job MODEL INPUT OUTPUT all|entities: spaCy does what `fasttag tag` does."""

import gzip
import json
import sys
from functools import partial
from typing import Any

from benchmarks.alone import spacy_alone

_TAGGING = ["tok2vec", "tagger", "attribute_ruler"]  # its entity recogniser needs none of these


def _results(document: Any, with_tokens: bool) -> dict[str, Any]:
    entities = [
        {"type": x.label_, "start": x.start_char, "end": x.end_char, "text": x.text}
        for x in document.ents
    ]
    if not with_tokens:
        return {"entities": entities}
    tokens = [token for token in document if not token.is_space]
    upos = [token.pos_ for token in tokens]
    return {
        "offsets": [[token.idx, token.idx + len(token)] for token in tokens],
        "tokens": [token.text for token in tokens],
        "tags": upos,
        "upos": upos,
        "xpos": [token.tag_ for token in tokens],
        "entities": entities,
    }


def main(model: str, source: str, target: str, wanted: str) -> None:
    unused = ["parser", "senter", "lemmatizer", *([] if wanted == "all" else _TAGGING)]
    nlp = spacy_alone().load(model, exclude=unused)
    opener: Any = partial(gzip.open, compresslevel=1) if target.endswith(".gz") else open
    with open(source, encoding="utf-8") as lines, opener(target, "wt", encoding="utf-8") as out:
        pairs = ((record["text"], record) for record in map(json.loads, lines))
        for document, record in nlp.pipe(pairs, as_tuples=True, batch_size=32):
            print(
                json.dumps(record | _results(document, wanted == "all"), ensure_ascii=False),
                file=out,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
