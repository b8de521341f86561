"""The public class."""

import os
import warnings
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from fasttag.errors import FasttagError
from fasttag.files.reading import FilePath
from fasttag.files.saved import Saved, snapshot
from fasttag.helpers import ordered_map, thread_count
from fasttag.helpers.options import check_choice, check_number
from fasttag.loading import as_model
from fasttag.pipeline import Pipeline
from fasttag.pipeline.model import field_names
from fasttag.pipeline.writers.redaction import STYLES
from fasttag.redacting.engine import Engine, Redacted
from fasttag.strings.codes import joined, text_batches
from fasttag.taggers import Tagger

THRESHOLD = 0.03
_BATCH_CHARACTERS = 1 << 20


def _loaded(model: Saved | FilePath, *kinds: type) -> Any:
    if not isinstance(found := as_model(model), kinds):
        raise FasttagError(f"found a {type(found).__name__}, but expected a model of entities")
    return snapshot(found) if isinstance(found, Tagger) else found


def engine_for(
    model: Saved | FilePath | None,
    add: Iterable[Saved | FilePath],
    types: str | Iterable[str] | None,
    threshold: float,
    replace: str,
) -> Engine:
    check_number("threshold", threshold, 1, zero=False)
    check_choice("replace", replace, STYLES)
    main = None if model is None else _loaded(model, Tagger, Pipeline)
    added = [
        _loaded(x, Tagger) for x in ([add] if isinstance(add, str | os.PathLike | Saved) else add)
    ]
    engine = Engine(main, added, None if types is None else field_names(types), threshold, replace)
    engine.finders()  # checks the types
    return engine


class Redactor:
    """Replaces names, contact details and account numbers in texts. Call it on a text.

    A model misses some names, so the result is not anonymous. A warning says if a text is not in
    the model's language.

    Args:
        model: A tagger of entities or a pipeline, its file, or its name. Default: "en-ner",
            "zh-ner" or an installed pipeline, by each text's language.
        types: What to replace: any of the model's types, and of the ready patterns of `Recognizer`.
            Default: PER, EMAIL, URL, PHONE, IP, CARD, IBAN and SSN.
        threshold: A token is replaced if its probability of having one of the types is higher.
        replace: "type" writes `[PER]`. "number" writes `[PER 1]`, with the same number for one
            person within a text. "mask" writes `█` for each character.
        add: More taggers, such as a `Recognizer` with your own lists. All that they find is replaced.

    Raises:
        FasttagError: If the model lacks a type, or an option is out of range.

    Example:
        >>> import fasttag
        >>> fasttag.Redactor()("Ana Silva wrote from ana@example.org.")
        '[PER] wrote from [EMAIL].'
    """

    def __init__(
        self,
        model: Saved | FilePath | None = None,
        *,
        types: str | Iterable[str] | None = None,
        threshold: float = THRESHOLD,
        replace: str = "type",
        add: Iterable[Saved | FilePath] = (),
    ) -> None:
        self._engine = engine_for(model, add, types, threshold, replace)

    def __reduce__(self) -> tuple[Any, ...]:
        engine = self._engine
        options: dict[str, Any] = {
            "types": engine.types,
            "threshold": engine.threshold,
            "replace": engine.style,
        }
        return partial(Redactor, engine.model, add=engine.added, **options), ()

    def __call__(self, text: str, *, html: bool = False) -> str:
        """Redact one text.

        Args:
            text: Raw text of any length.
            html: Whether it is HTML, whose tags then stay.

        Returns:
            The text, which is unchanged outside the spans that were replaced.

        Raises:
            TypeError: If the text is not a str.

        Example:
            >>> import fasttag
            >>> fasttag.Redactor(replace="number")("Ana Silva met Tom Lee. Silva left.")
            '[PER 1] met [PER 2]. [PER 1] left.'
        """
        return _texts_of(self._redacted(html, [text]))[0]

    def pipe(
        self, texts: Iterable[str], *, html: bool = False, threads: int | None = None
    ) -> Iterator[str]:
        """Redact many texts. It reads only a little ahead, so they may be a stream.

        Args:
            texts: Any iterable of raw texts. Each is a document of its own.
            html: Whether the texts are HTML.
            threads: How many threads to use. Default: one for each core.

        Yields:
            Each text after redaction, in order.

        Raises:
            TypeError: If a text is not a str.

        Example:
            >>> import fasttag
            >>> list(fasttag.Redactor(replace="mask").pipe(["Ask Ana.", "Call 555-0142."]))
            ['Ask ███.', 'Call ████████.']
        """
        batches = text_batches(texts, _BATCH_CHARACTERS)
        results = ordered_map(partial(self._redacted, html), batches, thread_count(threads))
        return (text for result in results for text in _texts_of(result))

    def _redacted(self, is_html: bool, texts: list[str]) -> Redacted:
        if not all(isinstance(text, str) for text in texts):
            joined(texts)  # says which text is no str
        return self._engine.redact(texts, list(range(len(texts))), [is_html] * len(texts))


def _texts_of(result: Redacted) -> list[str]:
    for note in result.notes:
        warnings.warn(note, stacklevel=3)
    return result.texts
