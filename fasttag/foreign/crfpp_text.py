"""CRF++'s text model: header, labels, templates, features and weights, parted by blank lines."""

import re

import numpy as np

from fasttag.corpus import Strings
from fasttag.errors import FasttagError
from fasttag.files.reading import FilePath
from fasttag.files.saved import model_of
from fasttag.files.writing import text_output
from fasttag.foreign.crfpp import VERSION, Stored
from fasttag.foreign.crfpp_binary import binary_model_bytes
from fasttag.helpers import offsets_of
from fasttag.taggers import CRF, Tagger

SIGNATURE = f"version: {VERSION}".encode()
_HEADER = re.compile(rb"version: \d+\ncost-factor: (\S+)\nmaxid: (\d+)\nxsize: \d+")
_WEIGHTS_PER_WRITE = 1 << 16


def read_text_model(data: bytes) -> Stored:
    if data.startswith(SIGNATURE + b"\r"):
        data = data.replace(b"\r\n", b"\n")
    header, *parts = data.split(b"\n\n", 4)
    if len(parts) != 4 or not data.endswith(b"\n") or not (found := _HEADER.fullmatch(header)):
        raise ValueError("expected a header, labels, templates, features and weights")
    labels, templates, features = (part.split(b"\n") for part in parts[:3])
    places, _, names = zip(*(line.partition(b" ") for line in features), strict=True)
    weights = np.array(parts[3].split(), float)
    if len(weights) != int(found[2]):
        raise ValueError(f"found {len(weights):,} weights, expected {int(found[2]):,}")
    offsets = offsets_of(np.array(list(map(len, names))))
    strings = Strings.from_arrays(np.frombuffer(b"".join(names), np.uint8), offsets)
    return Stored(labels, templates, strings, np.array(places, np.int32), weights, float(found[1]))


def as_binary_model(data: bytes) -> bytes:
    """Of a text model that is known to be sound."""
    columns = re.search(rb"xsize: (\d+)", data)
    assert columns
    return binary_model_bytes(read_text_model(data), int(columns[1]))


def write_text_model(tagger: Tagger, path: FilePath, *, encoding: str = "utf-8") -> None:
    r"""Write a CRF in the text format of CRF++, which `crf_learn -C` converts.

    Args:
        tagger: A trained CRF whose template uses only the macro %x.
        path: The file to write.
        encoding: The file's encoding.

    Raises:
        FasttagError: If CRF++ could not run this model.

    Example:
        >>> import fasttag
        >>> from fasttag.compat.crfpp import write_text_model
        >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
        >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
        >>> write_text_model(fasttag.CRF(template="U:%x[0,0]\nB\n").fit(corpus), "model.txt")
        >>> fasttag.load("model.txt").tag(["the", "cat"])
        ['DET', 'NOUN']
    """
    if not isinstance(tagger, CRF) or not tagger.info()["template"]:
        raise FasttagError("only a CRF with a template can be written as a CRF++ model")
    if model_of(tagger).schema.scheme:
        raise FasttagError(
            "CRF++ cannot hold this model's rules on spans. Train it with crf-learn."
        )
    model = model_of(tagger).dense()
    extractor, (states, pairs, transitions) = model.extractor, model.weights
    template, n = extractor.template, len(tagger.labels)
    for source in (source for source in template.sources if source.attribute != "x"):
        raise FasttagError(f"the template uses %{source.attribute}, but CRF++ has only %x")
    if template.has_transitions:
        pairs = np.concatenate([pairs, transitions[None]])
    names = [*extractor.states, *extractor.pairs, *"B" * template.has_transitions]
    places = offsets_of(np.repeat([n, n * n], [len(states), len(pairs)])).tolist()
    # CRF++ builds its trie from these lines as they come, so they must be in the order of bytes.
    features = sorted(zip((name.encode(encoding) for name in names), places, strict=False))
    head = [
        f"version: {VERSION}",
        "cost-factor: 1",
        f"maxid: {places[-1]}",
        f"xsize: {template.columns}",
    ]
    rows = [row.strip(" \t\r\u3000") for row in template.text.split("\n")]
    head += ["", *tagger.labels, "", *(row for row in rows if row[:1] in ("U", "B")), "", ""]
    with text_output(path) as file:
        file.write("\n".join(head).encode(encoding))
        file.write(b"".join(b"%d %s\n" % (place, name) for name, place in features) + b"\n")
        for weights in (states.ravel(), pairs.ravel()):
            for at in range(0, len(weights), _WEIGHTS_PER_WRITE):
                part = weights[at : at + _WEIGHTS_PER_WRITE].tolist()
                file.write(b"%.9g\n" * len(part) % tuple(part))
